import { lookup } from "node:dns/promises";
import { type IncomingMessage, request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { Buffer } from "node:buffer";
import { unescape } from "node:querystring";
import { causeOf, UserError } from "../../cli/errors.ts";
import { allowedUrl, mayConnect, type WebPolicy } from "./policy.ts";

/** How requests are made. */
export interface WebSettings extends WebPolicy {
  userAgent: string;
  /** From `annex.http-headers`, with names in lower case. A redirect to another server does not get them. */
  headers: Record<string, string>;
}

const MOST_REDIRECTS = 10;
const IDLE_TIMEOUT_MS = 120_000;
const REDIRECTS = [301, 302, 303, 307, 308];

/** Requests an HTTP URL from byte `offset` on, and follows redirects. Every hop must pass the policy. */
export async function request(
  settings: WebSettings,
  method: "GET" | "HEAD",
  first: URL,
  offset = 0,
): Promise<IncomingMessage> {
  for (let url = first, hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const response = await requestOnce(settings, method, url, {
      "user-agent": settings.userAgent,
      ...(url.origin === first.origin && settings.headers),
      ...(url.username && { authorization: basicAuthorization(url) }),
      ...(offset > 0 && { range: `bytes=${offset}-` }),
      "accept-encoding": "identity",
      host: url.host,
    });
    const { location } = response.headers;
    if (!REDIRECTS.includes(response.statusCode!) || !location) return response;
    response.destroy();
    url = allowedUrl(settings, location, url);
  }
  throw new UserError(`more than ${MOST_REDIRECTS} redirects`);
}

async function requestOnce(
  policy: WebPolicy,
  method: string,
  url: URL,
  headers: Record<string, string>,
): Promise<IncomingMessage> {
  const isSecure = url.protocol === "https:";
  const port = Number(url.port) || (isSecure ? 443 : 80);
  const name = url.hostname.replace(/^\[(.*)\]$/, "$1");
  let failure: unknown;
  // The connection goes to the very address that was checked, so a second answer from DNS cannot change it.
  for (const host of await allowedAddresses(policy, name, port)) {
    const servername = host === name ? undefined : name;
    const options = { host, port, method, headers, servername, path: url.pathname + url.search };
    try {
      return await new Promise((resolve, reject) => {
        const pending = (isSecure ? httpsRequest : httpRequest)(options, resolve).on("error", reject);
        pending.setTimeout(IDLE_TIMEOUT_MS, () => pending.destroy(new Error("the server stopped answering"))).end();
      });
    } catch (error) {
      failure = error;
    }
  }
  throw new UserError(`${url.host}: ${causeOf(failure)}`);
}

async function allowedAddresses(policy: WebPolicy, name: string, port: number): Promise<string[]> {
  const found = await lookup(name, { all: true }).catch(() => []);
  if (found.length === 0) throw new UserError(`cannot find the host ${name}`);
  const allowed = found.map(({ address }) => address).filter((address) => mayConnect(policy, address, port));
  if (allowed.length > 0) return allowed;
  throw new UserError(
    `${found[0].address} is a private address; list it in annex.security.allowed-ip-addresses to allow it`,
  );
}

function basicAuthorization({ username, password }: URL): string {
  return `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString("base64")}`;
}

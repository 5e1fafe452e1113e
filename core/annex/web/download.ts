import { statSync } from "node:fs";
import type { IncomingMessage } from "node:http";
import { fromFileUrl } from "@std/path";
import { causeOf, UserError } from "../../cli/errors.ts";
import { VERSION } from "../../cli/suite.ts";
import type { GitConfig } from "../git/config.ts";
import { BadContent, readChunks, type Source } from "../transfer/content.ts";
import { allowedUrl } from "./policy.ts";
import { request, type WebSettings } from "./request.ts";

/** What a server says of a URL. */
export interface UrlFacts {
  size?: number;
  /** The name that it suggests for the file. */
  fileName?: string;
}

const MISSING = [404, 410];

/** The settings for downloads. Only git's own configuration counts, never the branch's. */
export function webSettings(config: GitConfig, userAgent?: string): WebSettings {
  const words = (name: string) => config.get(`annex.security.${name}`)?.split(/\s+/).filter(Boolean);
  const headers = config.all("annex.http-headers").flatMap((line) => {
    const [, name, value] = /^([\w-]+):\s*([ -~]*)$/.exec(line) ?? [];
    if (!name) throw new UserError(`annex.http-headers has '${line}' in place of 'Name: value'`);
    return [[name.toLowerCase(), value]];
  });
  if (/[^ -~]/.test(userAgent ?? "")) throw new UserError("--user-agent takes printable ASCII only");
  return {
    schemes: words("allowed-url-schemes")?.map((scheme) => scheme.toLowerCase()) ?? ["http", "https"],
    addresses: words("allowed-ip-addresses") ?? words("allowed-http-addresses") ?? [],
    userAgent: userAgent ?? `opsbox/${VERSION}`,
    headers: Object.fromEntries(headers),
  };
}

/** Asks about a URL without downloading it. Undefined when there is nothing at it. */
export async function inspectUrl(settings: WebSettings, text: string): Promise<UrlFacts | undefined> {
  const url = allowedUrl(settings, text);
  if (url.protocol === "file:") {
    const facts = statSync(fromFileUrl(url), { throwIfNoEntry: false });
    return facts && { size: facts.size };
  }
  let response = (await request(settings, "HEAD", url)).destroy();
  // Some servers, and signed URLs, allow nothing but GET.
  if (response.statusCode !== 200) response = (await request(settings, "GET", url)).destroy();
  if (MISSING.includes(response.statusCode!)) return undefined;
  if (response.statusCode !== 200) throw refusal(response);
  const { "content-length": length = "", "content-disposition": disposition = "" } = response.headers;
  const [, quoted, bare] = /\bfilename=(?:"([^"]+)"|([^";\s]+))/i.exec(disposition) ?? [];
  return { size: /^\d{1,15}$/.test(length) ? Number(length) : undefined, fileName: quoted ?? bare };
}

/** A URL as a source. */
export function urlSource(settings: WebSettings, url: string): Source {
  return { read: (offset) => download(settings, url, offset) };
}

async function* download(settings: WebSettings, text: string, offset: number): AsyncGenerator<Uint8Array> {
  const url = allowedUrl(settings, text);
  if (url.protocol === "file:") return yield* readChunks(fromFileUrl(url), offset);
  const response = await request(settings, "GET", url, offset);
  try {
    const range = response.headers["content-range"] ?? "";
    if (response.statusCode === 416 && range === `bytes */${offset}`) return;
    if (response.statusCode === 206 && range.startsWith(`bytes ${offset}-`)) return yield* body(response);
    // The part from before cannot be continued, so the download starts over.
    if (offset > 0 && [200, 206, 416].includes(response.statusCode!)) throw new BadContent("cannot resume", true);
    if (response.statusCode !== 200) throw refusal(response);
    yield* body(response);
  } finally {
    response.destroy();
  }
}

async function* body(response: IncomingMessage): AsyncGenerator<Uint8Array> {
  let size = 0;
  try {
    for await (const chunk of response) {
      size += chunk.length;
      yield chunk;
    }
  } catch (error) {
    throw new UserError(`the download broke off: ${causeOf(error)}`);
  }
  if (size < Number(response.headers["content-length"])) throw new UserError("the download broke off");
}

function refusal({ statusCode, statusMessage }: IncomingMessage): UserError {
  return new UserError(`the server answered ${statusCode} ${statusMessage ?? ""}`.trim());
}

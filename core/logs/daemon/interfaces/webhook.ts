import { hostname } from "node:os";
import type { Config } from "../../../cli/config.ts";
import { causeOf, UserError } from "../../../cli/errors.ts";
import { VERSION } from "../../../cli/suite.ts";
import { DIGEST_KEYS, digestLimits, headlineOf, totalOf } from "./digest.ts";
import { FinalFailure, type Parcel, type Transport } from "./transport.ts";

/** What its configuration may set. */
export const WEBHOOK_KEYS = ["URL", "HEADER", ...DIGEST_KEYS];

/** With these the server refuses this very request, and may well take the next. */
const FINAL_STATUSES = [400, 413, 422];

/** Digests as JSON, by HTTP POST. Messages never show the URL or a header, which are often secrets. */
export function webhookTransport(config: Config): Transport {
  const url = urlOf(config);
  const headers = headersOf(config);
  return {
    ...digestLimits(config, 1),
    async send(parcel, signal) {
      const request = { method: "POST", headers, body: bodyOf(parcel), redirect: "manual", signal } as const;
      const response = await fetch(url, request).catch((error) => {
        throw new UserError(`${url.host}: ${causeOf(signal.reason ?? error.cause ?? error).replaceAll(url.href, "")}`);
      });
      await response.body?.cancel().catch(() => {});
      if (response.ok) return;
      const { status } = response;
      throw new (FINAL_STATUSES.includes(status) ? FinalFailure : UserError)(
        `${url.host} answers with status ${status}`,
      );
    },
  };
}

function urlOf(config: Config): URL {
  const text = config.text("URL") ?? "";
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  const setting = config.settings.findLast(({ key }) => key === "URL");
  if (!setting) throw new UserError(`set URL in ${config.path}`);
  const remedy = url?.username ? "a login goes into HEADER=Authorization: …" : "it must start with http:// or https://";
  throw new UserError(`${config.path}:${setting.line}: this URL cannot be used; ${remedy}`);
}

function headersOf({ path, settings }: Config): Record<string, string> {
  const headers: Record<string, string> = { "content-type": "application/json", "user-agent": `lgcheckd/${VERSION}` };
  for (const { key, line, text } of settings) {
    if (key !== "HEADER" || text === "") continue;
    const header = /^([\w-]+)\s*:\s*([ -~]*)$/.exec(text);
    if (!header) throw new UserError(`${path}:${line}: HEADER must be 'Name: value', in ASCII`);
    headers[header[1].toLowerCase()] = header[2];
  }
  return headers;
}

function bodyOf(parcel: Parcel): string {
  const { id, calls, counts } = parcel;
  return JSON.stringify({
    id,
    host: hostname(),
    // Chat services show this field and read markup in it, so it holds no log text.
    text: headlineOf(parcel),
    count: totalOf(parcel),
    levels: counts,
    omitted: totalOf(parcel) - calls.length,
    matches: calls.map(({ time, ...rest }) => ({ timestamp: new Date(time * 1000).toISOString(), ...rest })),
  });
}

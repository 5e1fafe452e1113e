import { Buffer } from "node:buffer";
import { resolve } from "@std/path";
import type { Config } from "../../../cli/config.ts";
import { UserError } from "../../../cli/errors.ts";
import { host } from "../../../platform/host/mod.ts";
import { findProgram, PROGRAMS } from "../../../platform/programs.ts";
import type { Setup } from "../config/settings.ts";
import { DIGEST_KEYS, digestLimits, digestText, headlineOf } from "./digest.ts";
import { runProgram } from "./run_program.ts";
import type { Parcel, Transport } from "./transport.ts";

/** What its configuration may set. */
export const MAIL_KEYS = ["MAIL_TO", "MAIL_FROM", "SENDMAIL", ...DIGEST_KEYS];

/** SMTP allows no longer line. */
const MAX_LINE_BYTES = 998;

/** Digests by mail, through `sendmail`. */
export function mailTransport(config: Config, { layout, settings }: Setup): Transport {
  const recipients = (config.text("MAIL_TO") ?? settings.alertMailTo ?? "").split(/[\s,;]+/).filter(Boolean);
  if (recipients.length === 0) throw new UserError(`set MAIL_TO in ${config.path}, or ALERT_MAIL_TO`);
  const odd = recipients.find((address) => /^-|[<>()\x00-\x1f]/.test(address));
  if (odd) throw new UserError(`'${odd}' is no plain mail address, such as ops@example.org`);
  const [from, chosen] = [config.text("MAIL_FROM"), config.text("SENDMAIL")];
  return {
    ...digestLimits(config, 300),
    async send(parcel, signal) {
      const program = chosen ? resolve(layout.home, chosen) : findProgram(PROGRAMS.sendmail.name);
      if (!program) throw new UserError(`${PROGRAMS.sendmail.name} is not installed; SENDMAIL can name it`);
      const launch = host.launch(program, ["-i", ...recipients]);
      const status = await runProgram(launch, composeMail(parcel, recipients, from), signal);
      if (status !== 0) throw new UserError(`${program} ${signal.reason?.message ?? `ended with ${status}`}`);
    },
  };
}

function composeMail(parcel: Parcel, recipients: string[], from: string | undefined): string {
  const text = digestText(parcel);
  const needsEncoding = text.split("\n").some((line) => Buffer.byteLength(line) > MAX_LINE_BYTES);
  return [
    ...from ? [`From: ${from}`] : [],
    `To: ${recipients.join(", ")}`,
    `Subject: ${headlineOf(parcel).replace(/[^ ]*[^ -~][^ ]*/g, encodedWord)}`,
    `Date: ${new Date().toUTCString().replace("GMT", "+0000")}`,
    "Auto-Submitted: auto-generated",
    "MIME-Version: 1.0",
    "Content-Type: text/plain; charset=utf-8",
    `Content-Transfer-Encoding: ${needsEncoding ? "quoted-printable" : "8bit"}`,
    "",
    needsEncoding ? quotedPrintable(text) : text,
  ].join("\n");
}

function encodedWord(word: string): string {
  return `=?utf-8?B?${Buffer.from(word).toString("base64")}?=`;
}

function quotedPrintable(text: string): string {
  const escape = (byte: string): string => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  const escaped = Buffer.from(text).toString("latin1").replace(/[^\n -<>-~]| (?=\n)/g, escape);
  // A soft break must not fall within an escape.
  return escaped.split("\n").map((line) => line.match(/.{1,75}(?<!=.?)/g)?.join("=\n") ?? "").join("\n");
}

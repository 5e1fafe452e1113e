import { hostname } from "node:os";
import { UserError } from "../../../cli/errors.ts";
import { unlessMissing } from "../../../platform/errno.ts";
import { compileExpression } from "../../../regex/expression.ts";
import { readTextFile, splitLines } from "../../../text/decode.ts";

/** What `server_environment.cfg` says of this host. */
export interface ServerEnvironment {
  name: string;
  description: string;
  customer: string;
}

/** The first line `NAME:Description:host_regex:Customer:` that fits this host. */
export function readEnvironment(path: string, warn: (message: string) => void): ServerEnvironment {
  const lines = splitLines(unlessMissing(() => readTextFile(path)) ?? "");
  for (const [index, line] of lines.entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    // The colons of a class such as [:digit:] separate nothing.
    const [name, description, hosts, customer] = line.split(/(?<!\[|\[:[a-z]{5,6}):/).map((field) => field.trim());
    try {
      if (!hosts) throw new UserError("expected NAME:Description:host_regex:Customer:");
      if (!compileExpression(hosts, { ignoreCase: true }).test(hostname())) continue;
      return { name, description, customer: customer || "unknown" };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      warn(`${path}:${index + 1}: ${error.message}`);
    }
  }
  return { name: "unknown", description: "unknown", customer: "unknown" };
}

import type { Config } from "../../../cli/config.ts";
import { UserError } from "../../../cli/errors.ts";

/** The fields of a logfile line. */
export const FIELD_ORDER = "LOGFILE;PATTERNFILE;LEVELS;INTERFACES;HOSTS;DESCRIPTION;";

/** A logfile line of the configuration. */
export interface Definition {
  line: number;
  logfile: string;
  pattern: string;
  /** Those that start the interfaces. Empty for all that are collected. */
  levels: string[];
  interfaces: string[];
  hosts: string;
  description: string;
}

/** The logfile lines that fit, and a located message for each that does not. */
export function parseDefinitions({ path, otherLines }: Config): { definitions: Definition[]; errors: string[] } {
  const definitions: Definition[] = [];
  const errors: string[] = [];
  for (const { line, text } of otherLines) {
    try {
      definitions.push({ line, ...parseFields(text) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      errors.push(`${path}:${line}: ${error.message}; expected ${FIELD_ORDER}`);
    }
  }
  return { definitions, errors };
}

function parseFields(text: string): Omit<Definition, "line"> {
  const fields = text.split(";").map((field) => field.trim().replace(/^"(.*)"$|^'(.*)'$/s, "$1$2"));
  if (fields.length === 1) throw new UserError("this is no setting, and it has no ';'");
  const comment = fields.findIndex((field, at) => at > 0 && (at > 5 ? /^#/ : /^#(\s|$)/).test(field));
  if (comment > 0) fields.length = comment;
  if (fields.slice(6).some(Boolean)) throw new UserError("there are more than six fields");
  const [logfile, pattern, levels = "", interfaces = "", hosts = "", description = ""] = fields;
  if (logfile === "") throw new UserError("LOGFILE is empty");
  if (logfile.includes("\0")) throw new UserError("LOGFILE holds a NUL");
  const names = listOf(interfaces);
  const odd = names.find((name) => !/^[\p{L}\d_][\p{L}\d_.+-]*$/u.test(name));
  if (odd) throw new UserError(`'${odd}' is not the name of an interface`);
  const levelNames = listOf(levels.toUpperCase());
  return { logfile, pattern: pattern || "default", levels: levelNames, interfaces: names, hosts, description };
}

function listOf(field: string): string[] {
  return [...new Set(field.split(",").map((word) => word.trim()).filter(Boolean))];
}

import { UserError } from "../../cli/errors.ts";
import type { Dialect } from "../../platform/shell/mod.ts";
import type { JobFolder } from "./job_folder.ts";

/** How a job is run. It is stored as JSON. */
export interface JobOptions {
  dialect: Dialect;
  umask: number;
  /** Between two checks of the completion criterion. */
  intervalSeconds: number;
  timeoutSeconds?: number;
  /** The length of each text, by which one that a power cut left short is known. */
  lengths: Record<"cmd" | "env" | "cwd" | "exec", number>;
}

/** A file of a job is not as its submitter wrote it. */
export class DamagedJob extends UserError {
  constructor(path: string) {
    super(`${path} is damaged or was changed; enqueue the job again`);
  }
}

/** The options of a job. One whose files are not whole is refused, as half a script can do harm. */
export function readOptions(folder: JobFolder): JobOptions {
  let options: JobOptions | undefined;
  try {
    options = JSON.parse(folder.text("options"));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  if (!options?.lengths) throw new DamagedJob(folder.at("options"));
  for (const name of ["cmd", "env", "cwd", "exec"] as const) {
    if (folder.text(name).length !== options.lengths[name]) throw new DamagedJob(folder.at(name));
  }
  return options;
}

/** Variables as lines of `NAME=VALUE`, in which `\\` stands for a backslash and `\n` for a newline. */
export function formatEnvironment(variables: Record<string, string | undefined>): string {
  const escaped = (text: string): string => text.replaceAll("\\", "\\\\").replaceAll("\n", "\\n");
  return Object.entries(variables).map(([name, value]) => value === undefined ? "" : `${escaped(`${name}=${value}`)}\n`)
    .join("");
}

/** Reads what `formatEnvironment` wrote. */
export function parseEnvironment(text: string): Record<string, string> {
  const lines = text.split("\n").map((line) => line.replace(/\\([\\n])/g, (_, next) => next === "n" ? "\n" : "\\"));
  return Object.fromEntries(lines.flatMap((line) => {
    // Windows has names that start with the sign.
    const sign = line.indexOf("=", 1);
    return sign < 0 ? [] : [[line.slice(0, sign), line.slice(sign + 1)]];
  }));
}

import { globToRegExp } from "@std/path";
import type { Config } from "../../cli/config.ts";
import { UserError } from "../../cli/errors.ts";
import { didYouMean } from "../../cli/suggest.ts";
import { hasWildcards } from "../../store/files.ts";
import { EXIT } from "../exit_codes.ts";
import { DEFAULT_SETTINGS, FILE_KEYS, JOB_KEYS, type JobSettings, jobSettings, toConfig } from "./settings.ts";
import { type Arm, type CaseStatement, type Outline, outlineShell } from "./shell_outline.ts";

/** One job of the configuration. An arm `A|B)` gives two. */
export interface Job {
  /** A name, or a pattern with wildcards. */
  name: string;
  description: string;
  docref: string;
  /** Its arm, as written. */
  text: string;
  settings: JobSettings;
}

/** A configuration file, taken apart. */
export interface Definitions {
  path: string;
  /** The file, with a `case` around the jobs if it had none. No line has moved. */
  text: string;
  outline: Outline;
  /** The `case` whose arms are the jobs. */
  statement?: CaseStatement;
  /** The settings outside the jobs. */
  config: Config;
  jobs: Job[];
  warnings: string[];
  /** Why no job can run, with the place. */
  problem?: string;
}

const BEGIN_MARKER = /^[ \t]*#[ \tv-]*JOBS[ \t]+FOLLOW[ \tv#-]*$/im;
const END_MARKER = /^[ \t]*#[ \t^-]*JOBS[ \t]+END[ \t^#-]*$/gim;

/** Whether a job can have this name, which also goes into file names and log records. */
export function isJobName(name: string): boolean {
  return /^[\w\u00c0-\u1fff\u3040-\ud7ff][\w\u00c0-\u1fff\u3040-\ud7ff.+-]{0,79}$/.test(name);
}

/** Reads the text of a configuration. What is wrong with it becomes its `problem`. */
export function parseDefinitions(path: string, source: string): Definitions {
  const { text, outline, statement } = findJobStatement(source);
  const lineAt = lineFinder(text);
  const assignments = outline.assignments.map((each) => ({ ...each, line: lineAt(each.start) }));
  const config = toConfig(path, assignments.filter(({ start }) => !statement || !spans(statement, start)));
  const warnings = config.unknownKeys(FILE_KEYS);
  const definitions: Definitions = { path, text, outline, statement, config, jobs: [], warnings };
  if (outline.error) {
    const hint = BEGIN_MARKER.test(source) ? "" : "; jobs must stand below a comment line 'JOBS FOLLOW'";
    return { ...definitions, problem: `${path}:${lineAt(outline.error.offset)}: ${outline.error.message}${hint}` };
  }
  try {
    const defaults = jobSettings(config, DEFAULT_SETTINGS);
    const seen = new Set<string>();
    for (const arm of statement?.arms ?? []) {
      const own = toConfig(path, assignments.filter(({ start }) => spans(arm, start)));
      warnings.push(...own.unknownKeys(JOB_KEYS));
      const job = { ...splitComment(arm.comment), text: armText(text, arm), settings: jobSettings(own, defaults) };
      for (const name of arm.patterns.map((pattern) => pattern.replace(/["'\\]/g, ""))) {
        const flaw = nameFlaw(name, seen);
        if (flaw) warnings.push(`${path}:${lineAt(arm.start)}: '${name}' never runs: ${flaw}`);
        else if (name !== "*") definitions.jobs.push({ name, ...job });
        seen.add(name);
      }
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    definitions.problem = error.message;
  }
  return definitions;
}

/** The job that the shell would choose for a name. */
export function findJob({ jobs }: Definitions, name: string): Job | undefined {
  if (!isJobName(name)) return undefined;
  return jobs.find((job) => hasWildcards(job.name) ? matchesPattern(job.name, name) : job.name === name);
}

/** Whether a name looks defined, in a configuration that may be too broken to tell. */
export function seemsDefined(definitions: Definitions, name: string): boolean {
  const heads = definitions.text.match(/^[^()#\n]+(?=\))/gm) ?? [];
  const isHead = heads.some((head) => head.split("|").some((pattern) => pattern.trim() === name));
  return findJob(definitions, name) !== undefined || (isHead && isJobName(name));
}

/** The error for a name that no job has. */
export function undefinedJob({ path, statement, jobs }: Definitions, name: string): UserError {
  const hint = statement ? didYouMean(name, jobs.map((job) => job.name)) : ", which has no 'JOBS FOLLOW' marker";
  return new UserError(`job '${name}' is not defined in ${path}${hint}`, EXIT.undefinedJob);
}

function findJobStatement(source: string): Pick<Definitions, "text" | "outline" | "statement"> {
  const outline = outlineShell(source);
  const marker = source.search(BEGIN_MARKER);
  if (marker < 0) return { text: source, outline };
  const firstCode = marker + /^(?:\s+|#.*)*/.exec(source.slice(marker))![0].length;
  const statement = outline.cases.findLast((each) => spans(each, marker) || each.start === firstCode);
  if (statement) return { text: source, outline, statement };

  const rest = source.slice(marker);
  // The last one, because a job may have the marker in a here-document.
  const end = [...rest.matchAll(END_MARKER)].at(-1)?.index;
  const closed = end === undefined ? `${rest}\nesac` : `${rest.slice(0, end)}esac ${rest.slice(end)}`;
  const text = `${source.slice(0, marker)}case "$JOBNAME" in ${closed}`;
  const wrapped = outlineShell(text);
  return { text, outline: wrapped, statement: wrapped.cases.find(({ start }) => start === marker) };
}

function spans({ start, end }: { start: number; end: number }, offset: number): boolean {
  return start <= offset && offset < end;
}

/** Counts on from the last answer, because offsets mostly come in order. */
function lineFinder(text: string): (offset: number) => number {
  let known = { offset: 0, line: 1 };
  return (offset) => {
    const from = offset >= known.offset ? known : { offset: 0, line: 1 };
    known = { offset, line: from.line + text.slice(from.offset, offset).split("\n").length - 1 };
    return known.line;
  };
}

function nameFlaw(name: string, seen: Set<string>): string | undefined {
  if (seen.has(name)) return "it is defined twice";
  if (seen.has("*")) return "it stands below the arm '*)'";
  if (!isJobName(name.replace(/[*?]|\[!?[\w-]+\]/g, "x"))) return "a name is up to 80 letters, digits and _ . + -";
}

function matchesPattern(pattern: string, name: string): boolean {
  try {
    return globToRegExp(pattern, { extended: false, globstar: false }).test(name);
  } catch (error) {
    // As in the shell, a range such as [z-a] matches nothing.
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

function splitComment(comment: string): Pick<Job, "description" | "docref"> {
  const [, description = comment, docref = ""] = /^(.*\s|)\/\s+(\[.*\]|\S+)$/.exec(comment) ?? [];
  return { description: description.trim(), docref };
}

function armText(text: string, { start, end }: Arm): string {
  const before = text.slice(text.lastIndexOf("\n", start) + 1, start);
  return (before.trim() === "" ? before : "") + text.slice(start, end).trimEnd();
}

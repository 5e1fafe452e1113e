import type { Arguments } from "../cli/arguments.ts";
import { describeError, isExpected } from "../cli/errors.ts";
import { reportError, write } from "../cli/output.ts";
import { isTerminal, STDOUT } from "../platform/descriptors.ts";
import { printable } from "../text/terminal.ts";
import { encodeBytes } from "./git/bytes.ts";

/** What an action works on. */
export interface Subject {
  key?: string;
  /** As the user knows it: from the current folder. */
  file?: string;
  /** Shown in place of the file or key, such as the name of a remote. */
  label?: string;
  /** The operands or batch line that led to it. */
  input?: readonly string[];
}

/** How an action ended. It succeeded unless it has an `error` or says otherwise. */
export interface Outcome {
  success?: boolean;
  /** Shown in brackets after the name, such as `from origin...`. */
  note?: string;
  /** Shown indented below the name, in one paragraph or several. */
  details?: string | readonly string[];
  error?: string;
  /** Further members of the JSON object. */
  json?: Record<string, unknown>;
}

const FLUSH_AFTER_MS = 100;

/** Tells what happened to each file, as git-annex does: `COMMAND FILE ok`, or one line of JSON. */
export class Report {
  readonly isJson: boolean;
  readonly isQuiet: boolean;
  failures = 0;
  /** How many actions were reported. */
  results = 0;
  /** Set when something was staged or committed. */
  wasRecorded = false;
  /** While set, output is kept back. */
  isHeld = false;
  /** Set when a limit of time or size kept work from being done. */
  wasLimited = false;
  private readonly errorsInJson: boolean;
  private pending = "";
  private lastFlush = -Infinity;

  constructor(readonly command: string, args: Arguments) {
    this.errorsInJson = args.has("json-error-messages");
    this.isJson = args.has("json") || args.has("json-progress") || this.errorsInJson;
    this.isQuiet = args.options.findLast(({ name }) => name === "quiet" || name === "verbose")?.name === "quiet";
  }

  /** Reports one finished action. `command` differs from the subcommand where `sync` does a `get`. */
  result(subject: Subject, outcome: Outcome = {}, command: string = this.command): void {
    const { note, error, success = error === undefined } = outcome;
    const details = [outcome.details ?? []].flat();
    const name = subject.label ?? subject.file ?? subject.key;
    this.results++;
    if (!success) this.failures++;
    if (error !== undefined && !this.errorsInJson) this.warn(name === undefined ? error : `${name}: ${error}`);
    if (this.isJson) {
      const notes = note === undefined ? details : [note, ...details];
      this.json({
        command,
        "error-messages": error !== undefined && this.errorsInJson ? [error] : [],
        file: subject.file ?? null,
        input: subject.input ?? [],
        key: subject.key,
        note: notes.length > 0 ? notes.join("\n") : undefined,
        success,
        ...outcome.json,
      });
    } else if (!this.isQuiet) {
      const head = [command, name, note && `(${note})`].filter(Boolean).join(" ");
      const body = details.map((text) => `\n${text.replace(/[^\n]*\n|[^\n]+$/g, indented) || "\n"}`).join("");
      this.text(`${head} ${body}${success ? "ok" : "failed"}\n`);
    }
  }

  /** Runs an action and reports it. An error of the user's or the system's fails this subject only. */
  async attempt(
    subject: Subject,
    action: () => Outcome | undefined | Promise<Outcome | undefined>,
    command: string = this.command,
  ): Promise<void> {
    try {
      const outcome = await action();
      if (outcome) this.result(subject, outcome, command);
    } catch (error) {
      if (!isExpected(error)) throw error;
      this.result(subject, { error: describeError(error) }, command);
    }
  }

  /** Counts a failure that belongs to no action, such as a path that does not exist. */
  fail(message: string): void {
    this.failures++;
    this.warn(message);
  }

  /** Writes a line of chatter, which `--quiet` and `--json` leave out. */
  say(line: string): void {
    if (!this.isQuiet && !this.isJson) this.text(`${line}\n`);
  }

  /** Writes an object as one line, with its members in git-annex's order. */
  json(members: Record<string, unknown>): void {
    const line = JSON.stringify(Object.fromEntries(Object.entries(members).sort(([a], [b]) => a < b ? -1 : 1)));
    this.text(`${line.replace(/(?<!\\)((?:\\\\)*)\\udc[89a-f][0-9a-f]/g, "$1\ufffd")}\n`);
  }

  /** Writes to stdout. Output that comes in a rush is gathered; call `flush` before waiting for anything. */
  text(text: string): void {
    this.pending += text;
    if (this.pending.length >= 1 << 16 || performance.now() - this.lastFlush > FLUSH_AFTER_MS) this.flush();
  }

  flush(): void {
    if (this.isHeld) return;
    const text = this.pending;
    this.pending = "";
    this.lastFlush = performance.now();
    // Names and values come from other people's repositories, and must not steer a terminal.
    if (text) write(encodeBytes(isTerminal(STDOUT) ? text.replace(/[^\n\0]+/g, printable) : text));
  }

  private warn(message: string): void {
    this.flush();
    reportError(message);
  }
}

function indented(line: string): string {
  return `  ${line}${line.endsWith("\n") ? "" : "\n"}`;
}

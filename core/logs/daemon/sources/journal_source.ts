import { Buffer } from "node:buffer";
import { type ChildProcess, spawn } from "node:child_process";
import { causeOf, UserError } from "../../../cli/errors.ts";
import { findProgram, PROGRAMS } from "../../../platform/programs.ts";
import { sleep } from "../../../platform/sleep.ts";
import type { Intake } from "./intake.ts";
import { FIELDS, formatEntry, journalArguments, type JournalEntry } from "./journal_entries.ts";
import { NOTE, type Source } from "./source.ts";

const RETRY_MS = 10_000;
/** A journalctl that prints nothing for this long while it should be catching up is ended. */
const PATIENCE_MS = 120_000;

/** How a journal is read. */
export interface JournalOptions {
  home: string;
  /** Whether what the journal holds now is passed over. */
  startsAtEnd: boolean;
  /** Whether to stay for new entries. */
  follows: boolean;
  /** Hears that the ledger has something new. */
  onEntries(): void;
}

/**
 * The systemd journal. One journalctl reads up to the present end, so that it is known when that is reached; then
 * another waits for new entries. Their output goes into the ledger as it comes.
 */
export class JournalSource implements Source {
  private child?: ChildProcess;
  private phase: "behind" | "catching up" | "current" | "following" = "behind";
  private retryAt = 0;
  private heardAt = 0;
  private skips: boolean;

  constructor(private readonly options: JournalOptions, private readonly intake: Intake) {
    this.skips = options.startsAtEnd && intake.noted(NOTE.cursor) === undefined;
  }

  /** Whether the place where reading starts is still to be found. */
  get isSeekingEnd(): boolean {
    return this.skips && this.phase === "catching up";
  }

  hasNews(): boolean {
    if (this.phase === "behind") return Date.now() >= this.retryAt;
    return this.phase === "catching up" || (this.phase === "current" && this.options.follows);
  }

  async read(): Promise<boolean> {
    if (this.phase === "behind" || this.phase === "current") this.begin(this.phase === "current");
    if (this.phase !== "catching up") return false;
    if (Date.now() - this.heardAt > PATIENCE_MS) this.child?.kill("SIGKILL");
    await sleep(10);
    return true;
  }

  recheck(): void {
    if (this.phase === "catching up") return;
    this.close();
    this.retryAt = 0;
  }

  close(): void {
    this.child?.kill();
    this.child = undefined;
    this.phase = "behind";
  }

  private begin(follows: boolean): void {
    this.retryAt = Date.now() + RETRY_MS;
    this.phase = "behind";
    const program = findProgram(PROGRAMS.journalctl.name);
    if (!program) throw new UserError(`${PROGRAMS.journalctl.name} is not installed`);
    const cursor = this.intake.noted<string>(NOTE.cursor);
    const args = [
      ...["--output=json", `--output-fields=${FIELDS}`, "--all", "--no-pager", "--quiet"],
      this.skips ? "--lines=1" : "--no-tail",
      // --after-cursor would pass over an entry when the cursor's own was vacuumed away.
      ...cursor ? [`--cursor=${cursor}`] : [],
      ...follows ? ["--follow"] : [],
      ...journalArguments(this.intake.name, this.options.home),
    ];
    const child = spawn(program, args, {
      stdio: ["ignore", "pipe", "pipe"],
      env: { ...process.env, SYSTEMD_COLORS: "0" },
    });
    this.child = child;
    this.phase = follows ? "following" : "catching up";
    this.heardAt = Date.now();
    this.pump(child, cursor).catch((error) => causeOf(error)).then((problem) => {
      child.kill();
      if (child === this.child) this.end(problem, follows);
    });
  }

  private end(problem: string | undefined, wasFollowing: boolean): void {
    this.child = undefined;
    this.phase = problem === undefined && !wasFollowing ? "current" : "behind";
    this.intake.setProblem(problem);
    if (problem !== undefined) return;
    this.intake.setExists(true);
    this.skips = false;
    // An empty cursor says that the journal was seen while it was empty.
    this.intake.note(NOTE.cursor, this.intake.noted(NOTE.cursor) ?? "");
  }

  /** Resolves when journalctl has ended, with its complaint if it failed. */
  private async pump(child: ChildProcess, known: string | undefined): Promise<string | undefined> {
    let complaint = "";
    child.stderr!.setEncoding("utf8").on("data", (text) => complaint = (complaint + text).slice(0, 500));
    const status = new Promise<number | string | null>((resolve) => {
      child.on("error", (error) => resolve(causeOf(error))).on("close", (code, signal) => resolve(code ?? signal));
    });
    let unfinished = "";
    for await (const text of child.stdout!.setEncoding("utf8")) {
      while (this.intake.isFull && child === this.child) await sleep(10);
      if (child !== this.child) break;
      this.heardAt = Date.now();
      const end = text.lastIndexOf("\n");
      const lines = end < 0 ? [] : (unfinished + text.slice(0, end)).split("\n");
      unfinished = end < 0 ? unfinished + text : text.slice(end + 1);
      const entries = lines.filter((line) => line.startsWith("{")).map((line): JournalEntry => JSON.parse(line));
      this.take(entries.filter(({ __CURSOR }) => __CURSOR !== known));
    }
    const code = await status;
    return code === 0 ? undefined : complaint.trim().split("\n")[0] || `${PROGRAMS.journalctl.name} ended with ${code}`;
  }

  private take(entries: JournalEntry[]): void {
    if (entries.length === 0) return;
    if (!this.skips) this.intake.take(Buffer.from(`${entries.map(formatEntry).join("\n")}\n`));
    this.intake.note(NOTE.cursor, entries.at(-1)!.__CURSOR);
    this.options.onEntries();
  }
}

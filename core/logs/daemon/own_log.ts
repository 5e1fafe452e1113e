import { appendFileSync, renameSync, statSync } from "node:fs";
import { dirname } from "@std/path";
import { describeError, isExpected } from "../../cli/errors.ts";
import { info, reportError, warn } from "../../cli/output.ts";
import { ensureDir } from "../../store/files.ts";
import { printable } from "../../text/terminal.ts";
import { formatTimestamp } from "../../text/time.ts";
import { PRIVATE_FILE } from "./state/private_files.ts";

/** A longer log is renamed to `NAME.1`. */
const MAX_BYTES = 8 << 20;
const MAX_REMEMBERED = 10_000;
const ECHOES = { INFO: info, WARNING: warn, ERROR: reportError };

/** The daemon's own log. Messages go to stderr as well. */
export class OwnLog {
  /** Cleared once nobody is listening. */
  echoes = true;
  private readonly said = new Set<string>();
  private readonly troubles = new Map<string, string>();

  /** A quiet log keeps what is only information off stderr, where cron would mail it. */
  constructor(readonly path: string, private readonly isQuiet: boolean) {}

  info(message: string): void {
    this.write("INFO", message);
  }

  warn(message: string): void {
    this.write("WARNING", message);
  }

  error(message: string): void {
    this.write("ERROR", message);
  }

  /** Warns of something that may come up again and again. */
  readonly warnOnce = (message: string): void => {
    if (this.said.has(message)) return;
    if (this.said.size === MAX_REMEMBERED) this.said.clear();
    this.said.add(message);
    this.warn(message);
  };

  /** Logs an error that lasts, unless it is the one that was last logged under this key. */
  trouble(key: string, message: string): void {
    if (this.troubles.get(key) !== message) this.error(message);
    this.troubles.set(key, message);
  }

  /** Logs that the trouble under this key is over, if there was any. */
  mended(key: string, message: string): void {
    if (this.troubles.delete(key)) this.info(message);
  }

  /** Logs the error that ends the daemon. The caller shows it. */
  fatal(error: unknown): void {
    this.append("ERROR", `daemon failed: ${isExpected(error) ? describeError(error) : (error as Error).stack}`);
  }

  private write(level: keyof typeof ECHOES, message: string): void {
    if (this.echoes && (level !== "INFO" || !this.isQuiet)) ECHOES[level](message);
    this.append(level, message);
  }

  private append(level: keyof typeof ECHOES, message: string): void {
    const text = message.split("\n").map(printable).join("\n    ");
    try {
      ensureDir(dirname(this.path));
      const facts = statSync(this.path, { throwIfNoEntry: false });
      if (facts?.isFile() && facts.size > MAX_BYTES) renameSync(this.path, `${this.path}.1`);
      appendFileSync(this.path, `${formatTimestamp()} lgcheckd-${level}: ${text}\n`, { mode: PRIVATE_FILE });
    } catch (error) {
      if (!isExpected(error)) throw error;
      if (this.echoes && !this.said.has(this.path)) warn(`cannot write the log: ${describeError(error)}`);
      this.said.add(this.path);
    }
  }
}

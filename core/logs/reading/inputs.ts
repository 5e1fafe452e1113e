import { closeSync, openSync, statSync } from "node:fs";
import { format as formatBytes } from "@std/fmt/bytes";
import { causeOf, isExpected } from "../../cli/errors.ts";
import { reportError, warn } from "../../cli/output.ts";
import { STDIN } from "../../platform/descriptors.ts";
import { ignoring } from "../../platform/errno.ts";
import type { Batch, Matcher } from "../../regex/matcher.ts";
import { expandGlob, hasWildcards, walk } from "../../store/files.ts";
import { detectEncoding } from "../../text/decode.ts";
import { counted } from "../../text/numbers.ts";
import { Progress } from "../../text/progress.ts";
import { LineScanner } from "./line_scanner.ts";
import { isLoginRecords } from "./login_records.ts";
import { foreignFormat, isGzip, readHead, readLog } from "./read_log.ts";

/** Something to read: a file, or `-` for stdin. */
export interface Input {
  path: string;
  size: number;
  /** When it was last written. */
  modified: number;
  /** Found in a folder and not named, so passed over if it is no text. */
  isImplied: boolean;
  /** Set when it cannot be read. */
  error?: string;
}

/** How the reading of one input went. */
export interface Outcome {
  cutLines: number;
  /** Why it was passed over. */
  skipped?: string;
  /** Why it could not be read, or not to its end. */
  error?: string;
}

/** The inputs that a command line names: files, all files below folders, and globs that no shell expanded. */
export function listInputs(operands: readonly string[]): Input[] {
  const inputs: Input[] = [];
  const failed = (path: string, error: unknown) =>
    inputs.push({ path, size: 0, modified: 0, isImplied: false, error: causeOf(error) });

  function add(path: string, isImplied: boolean): void {
    try {
      const facts = statSync(path);
      if (!facts.isDirectory()) {
        inputs.push({ path, size: facts.size, modified: facts.isFile() ? facts.mtimeMs : Date.now(), isImplied });
        return;
      }
      const onError = (error: unknown) => failed((error as { path?: string }).path ?? path, error);
      for (const found of walk(path, { onError })) if (found.entry.isFile()) add(found.path, true);
    } catch (error) {
      if (!isExpected(error)) throw error;
      failed(path, error);
    }
  }

  for (const operand of operands) {
    const isGlob = hasWildcards(operand) &&
      !ignoring(["ENOENT", "EINVAL", "ENOTDIR", "EACCES"], () => statSync(operand));
    const matches = isGlob ? expandGlob(operand) : [];
    if (operand === "-") inputs.push({ path: "-", size: 0, modified: Date.now(), isImplied: false });
    else for (const path of matches.length > 0 ? matches : [operand]) add(path, false);
  }
  return inputs;
}

/** Reads inputs one after the other, showing progress and telling the user what went wrong with each. */
export class InputReader {
  /** Whether any input could not be read. */
  hasFailed = false;
  private readonly progress: Progress;

  /** `afterChunk` runs between reads, which wait for it. */
  constructor(
    inputs: readonly Input[],
    private readonly matcher: Matcher,
    private readonly afterChunk?: () => void | Promise<void>,
  ) {
    this.progress = new Progress("", inputs.reduce((sum, { size }) => sum + size, 0), formatBytes);
  }

  async read(input: Input, receive: (batch: Batch) => void): Promise<Outcome> {
    const scanner = new LineScanner(this.matcher, receive);
    let { error } = input;
    let skipped: string | undefined;
    try {
      if (error === undefined) skipped = await this.scan(input, scanner);
    } catch (failure) {
      // A failure to write the results is not this input's fault.
      const { syscall, path = input.path } = failure as { syscall?: string; path?: string };
      if (!isExpected(failure) || syscall === "write" || path !== input.path) throw failure;
      error = causeOf(failure);
    }
    const name = input.path === "-" ? "standard input" : input.path;
    if (error !== undefined) reportError(`${name}: ${error}`);
    if (scanner.cutLines > 0) {
      warn(`${name}: ${counted(scanner.cutLines, "line")} longer than 1 MiB cut to that length`);
    }
    this.hasFailed ||= error !== undefined;
    return { cutLines: scanner.cutLines, skipped, error };
  }

  /** Returns why the input was passed over, if it was. */
  private async scan({ path, isImplied }: Input, scanner: LineScanner): Promise<string | undefined> {
    if (isImplied && isLoginRecords(path)) return "not text";
    const fd = path === "-" ? STDIN : openSync(path, "r");
    try {
      const head = readHead(fd);
      const reason = isImplied ? foreignFormat(head) ?? (isBinary(head) ? "not text" : undefined) : undefined;
      if (reason) return reason;
      this.progress.label = path;
      await readLog(fd, head, scanner, (bytes) => {
        this.progress.advance(bytes);
        return this.afterChunk?.();
      });
    } finally {
      if (fd !== STDIN) closeSync(fd);
    }
  }
}

function isBinary(head: Uint8Array): boolean {
  if (isGzip(head) || detectEncoding(head).encoding !== "bytes") return false;
  // NULs prove nothing: a crash or a truncation leaves them in text logs.
  const sample = head.subarray(0, 4096).filter((byte) => byte !== 0);
  return sample.filter((byte) => byte < 0x20 && !(byte >= 7 && byte <= 13) && byte !== 0x1b).length * 20 >
    sample.length;
}

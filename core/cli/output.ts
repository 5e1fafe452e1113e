import { STDERR, STDOUT, writeAll } from "../platform/descriptors.ts";
import { hasCode, ignoring } from "../platform/errno.ts";
import { eraseProgress } from "../text/progress.ts";
import { type Color, painter, printable } from "../text/terminal.ts";

let speaker = "opsbox";

/** Sets the name that starts each message. */
export function speakAs(name: string): void {
  speaker = name;
}

/** Writes to stdout at once. A closed pipe ends the program quietly. */
export function write(data: string | Uint8Array): void {
  eraseProgress();
  try {
    writeAll(STDOUT, data);
  } catch (error) {
    if (hasCode(error, "EPIPE", "EOF", "ECONNRESET")) process.exit(0);
    throw error;
  }
}

/** Writes one line to stdout. */
export function print(line = ""): void {
  write(`${line}\n`);
}

/** Writes a value to stdout as indented JSON. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Gathers many small writes to stdout into few. Call `flush` at the end. */
export class BufferedOutput {
  private pending = "";

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= 1 << 16) this.flush();
  }

  flush(): void {
    const text = this.pending;
    this.pending = "";
    if (text !== "") write(text);
  }
}

/** Writes to stderr. Nobody is left to tell when that fails. */
export function writeStderr(data: string | Uint8Array): void {
  eraseProgress();
  ignoring(["EPIPE", "EBADF", "EIO", "ENOSPC"], () => writeAll(STDERR, data));
}

/** Writes `command-INFO: text` to stderr. */
export function info(text: string): void {
  message("INFO", "dim", text);
}

/** Writes `command-WARNING: text` to stderr. */
export function warn(text: string): void {
  message("WARNING", "yellow", text);
}

/** Writes `command-ERROR: text` to stderr. To stop as well, throw a `UserError` instead. */
export function reportError(text: string): void {
  message("ERROR", "red", text);
}

function message(level: string, color: Color, text: string): void {
  const label = painter(STDERR)(color, `${printable(speaker)}-${level}:`);
  writeStderr(`${label} ${text.split("\n").map(printable).join("\n")}\n`);
}

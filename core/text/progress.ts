import { isTerminal, STDERR, writeAll } from "../platform/descriptors.ts";
import { printable, terminalColumns } from "./terminal.ts";
import { truncate } from "./width.ts";

const QUIET_START_MS = 300;
const REDRAW_MS = 100;
const BAR_WIDTH = 20;

let isShown = false;

/** Removes the progress line, so that other output starts on a clean one. */
export function eraseProgress(): void {
  if (isShown) writeAll(STDERR, "\r\x1b[K");
  isShown = false;
}

/** A progress line on stderr. It appears only on a terminal, and only once the work has lasted a moment. */
export class Progress {
  private done = 0;
  private nextDraw = performance.now() + QUIET_START_MS;

  /** `total` is 0 when unknown. `unit` spells an amount, such as a number of bytes. */
  constructor(public label: string, public total = 0, private unit: (amount: number) => string = String) {}

  advance(amount = 1): void {
    this.done += amount;
    if (performance.now() < this.nextDraw) return;
    this.nextDraw = isTerminal(STDERR) ? performance.now() + REDRAW_MS : Infinity;
    if (this.nextDraw !== Infinity) this.draw();
  }

  finish(): void {
    eraseProgress();
  }

  private draw(): void {
    const filled = "#".repeat(Math.min(1, this.done / (this.total || Infinity)) * BAR_WIDTH).padEnd(BAR_WIDTH, "-");
    const amount = this.total ? `[${filled}] ${this.unit(this.done)}/${this.unit(this.total)}` : this.unit(this.done);
    writeAll(STDERR, `\r${truncate(`${amount} ${printable(this.label)}`, terminalColumns(STDERR) - 1)}\x1b[K`);
    isShown = true;
  }
}

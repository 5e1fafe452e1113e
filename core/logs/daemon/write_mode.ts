const BURST_LINES_A_SECOND = 1000;
const BURST_COMMIT_MS = 2000;
/** Calls are made only once they are committed, so they cannot wait as long. */
const BURST_CALL_MS = 200;

/** Decides when to commit: after each look in SINGLE mode, and in larger steps in BURST mode, while many lines come. */
export class WriteMode {
  name: "SINGLE" | "BURST" = "SINGLE";
  private windowStart = -Infinity;
  private linesBefore = 0;
  private committedAt = -Infinity;

  /** Takes the number of lines read so far. */
  observe(lines: number, now: number): void {
    const isHeavy = lines - this.linesBefore >= BURST_LINES_A_SECOND;
    const isWindowOver = now - this.windowStart >= 1000;
    if (isHeavy || isWindowOver) this.name = isHeavy ? "BURST" : "SINGLE";
    if (isWindowOver) [this.windowStart, this.linesBefore] = [now, lines];
  }

  isCommitDue(hasCalls: boolean, now: number): boolean {
    return this.name === "SINGLE" || now - this.committedAt >= (hasCalls ? BURST_CALL_MS : BURST_COMMIT_MS);
  }

  committed(now: number): void {
    this.committedAt = now;
  }
}

import { inTransaction, runForEach, type SqlValue } from "../../../store/database.ts";
import { formatTimestamp } from "../../../text/time.ts";
import { MATCHES, readEntries } from "./segments.ts";
import type { Snapshot } from "./snapshot.ts";

/** The table `match` holds no more than these. The segments hold every match. */
const MAX_ROWS = 5000;
const MAX_BYTES = 1 << 20;

/** Fills the table `match` with the newest matches. */
export function refillMatchTable(state: Snapshot): void {
  let rows: SqlValue[][] = [];
  let room = MAX_BYTES;
  const stamps = new Map<number, string>();
  for (const segment of state.segments().filter(({ stream }) => stream.startsWith(MATCHES)).reverse()) {
    if (room <= 0 || rows.length >= MAX_ROWS) break;
    const run = Number(segment.stream.slice(MATCHES.length));
    const entries = [...readEntries(state.layout.segments, segment, Math.max(0, segment.length - room))];
    rows = entries.slice(rows.length - MAX_ROWS).map(({ time, logfile, level, message }): SqlValue[] => {
      if (!stamps.has(time)) stamps.set(time, formatTimestamp(time * 1000));
      return [run, logfile, stamps.get(time)!, level, message];
    }).concat(rows);
    room -= segment.length;
  }
  // Deleted matches must not linger in free pages.
  state.database.run("PRAGMA secure_delete = ON");
  inTransaction(state.database, () => {
    state.database.run('DELETE FROM "match"');
    runForEach(state.database, 'INSERT INTO "match" VALUES (?, ?, ?, ?, ?)', rows);
  });
}

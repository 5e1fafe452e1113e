import { sleep } from "../../../platform/sleep.ts";
import { byUrgency } from "../../levels.ts";
import { type Entry, readEntries } from "../state/segments.ts";
import type { Snapshot } from "../state/snapshot.ts";
import type { Parcel, Transport } from "./transport.ts";

const MAX_CHARACTERS = 1 << 20;
const DIGEST_LINE_CHARACTERS = 2000;
const ENTRIES_BETWEEN_PAUSES = 20_000;

/** A parcel, and for each segment how far it reaches. */
export interface Packed {
  parcel: Parcel;
  reach: Map<number, number>;
}

/** Packs the next calls of a stream. A digest counts all that wait, and holds the most urgent. */
export async function packParcel(state: Snapshot, stream: string, transport: Transport): Promise<Packed> {
  const { capacity, digestSeconds } = transport;
  const segments = state.segments(stream);
  const counts: Record<string, number> = {};
  const reach = new Map<number, number>();
  const entries: Entry[] = [];
  let [seen, characters] = [0, 0];

  packing: for (const segment of segments) {
    for (const entry of readEntries(state.layout.segments, segment, segment.consumed)) {
      counts[entry.level] = (counts[entry.level] ?? 0) + 1;
      if (digestSeconds !== undefined) {
        if (counts[entry.level] <= capacity) entries.push(shortened(entry));
        if (++seen % ENTRIES_BETWEEN_PAUSES === 0) await sleep(0);
      } else if (entries.push(entry) === capacity || (characters += entry.message.length) >= MAX_CHARACTERS) {
        reach.set(segment.id, entry.end);
        break packing;
      }
    }
    reach.set(segment.id, segment.length);
  }

  const levels = byUrgency(Object.keys(counts));
  const chosen = new Set(
    entries.toSorted((a, b) => levels.indexOf(a.level) - levels.indexOf(b.level)).slice(0, capacity),
  );
  const nameOf = memoisedNames(state);
  const calls = entries.filter((entry) => chosen.has(entry))
    .map(({ time, logfile, level, message }) => ({ time, logfile: nameOf(logfile), level, message }));
  const id = [entries[0]?.time, segments[0].id, segments[0].consumed, ...[...reach].at(-1)!].join("-");
  return { parcel: { id, calls, counts: Object.fromEntries(levels.map((level) => [level, counts[level]])) }, reach };
}

function shortened(entry: Entry): Entry {
  const { message } = entry;
  if (message.length <= DIGEST_LINE_CHARACTERS) return entry;
  return { ...entry, message: `${Array.from(message.slice(0, DIGEST_LINE_CHARACTERS)).slice(0, -1).join("")}…` };
}

function memoisedNames(state: Snapshot): (id: number) => string {
  const names = ["lgcheckd"];
  return (id) => names[id] ??= state.rows<{ filename: string }>("SELECT * FROM logfile WHERE id = ?", id)[0].filename;
}

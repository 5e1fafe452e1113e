// Works out which file each cursor of a log belongs to now, after any number of rotations by rename, copy and
// compression. A cursor claims one file at most. A rotation that none claims has not been read.
import { statSync } from "node:fs";
import { basename, extname } from "@std/path";
import { causeOf, isExpected, UserError } from "../../../cli/errors.ts";
import { hasCode, unlessMissing } from "../../../platform/errno.ts";
import { foreignFormat } from "../../reading/read_log.ts";
import {
  continues,
  type Cursor,
  cursorAtEnd,
  cursorAtStart,
  finishedWith,
  hasFinished,
  isDistinctive,
  startsAlike,
} from "./cursor.ts";
import { arrangementOf, listNeighbours, type Neighbour } from "./neighbours.ts";
import { OpenLog } from "./open_log.ts";

/** Some compressors keep a file's time only to the second. */
const TIME_SLACK_MS = 2000;

/** A cursor, with its file while there may be more to read. */
export interface Track {
  cursor: Cursor;
  log?: OpenLog;
}

/** What is known of a log before the survey. */
export interface Known {
  path: string;
  live?: Cursor;
  rotated: readonly Cursor[];
  /** Given when the log is first seen: whether a file's present content is to be passed over. */
  isHistory?: (file: Pick<Neighbour, "path" | "facts">, isLive: boolean) => boolean;
  isFollowed(path: string): boolean;
  /** The cursors that other logs have for files which left them, given the inode. */
  strays(inode: number): Cursor[];
  warn(message: string): void;
}

/** Where things are now. */
export interface Findings {
  live?: Track;
  /** Oldest first. */
  rotated: Track[];
  /** The cursors whose files were not found. */
  lost: Cursor[];
  /** Whether the file that had the log's name was not found. */
  isLiveUnplaced: boolean;
  /** The cursor that was taken over from another log. */
  adopted?: Cursor;
  neighbours: Neighbour[];
}

/** Undefined means that a rotation was under way, so that it must be tried again. */
export async function survey(known: Known): Promise<Findings | undefined> {
  const work = new Survey(known);
  let findings: Findings | undefined;
  try {
    return findings = await work.run();
  } finally {
    const kept = new Set([findings?.live, ...findings?.rotated ?? []].map((track) => track?.log));
    for (const log of work.opened.values()) if (!kept.has(log)) log?.close();
  }
}

function isSameFile({ facts }: Pick<Neighbour, "facts">, { inode, born }: Cursor): boolean {
  // Runtimes differ in how finely they tell file times.
  return facts.ino === inode && Math.abs(facts.birthtimeMs - born) < 1;
}

class Survey {
  readonly opened = new Map<string, OpenLog | undefined>();
  private readonly unplaced: Set<Cursor>;
  private readonly claims = new Map<Neighbour, Track>();
  private neighbours: Neighbour[] = [];
  private isDisturbed = false;
  private adopted?: Cursor;

  constructor(private readonly known: Known) {
    const cursors = [...known.live ? [known.live] : [], ...known.rotated];
    // The more a cursor has read, the surer its claim. One that has read nothing knows nothing.
    const telling = cursors.filter(({ offset, finished }) => offset > 0 || finished?.size);
    this.unplaced = new Set(telling.sort((a, b) => b.offset - a.offset));
  }

  async run(): Promise<Findings | undefined> {
    const { path, isFollowed } = this.known;
    const log = unlessMissing(() => new OpenLog(path));
    this.opened.set(path, log);
    const refusal = log && foreignFormat(await log.read(0, 16));
    if (refusal) throw new UserError(refusal);
    const pinned = log && !log.isCompressed ? await cursorAtEnd(log) : undefined;

    let cursor = log && await this.ownCursorOf(log);
    const isDisplaced = !cursor && this.known.live !== undefined;
    this.neighbours = listNeighbours(path, isDisplaced || this.known.rotated.some(({ isLost }) => isLost), isFollowed);
    this.claimUnchanged();
    await this.claimContinued();
    if (log) cursor ??= await this.inheritedCursorOf(log);
    const unclaimed = await this.unclaimedRotations(log);
    await this.claimShortCopies(unclaimed);
    for (const file of unclaimed) if (!this.claims.has(file)) await this.beginReading(file);
    const live = log && { log, cursor: { ...cursor!, inode: log.facts.ino, born: log.facts.birthtimeMs } };
    if (live) live.cursor.isLost = undefined;
    if (live && !log.isCompressed) live.cursor.finished = undefined;

    const isSettled = !this.isDisturbed && (!pinned || await continues(log!, pinned)) &&
      arrangementOf(this.neighbours) === arrangementOf(listNeighbours(path, false, isFollowed)) &&
      unlessMissing(() => statSync(path))?.ino === log?.facts.ino;
    if (!isSettled) return undefined;
    const rotated = this.neighbours.flatMap((file) => this.claims.get(file) ?? []);
    const neighbours = this.neighbours.filter((file) => file.isRotation || this.claims.has(file));
    // What a truncation removed cannot turn up again, though the same lines may be written anew.
    const lost = [...this.unplaced].filter((each) => !log || !isSameFile(log, each));
    const isLiveUnplaced = this.unplaced.has(this.known.live!);
    return { live, rotated, lost, isLiveUnplaced, adopted: this.adopted, neighbours };
  }

  /** The cursor of this very file. */
  private async ownCursorOf(log: OpenLog): Promise<Cursor | undefined> {
    for (const cursor of this.unplaced) {
      if (!isSameFile(log, cursor) || cursor.offset === 0) continue;
      if (!(log.isCompressed && hasFinished(cursor, log.facts)) && !await continues(log, cursor)) continue;
      this.unplaced.delete(cursor);
      return cursor;
    }
  }

  /** The cursor of a file that is new under the log's name. */
  private async inheritedCursorOf(log: OpenLog): Promise<Cursor> {
    const { live, strays, isHistory } = this.known;
    // rsync, an editor or a restore put the same content into a new file.
    if (live && this.unplaced.has(live) && isDistinctive(live) && await continues(log, live)) {
      this.unplaced.delete(live);
      return live;
    }
    for (const stray of strays(log.facts.ino)) {
      if (isSameFile(log, stray) && await continues(log, stray)) return this.adopted = stray;
    }
    return isHistory?.(log, true) ? await cursorAtEnd(log) : cursorAtStart(log.facts);
  }

  private claimUnchanged(): void {
    for (const cursor of this.unplaced) {
      const file = this.neighbours.find((each) =>
        !this.claims.has(each) && hasFinished(cursor, each.facts) &&
        (each.facts.ino === cursor.inode || cursor.offset === 0)
      );
      if (file) this.claim(file, cursor);
    }
  }

  private async claimContinued(): Promise<void> {
    const stem = basename(this.known.path, extname(this.known.path));
    const mayBeCopy = (file: Neighbour, cursor: Cursor): boolean =>
      file.isRotation ? !cursor.isLost || isDistinctive(cursor) : cursor === this.known.live && isDistinctive(cursor) &&
        basename(file.path).startsWith(stem) && !this.known.isFollowed(file.path);
    for (const fits of [isSameFile, mayBeCopy]) {
      for (const cursor of this.unplaced) {
        for (const file of this.neighbours) {
          const log = cursor.offset > 0 && !this.claims.has(file) && fits(file, cursor) && this.open(file);
          if (!log) continue;
          const isContinued = await continues(log, cursor);
          log.rest();
          if (!isContinued) continue;
          this.claim(file, { ...cursor, finished: undefined }, log);
          this.unplaced.delete(cursor);
          break;
        }
      }
    }
  }

  /** Leaves out copies of the live log: copytruncate has yet to truncate it, and its lines are read there. */
  private async unclaimedRotations(live: OpenLog | undefined): Promise<Neighbour[]> {
    const unclaimed: Neighbour[] = [];
    for (const file of this.neighbours) {
      if (!file.isRotation || this.claims.has(file) || file.facts.ino === live?.facts.ino) continue;
      if (file.facts.size === 0) continue;
      const isHistory = this.known.isHistory?.(file, false) && file.path.endsWith(".gz");
      if (isHistory || !live || !await this.isCopy(file, live, live.facts.birthtimeMs)) unclaimed.push(file);
    }
    return unclaimed;
  }

  /** Lines that were written after a copy was made may have been read all the same, so the cursor lies past its end. */
  private async claimShortCopies(files: readonly Neighbour[]): Promise<void> {
    for (const cursor of this.unplaced) {
      for (const file of files) {
        const isLater = cursor.finished && file.facts.mtimeMs > cursor.finished.modified + TIME_SLACK_MS;
        const log = cursor.offset > 0 && !cursor.isLost && !isLater && !this.claims.has(file) && this.open(file);
        if (!log || !await startsAlike(log, cursor) || await log.length() >= cursor.offset) continue;
        this.unplaced.delete(cursor);
        await this.passOver(file, log);
        break;
      }
    }
  }

  private async beginReading(file: Neighbour): Promise<void> {
    const isHistory = this.known.isHistory?.(file, false);
    // An archive never changes, so it is known by its size and time without being inflated.
    const log = isHistory && file.path.endsWith(".gz") ? undefined : this.open(file, isHistory);
    if (isHistory) return await this.passOver(file, log);
    if (!log) return;
    // Somebody's spare copy of a file that was read holds nothing new.
    for (const { log: other, cursor } of [...this.claims.values()]) {
      const isSpare = other && isDistinctive(cursor) && await this.isCopy(file, other, cursor.born);
      if (isSpare) return await this.passOver(file, log);
    }
    this.claim(file, cursorAtStart(file.facts), log);
  }

  /** Whether a file was written after another was created, and has nothing that the other lacks. */
  private async isCopy(file: Neighbour, original: OpenLog, born: number): Promise<boolean> {
    const log = file.facts.mtimeMs >= born && this.open(file, true);
    if (!log) return false;
    const head = (await log.read(0, 256)).toString("base64");
    const isCopy = await startsAlike(original, { ...cursorAtStart(file.facts), head }) &&
      await continues(original, await cursorAtEnd(log));
    log.rest();
    original.rest();
    return isCopy;
  }

  private async passOver(file: Neighbour, log: OpenLog | undefined): Promise<void> {
    const cursor = log ? await cursorAtEnd(log) : cursorAtStart(file.facts);
    this.claim(file, finishedWith(cursor, file.facts));
  }

  private claim(file: Neighbour, cursor: Cursor, log?: OpenLog): void {
    const { ino: inode, birthtimeMs: born } = file.facts;
    this.unplaced.delete(cursor);
    this.claims.set(file, { cursor: { ...cursor, inode, born, isLost: undefined }, log });
  }

  private open({ path, facts }: Neighbour, isQuiet = false): OpenLog | undefined {
    if (this.opened.has(path)) return this.opened.get(path);
    try {
      const log = new OpenLog(path);
      this.opened.set(path, log);
      this.isDisturbed ||= log.facts.ino !== facts.ino;
      return log;
    } catch (error) {
      if (!isExpected(error) || hasCode(error, "EMFILE", "ENFILE", "EIO")) throw error;
      if (hasCode(error, "ENOENT")) this.isDisturbed = true;
      else if (!isQuiet) this.known.warn(`${path}: ${causeOf(error)}; lines that are only there are not counted`);
    }
  }
}

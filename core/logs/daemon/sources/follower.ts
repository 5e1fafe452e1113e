import { type Stats, statSync } from "node:fs";
import { join } from "@std/path";
import { UserError } from "../../../cli/errors.ts";
import { sleep } from "../../../platform/sleep.ts";
import { continues, type Cursor, finishedWith, hasFinished, readOn } from "./cursor.ts";
import type { Intake } from "./intake.ts";
import { hasUnreadableRotations, placeOf, signatureOf } from "./neighbours.ts";
import { NOTE, type Source } from "./source.ts";
import { type Findings, type Known, survey, type Track } from "./survey.ts";

/** How much one log may read before the others get their turn. */
const SHARE_BYTES = 4 << 20;
/** How long a file that was moved out of sight is kept open, for a writer that has yet to reopen its log. */
const LINGER_MS = 10_000;
/** A write can show in two parts, so even a rotated file's unfinished line gets this long. */
const SETTLE_MS = 200;
const SURVEYS_IN_A_ROW = 50;
const LOST_CURSORS_KEPT = 4;
const ROTATIONS_WATCHED = 2;
const IF_EXISTS = { throwIfNoEntry: false } as const;

/** What a follower needs beside its lines' way in. */
export interface FollowerOptions extends Omit<Known, "warn"> {
  partialLineMs: number;
  /** Takes a cursor away from the follower that had it. */
  adopt(cursor: Cursor): void;
}

/** Follows one log through its rotations. */
export class Follower implements Source {
  /** The file that is written to, which differs from the log's name if that is a link. */
  realPath: string;
  private live?: Track;
  private rotated: Track[];
  private isHistory: Known["isHistory"];
  private needsSurvey = true;
  private isBehind = false;
  private seen?: Stats;
  private changedAt = 0;
  /** When to look again although nothing changed. */
  private dueAt = Infinity;
  /** The newest rotations, which may still be written to, with their signatures. */
  private watched: [string, string][] = [];
  private share = 0;
  private failedSurveys = 0;

  constructor(private readonly options: FollowerOptions, private readonly intake: Intake) {
    this.realPath = options.path;
    this.live = options.live && { cursor: options.live };
    this.rotated = options.rotated.map((cursor) => ({ cursor }));
    this.isHistory = options.isHistory;
  }

  /** Whether the log is missing and nothing of it is left to read. */
  get isGone(): boolean {
    return !this.needsSurvey && !this.live && this.rotated.every(({ log }) => !log);
  }

  /** When the log was last written. */
  get modified(): number {
    return this.seen?.mtimeMs ?? 0;
  }

  hasNews(looks: boolean): boolean {
    if (this.needsSurvey || this.isBehind || (this.dueAt !== Infinity && Date.now() >= this.dueAt)) return true;
    if (!looks) return false;
    const [now, { seen }] = [statSync(this.options.path, IF_EXISTS), this];
    if (now?.size !== seen?.size || now?.mtimeMs !== seen?.mtimeMs || now?.ino !== seen?.ino) return true;
    return this.needsSurvey = this.hasRotationChanged();
  }

  async read(): Promise<boolean> {
    const facts = statSync(this.options.path, IF_EXISTS);
    if (signatureOf(facts) !== signatureOf(this.seen)) this.changedAt = Date.now();
    this.seen = facts;
    this.share = SHARE_BYTES;
    this.dueAt = Infinity;
    this.isBehind = true;
    const isInPlace = facts?.ino === this.live?.log?.facts.ino;
    // An empty log may have been filled, copied and truncated since the last look, and would not show it.
    const wasEmpty = isInPlace && this.live?.cursor.offset === 0;
    this.needsSurvey ||= !isInPlace || wasEmpty || this.hasRotationChanged();
    // Open files come first: they may have been deleted, and then no survey finds them.
    if (!await this.drainRotated() || (!wasEmpty && !await this.drainLive(!isInPlace))) return true;
    if (this.needsSurvey) {
      if (!await this.resurvey()) return true;
      // The survey may have opened a file that came after this look, and whose going would then not show.
      this.needsSurvey = this.live?.log?.facts.ino !== facts?.ino;
      const isFromStart = this.live?.cursor.offset === 0;
      const isDone = await this.drainRotated() && await this.drainLive(false);
      // Nothing guards the first read of a file against a truncation since it was opened.
      const log = isFromStart && this.live?.cursor.offset !== 0 ? this.live?.log : undefined;
      this.needsSurvey ||= log !== undefined && signatureOf(log.factsNow()) !== signatureOf(log.facts);
      if (!isDone || this.needsSurvey) return true;
    }
    return this.isBehind = false;
  }

  recheck(): void {
    this.needsSurvey = true;
  }

  /** Closes the log until there is next something to read. */
  rest(): void {
    if (this.live) closeTrack(this.live);
  }

  /** The cursors with this inode of files that no longer have the log's name. */
  strays(inode: number): Cursor[] {
    if (this.live?.cursor.inode !== inode && this.rotated.length === 0) return [];
    const cursors = [this.live, ...this.rotated].flatMap((track) => track?.cursor.inode === inode ? track.cursor : []);
    return cursors.length > 0 && statSync(this.options.path, IF_EXISTS)?.ino !== inode ? cursors : [];
  }

  /** Gives up a cursor, if it is one of this log's. */
  release(cursor: Cursor): void {
    const track = [this.live, ...this.rotated].find((each) => each?.cursor === cursor);
    if (!track) return;
    track.log?.close();
    if (track === this.live) this.live = undefined;
    this.rotated = this.rotated.filter((each) => each !== track);
    this.needsSurvey = true;
    this.noteCursors();
  }

  close(): void {
    for (const track of [this.live, ...this.rotated]) if (track) closeTrack(track);
  }

  private hasRotationChanged(): boolean {
    return this.watched.some(([path, signature]) => signatureOf(statSync(path, IF_EXISTS)) !== signature);
  }

  private async resurvey(): Promise<boolean> {
    const rotated = this.rotated.map(({ cursor }) => cursor);
    const { isHistory, intake: { warn } } = this;
    const findings = await survey({ ...this.options, live: this.live?.cursor, rotated, isHistory, warn });
    this.failedSurveys = findings ? 0 : this.failedSurveys + 1;
    if (this.failedSurveys >= SURVEYS_IN_A_ROW) throw new UserError("it does not read the same twice");
    if (!findings) return false;
    const { path } = this.options;
    if (this.live && !this.live.log && findings.isLiveUnplaced && hasUnreadableRotations(path)) {
      warn(`${path}: only gzipped rotations can be read, so lines from before its last rotation may be missing`);
    }
    if (findings.adopted) this.options.adopt(findings.adopted);
    const lost = this.lostTracks(findings);
    for (const track of [this.live, ...this.rotated]) if (track && !lost.includes(track)) closeTrack(track);
    this.live = findings.live;
    this.rotated = [...lost, ...findings.rotated];
    this.watched = findings.neighbours.filter(({ path }) => !path.endsWith(".gz"))
      .sort((a, b) => b.facts.mtimeMs - a.facts.mtimeMs).slice(0, ROTATIONS_WATCHED)
      .map(({ path, facts }) => [path, signatureOf(facts)]);
    this.realPath = join(...placeOf(path));
    this.isHistory = undefined;
    this.needsSurvey = false;
    this.intake.setExists(this.live !== undefined);
    this.noteCursors();
    return true;
  }

  /** The tracks whose files were not found. Some are kept, as the files may turn up: a disk is mounted again, say. */
  private lostTracks({ live, lost, rotated }: Findings): Track[] {
    const found = new Set([live, ...rotated].map((track) => track?.cursor.inode));
    const tracks = [...this.rotated, ...this.live ? [this.live] : []].filter((track) => {
      // A file that was moved elsewhere while it was empty has no content to be known by, only its descriptor.
      const isMovedAway = track.log !== undefined && !found.has(track.cursor.inode);
      if (!isMovedAway) closeTrack(track);
      return lost.includes(track.cursor) || (isMovedAway && track.cursor.offset === 0);
    });
    for (const track of tracks) track.cursor = { ...track.cursor, isLost: true };
    return live ? tracks.slice(-LOST_CURSORS_KEPT) : tracks;
  }

  private async drainRotated(): Promise<boolean> {
    for (const track of this.rotated) {
      if (!track.log) continue;
      const facts = track.log.factsNow();
      const outcome = await this.drain(track, true);
      if (outcome === "more") return false;
      const lingersUntil = track.cursor.isLost && facts.nlink > 0 ? facts.ctimeMs + LINGER_MS : 0;
      if (outcome === "done" && Date.now() < lingersUntil) {
        this.dueAt = Date.now();
        continue;
      }
      if (outcome === "done") track.cursor = finishedWith(track.cursor, facts);
      closeTrack(track);
      this.noteCursors();
    }
    return true;
  }

  private async drainLive(isRotated: boolean): Promise<boolean> {
    const { live } = this;
    if (!live?.log) return true;
    if (!live.log.isCompressed) return await this.drain(live, isRotated) !== "more";
    // An archive that is a log in its own right would be inflated at each look.
    const facts = live.log.factsNow();
    if (hasFinished(live.cursor, facts)) return true;
    const outcome = await this.drain(live, true);
    if (outcome === "done") live.cursor = finishedWith(live.cursor, facts);
    this.noteCursors(live);
    return outcome !== "more";
  }

  private async drain(track: Track, isFinal: boolean): Promise<"done" | "more" | "replaced"> {
    const log = track.log!;
    // Going back to the start of a compressed file would mean inflating it again, and it does not change.
    let isIntact = log.isCompressed || await continues(log, track.cursor);
    for (let takesUnfinished = false; isIntact;) {
      if (this.share <= 0 || this.intake.isFull) return "more";
      const step = await readOn(log, track.cursor, takesUnfinished);
      if (!step) {
        isIntact = false;
      } else if (step.cursor !== track.cursor) {
        this.share -= step.cursor.offset - track.cursor.offset;
        if (step.lines) this.intake.take(step.lines);
        track.cursor = step.cursor;
        this.noteCursors(track);
        takesUnfinished = false;
      } else if (step.isWaiting && !takesUnfinished && !log.damage && await this.isOverdue(track, isFinal)) {
        takesUnfinished = true;
      } else {
        if (log.damage) this.intake.warn(`${log.path}: ${log.damage}; what follows is not counted`);
        log.rest();
        return "done";
      }
    }
    this.needsSurvey = true;
    return "replaced";
  }

  /** Whether an unfinished last line has waited long enough. */
  private async isOverdue({ log }: Track, isFinal: boolean): Promise<boolean> {
    const { mtimeMs } = log!.factsNow();
    if (isFinal) {
      if (Math.abs(Date.now() - mtimeMs) < SETTLE_MS) await sleep(SETTLE_MS);
      return true;
    }
    // A file server's clock may be ahead of ours.
    const dueAt = Math.min(mtimeMs, mtimeMs === this.seen?.mtimeMs ? this.changedAt : Infinity) +
      this.options.partialLineMs;
    if (Date.now() < dueAt) this.dueAt = Math.min(this.dueAt, dueAt);
    return Date.now() >= dueAt;
  }

  private noteCursors(changed?: Track): void {
    if (!changed || changed === this.live) this.intake.note(NOTE.cursor, this.live?.cursor);
    if (!changed || changed !== this.live) this.intake.note(NOTE.rotated, this.rotated.map(({ cursor }) => cursor));
  }
}

function closeTrack(track: Track): void {
  track.log?.close();
  track.log = undefined;
}

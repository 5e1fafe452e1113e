import { readdirSync, unlinkSync, utimesSync, writeFileSync } from "node:fs";
import { unlessRefused } from "../../cli/errors.ts";
import { unlessMissing } from "../../platform/errno.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { childPath, ensureDir } from "../../store/files.ts";
import { parseId } from "../job.ts";
import type { UserFolder } from "./user_folder.ts";
import { factsOf, readOwned } from "./wary_files.ts";

/** The most slots that a queue can have. */
export const MOST_SLOTS = 1000;

/**
 * One user's part of one queue. An empty file in `tickets/` stands for each job that is not over, and one in
 * `claims/` for each that holds a slot. The folder's time of change is the sign of life of the user's runner.
 */
export class Lane {
  readonly path: string;
  /** The lock that the runner holds. */
  readonly runnerLock: string;

  constructor(readonly user: UserFolder, readonly queue: string) {
    this.path = childPath(user.path, `queue.${queue}`);
    this.runnerLock = childPath(this.path, "runner");
  }

  /** Creates the lane unless it exists. */
  create(): void {
    for (const kind of ["tickets", "claims"] as const) {
      if (!factsOf(this.folderOf(kind))) ensureDir(this.folderOf(kind));
    }
  }

  /** The ids in `tickets/` or `claims/`, in no order. */
  ids(kind: "tickets" | "claims"): number[] {
    const names = unlessRefused(() => readdirSync(this.folderOf(kind))) ?? [];
    return names.map(parseId).filter((id) => id !== undefined);
  }

  add(kind: "tickets" | "claims", id: number): void {
    writeFileSync(childPath(this.folderOf(kind), id), "");
  }

  drop(kind: "tickets" | "claims", id: number): void {
    unlessMissing(() => unlinkSync(childPath(this.folderOf(kind), id)));
  }

  /** Gives a sign of life. */
  beat(): void {
    const now = new Date();
    utimesSync(this.path, now, now);
  }

  /** Whether the last sign of life is recent. */
  isAttended(): boolean {
    const beat = unlessRefused(() => factsOf(this.path))?.mtimeMs ?? 0;
    return Math.abs(Date.now() - beat) < this.user.spool.settings.graceMs;
  }

  /** The number of slots that this user gave the queue, and when. */
  chosenSlots(): { count: number; at: number } | undefined {
    const path = childPath(this.path, "slots");
    const count = parseId(unlessRefused(() => readOwned(path, this.user.uid))?.trim() ?? "");
    return count && count <= MOST_SLOTS ? { count, at: unlessRefused(() => factsOf(path))?.ctimeMs ?? 0 } : undefined;
  }

  chooseSlots(count: number): void {
    writeFileAtomic(childPath(this.path, "slots"), `${count}\n`);
  }

  private folderOf(kind: "tickets" | "claims"): string {
    return childPath(this.path, kind);
  }
}

/** How many jobs of a queue may run at once: the latest choice of any user. */
export function slotsOf(lanes: readonly Lane[]): number {
  return lanes.flatMap((lane) => lane.chosenSlots() ?? []).sort((a, b) => b.at - a.at)[0]?.count ?? 1;
}

import { uptime } from "node:os";
import { unlessRefused } from "../../cli/errors.ts";
import { ownership } from "../../platform/ownership/mod.ts";
import { processes } from "../../platform/processes/mod.ts";
import { prunedJob } from "../catalog.ts";
import { isFinal, type Job, parseId, parseState } from "../job.ts";
import { findJobFolder, type JobFolder } from "../spool/job_folder.ts";
import { Lane, slotsOf } from "../spool/lane.ts";
import type { Spool } from "../spool/spool.ts";
import { UserFolder, userFolders } from "../spool/user_folder.ts";
import { factsOf } from "../spool/wary_files.ts";
import { currentJob, isAlive, shellOf } from "../status.ts";

/** One queue across all users, as a runner needs to know it. Another user's word counts only for that user's jobs. */
export class QueueView {
  private lanes: Lane[] = [];
  /** The spool's time of change at the last search for users, if a later change is sure to have another. */
  private searchedAt?: number;

  constructor(private readonly spool: Spool, private readonly queue: string) {}

  /** Looks for new users. That reads the whole spool, so it is skipped while the spool is unchanged. */
  refresh(): void {
    const changed = factsOf(this.spool.path)?.mtimeMs ?? 0;
    if (changed === this.searchedAt) return;
    const tickMs = changed % 1000 === 0 ? 2000 : 25;
    this.searchedAt = Date.now() - changed > tickMs ? changed : undefined;
    this.lanes = userFolders(this.spool).map((user) => new Lane(user, this.queue));
  }

  /** The slots that other users' jobs leave. */
  slotsLeft(): number {
    const others = this.lanes.filter(({ user }) => user.uid !== ownership.uid);
    const held = others.flatMap((lane) => lane.ids("claims").filter((id) => unlessRefused(() => this.holds(lane, id))));
    return slotsOf(this.lanes) - held.length;
  }

  /** The job whose turn is next. The jobs of a user whose runner has long been silent are passed over. */
  nextInLine(): JobFolder | undefined {
    // After a boot, every user gets the time to resume.
    const isExpected = (lane: Lane): boolean =>
      lane.user.uid === ownership.uid || lane.isAttended() || uptime() * 1000 < this.spool.settings.graceMs;
    const firsts = this.lanes.flatMap((lane) => {
      const first = this.firstReady(lane);
      return first && isExpected(lane) ? [first] : [];
    });
    return firsts.sort((a, b) => a.id - b.id)[0];
  }

  /** The earliest job of a lane that waits for nothing but a slot. */
  firstReady(lane: Lane): JobFolder | undefined {
    const tickets = new Set(lane.ids("tickets"));
    const claimed = new Set(lane.ids("claims"));
    const isReady = (folder: JobFolder): boolean =>
      prerequisites(folder).every((id) => !tickets.has(id) && settledJob(this.spool, id) !== undefined);
    for (const id of Float64Array.from(tickets).sort()) {
      const folder = claimed.has(id) ? undefined : this.folderIn(lane, id);
      if (folder && unlessRefused(() => isReady(folder))) return folder;
    }
  }

  /** The folder of a job, if it is that lane's user's. */
  folderIn(lane: Lane, id: number): JobFolder | undefined {
    const folder = unlessRefused(() => findJobFolder(this.spool, id));
    return folder?.uid === lane.user.uid ? folder : undefined;
  }

  private holds(lane: Lane, id: number): boolean {
    const folder = this.folderIn(lane, id);
    if (!folder) return false;
    // A live runner knows best: it may still be ending processes that have left the job's session.
    const shell = shellOf(folder);
    if (lane.isAttended() && (!shell || processes.isThisBoot(shell.boot))) return true;
    return isAlive(folder);
  }
}

/** The ids of the jobs that must succeed before this one. */
export function prerequisites(folder: JobFolder): number[] {
  return (folder.line("after")?.split(" ") ?? []).map(parseId).filter((id) => id !== undefined);
}

/** A job once it is over and no runner has more to record of it. One that has vanished counts as removed. */
export function settledJob(spool: Spool, id: number): Pick<Job, "state" | "exitCode"> | undefined {
  const folder = unlessRefused(() => findJobFolder(spool, id));
  if (!folder) return prunedJob(spool, id) ?? { state: "removed" };
  const lane = new Lane(new UserFolder(spool, folder.uid), folder.line("queue") ?? "");
  if (!isFinal(parseState(folder.line("state")) ?? "run") && lane.isAttended()) return undefined;
  const job = currentJob(folder);
  return job && isFinal(job.state) ? job : undefined;
}

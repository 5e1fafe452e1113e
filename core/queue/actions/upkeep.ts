import { renameSync } from "node:fs";
import { join } from "@std/path";
import { unlessRefused, UsageError } from "../../cli/errors.ts";
import { info, printJson } from "../../cli/output.ts";
import { unlessMissing } from "../../platform/errno.ts";
import { ownership } from "../../platform/ownership/mod.ts";
import { userName } from "../../platform/user.ts";
import { remove } from "../../store/files.ts";
import { counted } from "../../text/numbers.ts";
import { readCatalog } from "../catalog.ts";
import { isFinal, type Job } from "../job.ts";
import { ensureRunner } from "../run/start_runner.ts";
import { logEvent } from "../spool/events.ts";
import { findJobFolder } from "../spool/job_folder.ts";
import { Lane, MOST_SLOTS } from "../spool/lane.ts";
import { recordDurably } from "../spool/ledger.ts";
import type { Spool } from "../spool/spool.ts";
import { dropTitles } from "../spool/titles.ts";
import { ownFolder } from "../spool/user_folder.ts";
import { recordedJob } from "../status.ts";

/** `--slots`: sets how many jobs of a queue may run at once. */
export function setSlots(spool: Spool, queue: string, count: number): void {
  if (count > MOST_SLOTS) throw new UsageError(`a queue can have ${MOST_SLOTS} slots at most`);
  spool.create();
  const lane = new Lane(ownFolder(spool), queue);
  lane.create();
  lane.chooseSlots(count);
  logEvent(spool, "-", `queue ${queue} given ${counted(count, "slot")} by ${userName()}`);
}

/** `--resume`: starts this user's runners wherever there is work. It is silent where there is none, for cron. */
export function resume(spool: Spool, queue: string | undefined): number {
  const { jobs, users } = readCatalog(spool);
  const open = ownJobs(jobs, queue).filter((job) => !isFinal(job.state));
  const known = users.find((user) => user.uid === ownership.uid)?.queues() ?? [];
  for (const name of new Set([...known, ...open.map((job) => job.queue)])) {
    if (queue !== undefined && name !== queue) continue;
    const lane = new Lane(ownFolder(spool), name);
    lane.create();
    // The job folders are the truth; tickets can be lost.
    const tickets = new Set(lane.ids("tickets"));
    for (const job of open) if (job.queue === name && !tickets.has(job.id)) lane.add("tickets", job.id);
    const work = lane.ids("tickets").length;
    if (work + lane.ids("claims").length === 0) continue;
    lane.beat();
    if (ensureRunner(lane)) info(`queue ${name} resumed with ${counted(work, "job")}`);
  }
  return 0;
}

/** `--prune`: removes the folders of this user's jobs that ended long enough ago. Their accounting stays. */
export function prune(spool: Spool, queue: string | undefined, ageSeconds: number, asJson: boolean): number {
  const isOld = (job?: Job): job is Job =>
    job !== undefined && isFinal(job.state) && (job.ended ?? job.enqueued) <= Date.now() - ageSeconds * 1000;
  const old = ownJobs(readCatalog(spool).jobs, queue).filter(isOld).map(({ id }) => {
    const folder = unlessRefused(() => findJobFolder(spool, id));
    return folder?.isOwn ? unlessRefused(() => recordedJob(folder)) : undefined;
  }).filter(isOld);
  if (old.length > 0) {
    const user = ownFolder(spool);
    recordDurably(user, old);
    for (const { id } of old) {
      // No listing may see half a job.
      const doomed = join(user.path, `pruned.${id}`);
      unlessMissing(() => renameSync(spool.at(id), doomed));
      remove(doomed);
    }
    dropTitles(user, new Set(old.map(({ id }) => id)));
    logEvent(spool, "-", `${counted(old.length, "job")} pruned by ${userName()}`);
  }
  if (asJson) printJson({ pruned: old.map(({ id }) => id) });
  else info(`${counted(old.length, "job")} pruned`);
  return 0;
}

function ownJobs(jobs: readonly Job[], queue: string | undefined): Job[] {
  return jobs.filter((job) => job.uid === ownership.uid && (queue === undefined || job.queue === queue));
}

import type { Arguments } from "../../cli/arguments.ts";
import { unlessRefused } from "../../cli/errors.ts";
import { cellsOf, type Listing, showListing } from "../../cli/listing.ts";
import { print, printJson, write } from "../../cli/output.ts";
import { printable } from "../../text/terminal.ts";
import { formatDuration, formatTimestamp } from "../../text/time.ts";
import { readCatalog } from "../catalog.ts";
import { chosenQueue, isFinal, type Job, runSeconds } from "../job.ts";
import { PHRASINGS } from "../run/dialects.ts";
import { prerequisites } from "../run/queue_view.ts";
import { slurmStatus } from "../slurm/client.ts";
import type { JobFolder } from "../spool/job_folder.ts";
import { readOptions } from "../spool/job_options.ts";
import type { Spool } from "../spool/spool.ts";
import { accountingListing, jobAsJson, jobListing, latestJobs, ownerOf, queueListing } from "../views/job_listings.ts";
import { namedJob, ownNamedJob } from "./job_reference.ts";

const LAST_JOBS = 10;

/** `-l` and `-L`. */
export function listJobs(spool: Spool, args: Arguments): number {
  const jobs = inChosenQueue(readCatalog(spool).jobs, args);
  return show(spool, args, jobListing(spool, args.has("list") ? jobs : latestJobs(jobs, LAST_JOBS), args.has("all")));
}

/** `-Q`. */
export function listQueues(spool: Spool, args: Arguments): number {
  return show(spool, args, queueListing(spool, readCatalog(spool)));
}

/** `-a`. */
export async function printAccounting(spool: Spool, args: Arguments): Promise<number> {
  const { jobs, pruned } = readCatalog(spool);
  const listing = accountingListing(inChosenQueue([...pruned, ...jobs], args).sort((a, b) => a.id - b.id));
  if (args.has("json")) return show(spool, args, listing);
  const { formatCsv } = await import("../../text/csv.ts");
  write(formatCsv([Object.keys(listing.columns), ...listing.rows.map((job) => cellsOf(listing, job))]));
  return 0;
}

/** `-c`. */
export function printCommands(spool: Spool, word: string): number {
  const { folder } = ownNamedJob(spool, word, "see its commands");
  const { enter } = PHRASINGS[unlessRefused(() => readOptions(folder))?.dialect ?? "sh"];
  write(`${enter(folder.text("cwd").slice(0, -1))}\n${folder.text("cmd")}`);
  return 0;
}

/** `-p`. */
export function printProperties(spool: Spool, word: string, asJson: boolean): number {
  const { job, folder } = namedJob(spool, word);
  const details = folder ? detailsOf(job, folder) : {};
  if (asJson) {
    printJson({ ...jobAsJson(job), ...details });
    return 0;
  }
  const seconds = runSeconds(job, Date.now());
  const properties = {
    ...{ id: job.id, queue: job.queue, user: ownerOf(job), state: job.state, exitCode: job.exitCode, tag: job.tag },
    enqueued: formatTimestamp(job.enqueued),
    started: job.started && formatTimestamp(job.started),
    ended: job.ended && formatTimestamp(job.ended),
    duration: seconds === undefined ? undefined : formatDuration(seconds),
    slurmId: job.slurmId,
    ...details,
  };
  for (const [name, value] of Object.entries(properties)) {
    const lines = String(value ?? "").trimEnd().split("\n").map(printable);
    const label = name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
    if (lines.join("") !== "") print(`${label}:`.padEnd(18) + lines.join(`\n${" ".repeat(18)}`));
  }
  return 0;
}

function detailsOf(job: Job, folder: JobFolder): Record<string, unknown> {
  const slurm = job.slurmId !== undefined && !isFinal(job.state) ? slurmStatus(job.slurmId) : undefined;
  const options = folder.isOwn ? unlessRefused(() => readOptions(folder)) : undefined;
  return {
    slurmState: slurm && `${slurm.state} ${slurm.detail ?? ""}`.trim(),
    pid: job.started && folder.number("pid"),
    after: prerequisites(folder),
    version: folder.line("version"),
    ...folder.isOwn && {
      shell: options?.dialect,
      timeoutSeconds: options?.timeoutSeconds,
      intervalSeconds: options?.intervalSeconds,
      cwd: folder.text("cwd").slice(0, -1),
      log: folder.at("log"),
      completion: folder.text("compl"),
      commands: folder.text("cmd"),
    },
  };
}

function inChosenQueue(jobs: Job[], args: Arguments): Job[] {
  const queue = chosenQueue(args.value("queue"));
  return args.has("all") ? jobs : jobs.filter((job) => job.queue === queue);
}

function show<Row>(spool: Spool, args: Arguments, listing: Listing<Row>): number {
  showListing(listing, { asJson: args.has("json"), isPlain: !spool.settings.isColored });
  return 0;
}

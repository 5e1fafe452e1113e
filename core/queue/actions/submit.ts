import type { Arguments } from "../../cli/arguments.ts";
import { UsageError, UserError } from "../../cli/errors.ts";
import { info, print, printJson } from "../../cli/output.ts";
import { VERSION } from "../../cli/suite.ts";
import { isTerminal, STDIN } from "../../platform/descriptors.ts";
import { type Dialect, shell } from "../../platform/shell/mod.ts";
import { userName } from "../../platform/user.ts";
import { remove } from "../../store/files.ts";
import { isoTime } from "../../text/time.ts";
import { chosenQueue, type Job } from "../job.ts";
import { PHRASINGS } from "../run/dialects.ts";
import { execScript } from "../run/exec_script.ts";
import { ensureRunner } from "../run/start_runner.ts";
import { pathWithSuite } from "../run/suite_path.ts";
import { submitHeld } from "../slurm/client.ts";
import { mappingOf } from "../slurm/mapping.ts";
import { logEvent } from "../spool/events.ts";
import { takeId } from "../spool/ids.ts";
import { JobFolder } from "../spool/job_folder.ts";
import { formatEnvironment, type JobOptions } from "../spool/job_options.ts";
import { Lane } from "../spool/lane.ts";
import { record } from "../spool/ledger.ts";
import type { Spool } from "../spool/spool.ts";
import { addTitle, titleOf } from "../spool/titles.ts";
import { ownFolder } from "../spool/user_folder.ts";
import { namedJob, rememberLast } from "./job_reference.ts";

const DEFAULT_INTERVAL_SECONDS = 2;
const MOST_PREREQUISITES = 200;

/** A job as its user asks for it. */
export interface Submission extends Pick<JobOptions, "dialect" | "intervalSeconds" | "timeoutSeconds"> {
  commands: string;
  after: number[];
}

/** `job` and `job -- CMD`: enqueues a job and prints its id. */
export async function submit(spool: Spool, args: Arguments): Promise<number> {
  const queue = chosenQueue(args.value("queue"));
  const dialect = args.value("shell") as Dialect | undefined ?? shell.native;
  if (dialect !== shell.native && !shell.script(dialect, "")) throw new UserError(`this system has no ${dialect}`);
  const intervalSeconds = args.seconds("interval") ?? DEFAULT_INTERVAL_SECONDS;
  const timeoutSeconds = args.seconds("timeout");
  if (intervalSeconds < 0.01) throw new UsageError("the interval must be 0.01 seconds or more");
  const prerequisites = args.has("after") ? args.values("after").join(",").split(",") : [];
  const after = prerequisites.map((word) => namedJob(spool, word).job.id);
  if (after.length > MOST_PREREQUISITES) throw new UsageError(`--after takes ${MOST_PREREQUISITES} jobs at most`);
  if (dialect === "cmd" && args.operands.some((word) => /[\r\n]/.test(word))) {
    throw new UsageError("cmd cannot pass an argument with a line break; use --shell powershell");
  }

  spool.create();
  const lane = new Lane(ownFolder(spool), queue);
  const commands = args.operands.length > 0
    ? `${PHRASINGS[dialect].command(args.operands)}\n`
    : await (await import("./commands_input.ts")).readCommands(dialect);
  const { id } = enqueue(lane, { commands, dialect, intervalSeconds, timeoutSeconds, after });
  rememberLast(id);
  ensureRunner(lane);
  if (args.has("json")) printJson({ id, queue });
  else print(String(id));
  if (args.operands.length === 0 && isTerminal(STDIN)) info(`enqueued in queue ${queue}; 'joblog -j ${id}' follows it`);
  return 0;
}

/** Puts a job into the spool. No runner sees it before its ticket, which comes last. */
export function enqueue(lane: Lane, submission: Submission): Job {
  const { user, queue } = lane;
  const { spool, uid } = user;
  lane.create();
  const id = takeId(spool);
  const folder = new JobFolder(spool.at(id), id, uid);
  const job: Job = { id, uid, queue, state: "wait", tag: "", enqueued: Date.now() };
  const name = userName();
  try {
    job.slurmId = describeWork(lane, folder, submission);
    if (job.slurmId !== undefined) folder.create("slurm", job.slurmId);
    if (submission.after.length > 0) folder.create("after", submission.after.join(" "));
    folder.create("user", name);
    folder.create("version", VERSION);
    folder.create("queue", queue);
    folder.create("tag", "");
    folder.create("time.enqueue", isoTime(job.enqueued)!);
    folder.create("state", job.state);
    record(user, job);
    addTitle(user, id, titleOf(submission.commands));
    lane.beat();
    lane.add("tickets", id);
  } catch (error) {
    remove(folder.path);
    throw error;
  }
  logEvent(spool, id, `enqueued in queue ${queue} by ${name}`);
  return job;
}

/** Writes the private files, and hands the job to Slurm if its queue is mapped. Returns Slurm's id. */
function describeWork({ user, queue }: Lane, folder: JobFolder, submission: Submission): number | undefined {
  const { commands, dialect, intervalSeconds, timeoutSeconds } = submission;
  const { umask, settings } = user.spool;
  const mapping = mappingOf(settings.slurm, queue);
  if (mapping && dialect !== "sh") throw new UserError(`queue ${queue} runs on Slurm, which takes only jobs in sh`);
  const cwd = process.cwd();
  const inherited = { ...process.env };
  // Windows spells it `Path`.
  const pathName = "PATH" in inherited ? "PATH" : Object.keys(inherited).find((name) => /^path$/i.test(name));
  const env = {
    ...inherited,
    ...process.env.OPSBOX_HOME && { OPSBOX_HOME: settings.home },
    [pathName ?? "PATH"]: pathWithSuite(process.env.PATH ?? "/usr/bin:/bin", user),
    OPSBOX_JOB: folder.path,
    JOBID: String(folder.id),
  };
  const texts = {
    cmd: commands,
    env: formatEnvironment(env),
    cwd: `${cwd}\n`,
    exec: execScript({ folder: folder.path, cwd, dialect, umask, intervalSeconds, isOnSlurm: mapping !== undefined }),
  };
  const lengths = { cmd: texts.cmd.length, env: texts.env.length, cwd: texts.cwd.length, exec: texts.exec.length };
  const options: JobOptions = { dialect, umask, intervalSeconds, timeoutSeconds, lengths };
  for (const name of ["cmd", "env", "cwd", "exec"] as const) folder.keep(name, texts[name]);
  folder.keep("options", `${JSON.stringify(options)}\n`);
  folder.keep("compl", "");
  folder.keep("log", "");
  const batch = {
    name: `job-${folder.id}`,
    script: folder.at("exec"),
    log: folder.at("log"),
    cwd,
    env,
    timeoutSeconds,
  };
  return mapping && submitHeld(mapping, batch);
}

import { spawn } from "node:child_process";
import { join } from "@std/path";
import { isExpected, UserError } from "../../../cli/errors.ts";
import { info, writeStderr } from "../../../cli/output.ts";
import { STDOUT, writeAll } from "../../../platform/descriptors.ts";
import { ignoring } from "../../../platform/errno.ts";
import { selfCommand } from "../../../platform/invocation.ts";
import { processes } from "../../../platform/processes/mod.ts";
import { sleep } from "../../../platform/sleep.ts";
import { ensureDir } from "../../../store/files.ts";
import { acquireLock, type Holder, lockHolder, tryLock } from "../../../store/lock.ts";
import type { Setup } from "../config/settings.ts";
import { Daemon, type DaemonOptions } from "../daemon.ts";
import { EXIT } from "../exit_codes.ts";
import { OwnLog } from "../own_log.ts";
import { Store } from "../state/store.ts";
import { ask, prepareState } from "./client.ts";
import { type Answer, post, type Posted, type Received } from "./requests.ts";

const STOP_PATIENCE_MS = 120_000;

const runLockOf = ({ settings }: Setup): string => join(settings.lockFolder, "lgcheckd.lock");
const stopLockOf = ({ settings }: Setup): string => join(settings.lockFolder, "lgcheckd.stopping");

/** The running daemon, if there is one. */
export function findDaemon(setup: Setup): (Holder & { isStopping: boolean }) | undefined {
  const isStopping = lockHolder(stopLockOf(setup)) !== undefined;
  const holder = lockHolder(runLockOf(setup));
  return holder && { ...holder, isStopping };
}

/** Runs the daemon in this process. One that `isDetached` writes a line to stdout once it is under way. */
export async function runDaemon(setup: Setup, isDetached: boolean): Promise<number> {
  ensureDir(setup.settings.lockFolder);
  const runLock = tryLock(runLockOf(setup));
  if (!runLock) throw alreadyRunning(setup);
  const locks = [runLock];
  try {
    prepareState(setup.layout);
    locks.push(await acquireLock(setup.layout.stateLock, STOP_PATIENCE_MS));
    const log = new OwnLog(setup.settings.log, isDetached);
    await work(setup, log, {
      isSingleRun: false,
      onReady() {
        if (!isDetached || !log.echoes) return;
        log.echoes = false;
        ignoring(["EPIPE", "EOF", "ECONNRESET"], () => writeAll(STDOUT, "ready\n"));
      },
      onStopping() {
        const mark = ignoring(["ENOSPC", "EDQUOT", "EROFS", "ENOENT"], () => tryLock(stopLockOf(setup)));
        if (mark) locks.unshift(mark);
      },
    });
    return EXIT.ok;
  } finally {
    locks.reverse().forEach((lock) => lock.release());
  }
}

/** Reads what is new. If another process is at it, that one is asked to. */
export async function readOnce(setup: Setup): Promise<Answer & { wasAlone: boolean }> {
  let wasAlone = false;
  const answer = await ask(setup.layout, { kind: "read" }, () => {
    wasAlone = true;
    return work(setup, new OwnLog(setup.settings.log, true), { isSingleRun: true });
  });
  return { ...answer, wasAlone };
}

/** Starts the daemon in the background, and passes on what it says until it is under way. */
export async function startDaemon(setup: Setup): Promise<number> {
  if (findDaemon(setup)) throw alreadyRunning(setup);
  const { home } = setup.layout;
  const [program, ...args] = [...selfCommand("lgcheckd"), "-a", "run", "--home", home, "--detached"];
  const child = spawn(program, args, {
    cwd: home,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
    windowsHide: true,
  });
  child.stderr.on("data", writeStderr);
  const code = await new Promise<number>((resolve, reject) => {
    // Its messages come through another pipe, and may be a moment behind.
    child.stdout.once("data", () => setTimeout(resolve, 20, EXIT.ok));
    child.on("error", reject).on("close", (status) => resolve(status || EXIT.failure));
  });
  if (code === EXIT.ok) info("start daemon.");
  return code;
}

/** Stops the daemon and waits until it is gone. Either way, `state.db` is current afterwards. */
export async function stopDaemon(setup: Setup): Promise<number> {
  const daemon = findDaemon(setup);
  if (daemon) {
    let posted = askToStop(setup, daemon);
    const deadline = performance.now() + STOP_PATIENCE_MS;
    for (; processes.isRunning(daemon) && performance.now() < deadline; await sleep(20)) {
      // A refusal comes from a single run that the daemon is still waiting for.
      if (posted?.answer()?.error === undefined) continue;
      posted.withdraw();
      posted = askToStop(setup, daemon);
    }
    posted?.withdraw();
    if (processes.isRunning(daemon)) throw new UserError("daemon is still shutting down.", EXIT.shuttingDown);
  }
  info(daemon ? "daemon stopped." : "daemon not running.");
  if (Store.hasJournal(setup.layout)) await ask(setup.layout, { kind: "checkpoint" });
  return EXIT.ok;
}

/** A signal would end a Windows process on the spot, so it is only the way out when no file can be written. */
function askToStop({ layout }: Setup, { pid }: Holder): Posted | undefined {
  try {
    return post(layout.requests, { kind: "stop" });
  } catch (error) {
    if (!isExpected(error)) throw error;
    process.kill(pid, "SIGTERM");
  }
}

function alreadyRunning(setup: Setup): UserError {
  const daemon = findDaemon(setup);
  if (daemon?.isStopping) return new UserError("daemon is shutting down.", EXIT.shuttingDown);
  return new UserError(`daemon is already running${daemon ? ` as process ${daemon.pid}` : ""}.`, EXIT.running);
}

/** Works until it is done or told to stop. A reset begins anew in the same process. */
async function work(setup: Setup, log: OwnLog, options: DaemonOptions): Promise<Answer> {
  let daemon: Daemon | undefined;
  let metReset: Received | undefined;
  let isStopped = false;
  for (const signal of ["SIGTERM", "SIGINT"]) {
    process.on(signal, () => {
      isStopped = true;
      daemon?.stop();
    });
  }
  process.on("SIGHUP", () => daemon?.refreshSoon());
  try {
    for (;;) {
      daemon = new Daemon(setup, await Store.open(setup.layout, log.warnOnce), log, options);
      if (isStopped) daemon.stop();
      metReset?.answer({});
      const { problems, reset } = await daemon.run();
      if (!reset) return { problems };
      await Store.erase(setup.layout);
      log.info("database initialized");
      metReset = reset;
    }
  } catch (error) {
    log.fatal(error);
    throw error;
  }
}

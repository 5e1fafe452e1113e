import { randomUUID } from "node:crypto";
import { symlinkSync, unlinkSync } from "node:fs";
import { homedir, hostname } from "node:os";
import { UserError } from "../cli/errors.ts";
import { ignoring, unlessMissing } from "../platform/errno.ts";
import { temporarySibling } from "../store/atomic_write.ts";
import { withLock } from "../store/lock.ts";
import { readTextFile } from "../text/decode.ts";
import { installFilter } from "./filter/install.ts";
import { GitConfig } from "./git/config.ts";
import { makeLinksResolve } from "./git_folder.ts";
import { installHooks } from "./hooks.ts";
import { readLog, writeLog } from "./logs/top_logs.ts";
import { annexFolder } from "./objects.ts";
import { type Repository, SUPPORTED_VERSIONS } from "./repository.ts";

/** Gives a repository its annex, or completes one that it has. */
export async function initialize(repo: Repository, description?: string, version?: string): Promise<void> {
  refuseUnwanted(repo);
  await withLock(`${annexFolder(repo, "opsbox")}/init.lock`, async () => {
    // Another process may have got here first.
    repo.config.set("annex.uuid", new GitConfig(repo.git).get("annex.uuid") || randomUUID());
    if (repo.top !== undefined && !hasSymlinks(repo)) {
      repo.config.set("annex.crippledfilesystem", "true");
      repo.config.set("core.symlinks", "false");
    }
    const secureOnly = readLog(repo, "config.log").get("annex.securehashesonly");
    if (secureOnly && !repo.isInitialized) repo.config.set("annex.securehashesonly", secureOnly);
    const known = readLog(repo, "uuid.log").get(repo.uuid);
    writeLog(repo, "uuid.log", repo.uuid, description || (known ?? defaultDescription(repo)));
    await repo.branch.commit();
    makeLinksResolve(repo);
    installHooks(repo, installFilter(repo));
    // Set last, so that an interrupted run is taken up again.
    repo.config.set("annex.version", version ?? repo.config.get("annex.version") ?? SUPPORTED_VERSIONS.at(-1)!);
  });
}

/** Initialises the clone of an annex on first use, and refuses a repository that never had one. */
export async function ensureInitialized(repo: Repository): Promise<void> {
  if (repo.isInitialized) return;
  if (!repo.branch.exists) throw new UserError(`${repo.top ?? repo.gitDir} has no annex; first run: annex init`);
  await initialize(repo);
}

function refuseUnwanted(repo: Repository): void {
  const reason = repo.top && unlessMissing(() => readTextFile(repo.absolute(".noannex")));
  if (reason !== undefined) throw new UserError(`.noannex forbids an annex in this repository\n${reason}`.trim());
  const tuning = /\[\w.*\]/.exec(repo.branch.read("difference.log"));
  if (tuning) throw new UserError(`this annex is tuned with ${tuning[0]}, which opsbox does not support`);
}

function hasSymlinks(repo: Repository): boolean {
  if (repo.config.boolean("core.symlinks") === false) return false;
  const probe = temporarySibling(`${repo.annexDir}/probe`);
  return ignoring(["EPERM", "ENOTSUP", "ENOSYS", "EINVAL", "EACCES"], () => {
    symlinkSync("probe", probe);
    unlinkSync(probe);
    return true;
  }) ?? false;
}

function defaultDescription(repo: Repository): string {
  const folder = repo.top ?? repo.gitDir;
  const place = folder.startsWith(`${homedir()}/`) ? `~${folder.slice(homedir().length)}` : folder;
  const user = process.env.USER ?? process.env.LOGNAME ?? process.env.USERNAME;
  return `${user ? `${user}@` : ""}${hostname()}:${place}`.replace(/[\r\n]/g, " ");
}

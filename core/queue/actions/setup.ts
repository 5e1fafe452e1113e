import { closeSync, constants, fchmodSync, fchownSync, openSync, renameSync } from "node:fs";
import { dirname } from "@std/path";
import { unlessRefused, UserError } from "../../cli/errors.ts";
import { info, warn } from "../../cli/output.ts";
import { ignoring } from "../../platform/errno.ts";
import { ownership } from "../../platform/ownership/mod.ts";
import type { Settings } from "../settings.ts";
import { checkFolders, COMMON_FILES, locate, Spool, SPOOL_MODE } from "../spool/spool.ts";
import { claimedUid, UserFolder } from "../spool/user_folder.ts";
import { openCommon } from "../spool/wary_files.ts";

/** `--setup`: creates the spool for all users, or takes it over from the one who did. All jobs stay. */
export function setUp(settings: Settings): number {
  if (!ownership.isEnforced) throw new UserError("on this system each user has a spool of their own, without set-up");
  if (ownership.uid !== 0) throw new UserError("only root can set up the spool for all users");
  const path = locate(settings);
  checkFolders(dirname(path), settings);
  // Whatever is no folder is left for the spool's own check to refuse.
  const flags = constants.O_RDONLY | constants.O_DIRECTORY | ownership.waryOpenFlags;
  const folder = ignoring(["ENOENT", "ENOTDIR", "ELOOP"], () => openSync(path, flags));
  if (folder !== undefined) {
    fchownSync(folder, 0, 0);
    fchmodSync(folder, SPOOL_MODE);
    closeSync(folder);
  }
  const spool = new Spool(settings);
  for (const name of spool.names().filter((name) => !takeOver(spool, name))) {
    const aside = spool.at(`.refused.${Date.now()}.${name}`);
    renameSync(spool.at(name), aside);
    warn(`${spool.at(name)} was planted; it is now ${aside}`);
  }
  spool.create();
  info(`${path} is ready for all users`);
  return 0;
}

/** Makes root the owner of an entry that all share. False for one that is not what its name says. */
function takeOver(spool: Spool, name: string): boolean {
  const uid = claimedUid(name);
  if (uid !== undefined) return unlessRefused(() => new UserFolder(spool, uid).exists()) ?? false;
  if (!COMMON_FILES.some((common) => common === name)) return true;
  const file = unlessRefused(() => openCommon(spool.at(name), constants.O_RDONLY));
  if (!file) return false;
  fchownSync(file.fd, 0, 0);
  closeSync(file.fd);
  return true;
}

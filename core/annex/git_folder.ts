import { lstatSync, realpathSync, renameSync, symlinkSync } from "node:fs";
import { relative } from "@std/path";
import { ignoring } from "../platform/errno.ts";
import { temporarySibling } from "../store/atomic_write.ts";
import { ensureDir } from "../store/files.ts";
import type { Repository } from "./repository.ts";

/** Links lead through `.git/annex`, but in a submodule or a linked work tree `.git` is a file. It becomes a link. */
export function makeLinksResolve(repo: Repository): void {
  if (repo.top === undefined || repo.config.boolean("core.symlinks") === false) return;
  const dotGit = repo.absolute(".git");
  if (!lstatSync(dotGit, { throwIfNoEntry: false })?.isFile()) return;
  const own = repo.git.text(["rev-parse", "--absolute-git-dir"]);
  const shared = realpathSync(repo.gitDir);
  ensureDir(repo.annexDir);
  if (own !== shared) ignoring(["EEXIST"], () => symlinkSync(relative(own, `${shared}/annex`), `${own}/annex`));
  const temporary = temporarySibling(dotGit);
  symlinkSync(relative(repo.top, own), temporary);
  renameSync(temporary, dotGit);
}

import { existsSync, promises } from "node:fs";
import { info } from "../../cli/output.ts";
import { batches, exact, terminated } from "../git/bytes.ts";
import { WITHOUT_FILTER } from "../git/git.ts";
import type { Repository } from "../repository.ts";
import { statInWorkTree } from "../select/operands.ts";

const REMOVALS_AT_ONCE = 256;

/** Switches to a branch, which is first set to `commit` if that is given. On failure nothing has changed. */
export async function checkOut(repo: Repository, branch: string, commit?: string): Promise<void> {
  const { git } = repo;
  const leaving = leavingLinks(repo, commit ?? `refs/heads/${branch}`);
  // Git removes links one by one, and on many disks each removal waits for the device.
  for (const batch of batches(leaving, REMOVALS_AT_ONCE)) {
    await Promise.allSettled(batch.map((path) => promises.unlink(exact(repo.absolute(path)))));
  }
  try {
    git.bytes(["checkout", "--quiet", ...commit ? ["-B", branch, commit] : [branch], "--"]);
  } catch (error) {
    git.attempt(["checkout-index", "--index", "--quiet", "-z", "--stdin"], { input: terminated(leaving) });
    throw error;
  }
  if (!existsSync(repo.absolute(repo.prefix))) info(`the current folder is not in this branch; go to ${repo.top}`);
}

/** The links that are just as they were committed, and that `target` lacks. */
function leavingLinks(repo: Repository, target: string): string[] {
  const { git } = repo;
  const touched = new Set(git.records([...WITHOUT_FILTER, "diff-index", "--name-only", "-z", "HEAD", "--"]));
  return git.records(["diff-tree", "-r", "-z", "--name-only", "--diff-filter=D", "--no-renames", "HEAD", target, "--"])
    .filter((path) => !touched.has(path) && statInWorkTree(repo, path)?.isSymbolicLink());
}

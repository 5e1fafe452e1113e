import { collectGarbage } from "../../platform/runtime.ts";
import { type Database, inTransaction, selectRows } from "../../store/database.ts";
import { batches } from "../git/bytes.ts";
import type { Git } from "../git/git.ts";
import { type Difference, diffTrees, listTree, readBlobs } from "../git/objects.ts";
import { KEY_LOGS, type KeyLog, prefetchLogs } from "../logs/key_logs.ts";
import type { Repository } from "../repository.ts";
import { readBuckets, updateBuckets } from "./buckets.ts";
import { isIndexWorthIt, withIndex } from "./index.ts";

const HASH_DIR_LENGTH = "f87/4d5/".length;
const LOGS_IN_MEMORY = 12_000;

/** Like `prefetchLogs`, but through the index when the keys are many. */
export async function loadLogs(repo: Repository, keys: readonly string[], ...logs: KeyLog[]): Promise<void> {
  const { snapshot } = repo.branch;
  const { tip } = snapshot;
  for (const log of logs) {
    if (!tip || snapshot.primed(KEY_LOGS[log]) || !isIndexWorthIt(repo, log, keys.length)) continue;
    await withIndex(repo, log, (database) => {
      inTransaction(database, () => catchUp(repo.git, database, KEY_LOGS[log], tip, keys.length));
      snapshot.prime(KEY_LOGS[log], readBuckets(database));
    });
  }
  prefetchLogs(repo, keys, ...logs.filter((log) => snapshot.unmerged.length > 0 || !snapshot.primed(KEY_LOGS[log])));
}

function catchUp(git: Git, database: Database, suffix: string, tip: string, keyCount: number): void {
  const [source] = selectRows<{ commit_id: string }>(database, "SELECT commit_id FROM source");
  if (source?.commit_id === tip) return;
  const since = source && git.resolve(`${source.commit_id}^{tree}`);
  database.run(since ? "DELETE FROM source" : "DELETE FROM source; DELETE FROM buckets");
  for (const folders of slices(git, tip, since, keyCount)) {
    const changes = since
      ? diffTrees(git, since, tip, folders)
      : listTree(git, tip, "all", folders).map((after) => ({ path: after.path, after }));
    applyChanges(git, database, suffix, changes);
    if (folders.length > 0) collectGarbage();
  }
  database.run("INSERT INTO source VALUES (?)", [tip]);
}

/** Groups of the branch's top folders, so that a large branch is not in memory at once. The empty group is all. */
function slices(git: Git, tip: string, since: string | undefined, keyCount: number): string[][] {
  if (keyCount <= LOGS_IN_MEMORY) return [[]];
  const folders = since
    ? git.records(["diff-tree", "-z", "--name-only", since, tip, "--"])
    : listTree(git, tip, "top").map(({ path }) => path);
  return [...batches(folders, Math.ceil(16 ** 3 * LOGS_IN_MEMORY / keyCount))];
}

function applyChanges(git: Git, database: Database, suffix: string, changes: readonly Difference[]): void {
  const own = changes.filter(({ path }) => path.endsWith(suffix) && path.lastIndexOf("/") === HASH_DIR_LENGTH - 1);
  for (const batch of batches(own, LOGS_IN_MEMORY)) {
    const texts = readBlobs(git, batch.map(({ before, after }) => (after ?? before!).oid));
    const updates = batch.map(({ path, after }, at) => {
      return { id: path, name: path.slice(HASH_DIR_LENGTH, -suffix.length), text: after && texts[at] };
    });
    updateBuckets(database, updates);
  }
}

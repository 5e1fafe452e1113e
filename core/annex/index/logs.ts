import { type Database, inTransaction, selectRows } from "../../store/database.ts";
import { batches } from "../git/bytes.ts";
import type { Git } from "../git/git.ts";
import { type Difference, diffTrees, listTree, readBlobs } from "../git/objects.ts";
import { KEY_LOGS, type KeyLog, prefetchLogs } from "../logs/key_logs.ts";
import type { Repository } from "../repository.ts";
import { readTable, updateTable } from "./buckets.ts";
import { isIndexWorthIt, withIndex } from "./index.ts";

const HASH_DIR_LENGTH = "f87/4d5/".length;
const LOGS_IN_MEMORY = 20_000;

/** Like `prefetchLogs`, but through the index when the keys are many. */
export async function loadLogs(repo: Repository, keys: readonly string[], ...logs: KeyLog[]): Promise<void> {
  const { snapshot } = repo.branch;
  const { tip } = snapshot;
  if (tip && isIndexWorthIt(repo, keys.length)) {
    const changesSince = changeLister(repo.git, tip);
    for (const log of logs.filter((log) => !snapshot.primed(KEY_LOGS[log]))) {
      await withIndex(repo, (index) => {
        const { database } = index;
        const [indexed] = selectRows<{ oid: string }>(database, "SELECT oid FROM commits WHERE log = ?", [log]);
        if (indexed?.oid !== tip) {
          const since = indexed && repo.git.resolve(`${indexed.oid}^{tree}`);
          inTransaction(database, () => {
            if (!since) database.run(`DELETE FROM ${log}`);
            applyChanges(repo.git, database, log, changesSince(since));
            database.run("INSERT OR REPLACE INTO commits VALUES (?, ?)", [log, tip]);
          });
          index.isChanged = true;
        }
        snapshot.prime(KEY_LOGS[log], readTable(database, log));
      });
    }
    if (snapshot.unmerged.length === 0) return;
  }
  prefetchLogs(repo, keys, ...logs);
}

/** Lists what differs between a tree and the tip, once for all logs. Without a tree, that is every file. */
function changeLister(git: Git, tip: string): (since?: string) => Difference[] {
  const known = new Map<string | undefined, Difference[]>();
  const everything = () => listTree(git, tip).map((after) => ({ path: after.path, after }));
  return (since) => {
    if (!known.has(since)) known.set(since, since ? diffTrees(git, since, tip) : everything());
    return known.get(since)!;
  };
}

function applyChanges(git: Git, database: Database, log: KeyLog, changes: readonly Difference[]): void {
  const suffix = KEY_LOGS[log];
  const own = changes.filter(({ path }) => path.endsWith(suffix) && path.lastIndexOf("/") === HASH_DIR_LENGTH - 1);
  for (const batch of batches(own, LOGS_IN_MEMORY)) {
    const texts = readBlobs(git, batch.map(({ before, after }) => (after ?? before!).oid));
    const updates = batch.map(({ path, after }, at) => {
      return { id: path, name: path.slice(HASH_DIR_LENGTH, -suffix.length), text: after && texts[at] };
    });
    updateTable(database, log, updates);
  }
}

import { type Database, inTransaction, runForEach, selectRows } from "../../store/database.ts";
import { batches } from "../git/bytes.ts";
import type { Git } from "../git/git.ts";
import { type Difference, diffTrees, listTree, readBlobs } from "../git/objects.ts";
import { KEY_LOGS, type KeyLog, prefetchLogs } from "../logs/key_logs.ts";
import type { Repository } from "../repository.ts";
import { isIndexWorthIt, pairs, toColumn, withIndex } from "./index.ts";

const LOGS_IN_MEMORY = 20_000;

/** Like `prefetchLogs`, but through the index when the keys are many. */
export async function loadLogs(repo: Repository, keys: readonly string[], ...logs: KeyLog[]): Promise<void> {
  const { snapshot } = repo.branch;
  const { tip } = snapshot;
  if (tip && isIndexWorthIt(repo, keys.length)) {
    const changesSince = changeLister(repo.git, tip);
    for (const log of logs.filter((log) => !snapshot.isPrimed(KEY_LOGS[log]))) {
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
        snapshot.prime(KEY_LOGS[log], pairs(database, `SELECT path, text FROM ${log}`));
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
  const own = changes.filter(({ path }) => path.endsWith(KEY_LOGS[log]) && path.includes("/"));
  const removed = own.filter(({ after }) => !after).map(({ path }) => [toColumn(path)]);
  runForEach(database, `DELETE FROM ${log} WHERE path = ?`, removed);
  for (const batch of batches(own.filter(({ after }) => after), LOGS_IN_MEMORY)) {
    const texts = readBlobs(git, batch.map(({ after }) => after!.oid));
    const rows = batch.map(({ path }, at) => [toColumn(path), toColumn(texts[at] ?? "")]);
    runForEach(database, `INSERT OR REPLACE INTO ${log} VALUES (?, ?)`, rows);
  }
}

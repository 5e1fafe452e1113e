import { Buffer } from "node:buffer";
import { UsageError } from "../../cli/errors.ts";
import { readStdinRecords } from "../../cli/input.ts";
import type { Context } from "../commands/subcommand.ts";
import { decodeBytes } from "../git/bytes.ts";
import { listStaged } from "../git/staging.ts";
import { keysOfBlobs } from "../index/pointers.ts";
import { parsePointer } from "../keys/pointer.ts";
import type { Repository } from "../repository.ts";
import type { Item } from "./item.ts";
import { linkInWorkTree, statInWorkTree } from "./operands.ts";

/**
 * Hands the requests of `--batch` to `answer`, as many at a time as have arrived. Before waiting for more, the changes
 * are committed and then the answers sent, so a caller can rely on what it has been told.
 */
export async function serveBatch(context: Context, answer: (requests: string[]) => Promise<void>): Promise<void> {
  const { repo, args, report } = context;
  if (args.operands.length > 0) throw new UsageError("--batch reads from stdin, and takes no paths");
  const isNulEnded = args.has("z");
  for (let records; (records = readStdinRecords(isNulEnded ? 0 : 0x0a)).length > 0;) {
    const requests = records.map((record) => decodeBytes(Buffer.from(record)));
    repo.branch.refresh();
    report.isHeld = true;
    try {
      await answer(isNulEnded ? requests : requests.map((line) => line.replace(/^\ufeff|\r$/g, "")));
    } finally {
      if (repo.branch.hasChanges) await repo.branch.commit();
      report.isHeld = false;
      report.flush();
    }
  }
}

/** The annexed file that each name means, if any. */
export async function lookUpFiles(repo: Repository, names: readonly string[]): Promise<(Item | undefined)[]> {
  const paths = names.map((name) => name === "" || name.includes("\0") ? undefined : repo.fromTyped(name));
  const keys = new Map<string, string | undefined>();
  const unlocked = new Set<string>();
  for (const path of paths.filter((path) => path !== undefined)) {
    const target = linkInWorkTree(repo, path);
    if (target) keys.set(path, parsePointer(target));
    else if (statInWorkTree(repo, path)?.isFile()) unlocked.add(path);
  }
  const entries = unlocked.size > 0 ? listStaged(repo.git, [...unlocked]).filter(({ path }) => unlocked.has(path)) : [];
  const byBlob = await keysOfBlobs(repo, entries);
  for (const { path, oid } of entries) keys.set(path, byBlob.get(oid));
  return paths.map((path, at) => {
    const key = path && keys.get(path);
    return key ? { key, path, file: names[at], input: [names[at]] } : undefined;
  });
}

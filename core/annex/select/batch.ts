import { Buffer } from "node:buffer";
import { UsageError } from "../../cli/errors.ts";
import { readStdin, readStdinRecords } from "../../cli/input.ts";
import { decodeText, detectEncoding, splitLines } from "../../text/decode.ts";
import type { Context } from "../commands/subcommand.ts";
import { decodeBytes } from "../git/bytes.ts";
import { listStaged } from "../git/staging.ts";
import { keysOfBlobs } from "../index/pointers.ts";
import { parsePointer } from "../keys/pointer.ts";
import type { Repository } from "../repository.ts";
import type { Item } from "./item.ts";
import { linkInWorkTree, statInWorkTree } from "./operands.ts";

const NEWLINE = Uint8Array.of(0x0a);

/**
 * Hands the requests of `--batch` to `answer`, as many at a time as have arrived. Before waiting for more, the changes
 * are committed and then the answers sent, so a caller can rely on what it has been told.
 */
export async function serveBatch(context: Context, answer: (requests: string[]) => Promise<void>): Promise<void> {
  const { repo, args, report } = context;
  if (args.operands.length > 0) throw new UsageError("--batch reads from stdin, and takes no paths");
  const isNulEnded = args.has("z");
  for (let records; (records = readStdinRecords(isNulEnded ? 0 : NEWLINE[0])).length > 0;) {
    const requests = isNulEnded ? records.map((record) => decodeBytes(Buffer.from(record))) : asLines(repo, records);
    repo.branch.refresh();
    report.isHeld = true;
    try {
      await answer(requests);
    } finally {
      if (repo.branch.hasChanges) await repo.branch.commit();
      report.isHeld = false;
      report.flush();
    }
  }
}

/** Requests as people save them. Bytes that are not UTF-8 are Windows-1252, unless a file has just that name. */
function asLines(repo: Repository, records: Uint8Array[]): string[] {
  if (detectEncoding(records[0]).encoding !== "bytes") {
    return splitLines(decodeText(Buffer.concat([...records.flatMap((record) => [record, NEWLINE]), readStdin()])));
  }
  return records.flatMap((record) => {
    const raw = decodeBytes(Buffer.from(record)).replace(/^\ufeff|\r$/g, "");
    if (!/[\r\udc80-\udcff]/u.test(raw)) return raw;
    const path = repo.top === undefined || raw.includes("\0") ? undefined : repo.fromTyped(raw);
    return path !== undefined && statInWorkTree(repo, path) ? raw : splitLines(decodeText(record));
  });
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

// Copying content from one store to another.
import { UserError } from "../../cli/errors.ts";
import { describeSize } from "../../match/size.ts";
import { Progress } from "../../text/progress.ts";
import { keySize } from "../keys/key.ts";
import { keyLocations } from "../logs/key_logs.ts";
import { repositoryLine } from "../logs/repositories.ts";
import { explainFailure, type Remote } from "../remotes/remotes.ts";
import type { Store } from "../remotes/store.ts";
import type { Report, Subject } from "../report.ts";
import type { Item } from "../select/item.ts";
import { BadContent, isContentOf, type Source } from "./content.ts";
import type { Session } from "./session.ts";

const JSON_PROGRESS_EVERY_MS = 200;

/** Copies content, by each way that the source has until one works. */
export async function send(session: Session, item: Item, from: Store, to: Store): Promise<void> {
  let failure: unknown;
  for (const source of from.sources(item.key)) {
    try {
      await startingOverOnce(() => to.put(item.key, metered(session, item, source)));
      return session.record(item.key, to.uuid, true);
    } catch (error) {
      explainFailure(from.name, error);
      failure = error;
    }
  }
  if (!(failure instanceof BadContent) || session.remoteOf(from)?.isWeb) throw failure;
  throw new UserError(
    `${failure.message}; check it with annex fsck${from === session.here ? "" : ` --from ${from.name}`}`,
  );
}

/** Gets content from the first remote that can give it, and returns that one's name. */
export async function fetch(session: Session, item: Item, among?: readonly Remote[]): Promise<string> {
  const holders = (await session.holders(item.key)).filter((remote) => among?.includes(remote) ?? true);
  const failures: string[] = [];
  for (const remote of holders) {
    try {
      await send(session, item, await remote.store(), session.here);
      return remote.name;
    } catch (error) {
      failures.push(explainFailure(remote.name, error));
    }
  }
  const { repo } = session;
  const others = keyLocations(repo, item.key).filter((uuid) =>
    uuid !== repo.uuid && !holders.some((r) => r.uuid === uuid)
  );
  if (others.length > 0) {
    failures.push(...session.strangers, "make one of these repositories available:");
    failures.push(...others.map((uuid) => `  ${repositoryLine(repo, uuid)}`));
  }
  throw new UserError(failures.join("\n") || "no other repository is known to have the content");
}

/** Whether a store's copy has the key's checksum. Unless the store can tell, the copy is read from it. */
export async function isIntact(session: Session, item: Item, store: Store): Promise<boolean> {
  const verdict = await store.verify?.(item.key);
  if (verdict !== undefined) return verdict;
  let failure: unknown;
  for (const source of store.sources(item.key)) {
    try {
      if (await isContentOf(item.key, metered(session, item, source))) return true;
    } catch (error) {
      explainFailure(store.name, error);
      if (!(error instanceof BadContent)) failure = error;
    }
  }
  if (failure) throw failure;
  return false;
}

/** Runs a transfer, and again if it failed in a way for which the part from an earlier try may be to blame. */
export async function startingOverOnce(transfer: () => Promise<void>): Promise<void> {
  try {
    await transfer();
  } catch (error) {
    if (!(error instanceof BadContent && error.wasResumed)) throw error;
    await transfer();
  }
}

/** A source that shows how much of it has been read. */
export function metered({ context: { args, report } }: Session, subject: Subject, source: Source): Source {
  const total = source.size ?? (subject.key === undefined ? undefined : keySize(subject.key));
  async function* read(offset: number): AsyncGenerator<Uint8Array> {
    const label = subject.file ?? subject.key ?? "";
    const bar = report.isQuiet || report.isJson ? undefined : new Progress(label, total, describeSize);
    const tell = args.has("json-progress") ? jsonProgress(report, subject, total) : undefined;
    bar?.advance(offset);
    try {
      for await (const chunk of source.read(offset)) {
        bar?.advance(chunk.length);
        tell?.(offset += chunk.length);
        yield chunk;
      }
    } finally {
      bar?.finish();
    }
  }
  return { size: source.size, read };
}

function jsonProgress(report: Report, { file, input, key }: Subject, total?: number): (bytes: number) => void {
  let toldAt = -Infinity;
  return (bytes) => {
    if (bytes !== total && performance.now() - toldAt < JSON_PROGRESS_EVERY_MS) return;
    toldAt = performance.now();
    report.json({
      "action": { command: report.command, file: file ?? null, input, key },
      "byte-progress": bytes,
      "percent-progress": total ? `${Number((100 * bytes / total).toFixed(2))}%` : undefined,
      "total-size": total,
    });
    report.flush();
  };
}

import { closeSync, openSync, readlinkSync, renameSync } from "node:fs";
import { writeAll } from "../../../platform/descriptors.ts";
import { counted } from "../../../text/numbers.ts";
import { decodeBytes, exact } from "../../git/bytes.ts";
import { stageFiles } from "../../git/staging.ts";
import { backendHash, isSecureBackend } from "../../keys/backends.ts";
import { keyBackend } from "../../keys/key.ts";
import { linkTarget, parsePointer } from "../../keys/pointer.ts";
import { isDeadKey, keyLocations, loggedLocations } from "../../logs/key_logs.ts";
import { describeRepository } from "../../logs/repositories.ts";
import { readLog } from "../../logs/top_logs.ts";
import { setWritable } from "../../objects.ts";
import { DiskStore } from "../../remotes/disk.ts";
import type { Store } from "../../remotes/store.ts";
import type { Outcome } from "../../report.ts";
import type { Item } from "../../select/item.ts";
import { requiredCopies } from "../../settings.ts";
import { hasForeignChecksum } from "../../transfer/content.ts";
import { hasRightSize } from "../../transfer/drop.ts";
import { isIntact } from "../../transfer/send.ts";
import { Session } from "../../transfer/session.ts";
import type { Context } from "../subcommand.ts";
import { forEachItem } from "./each_item.ts";

/** What the check of one item found: problems fail it, remarks do not. */
interface Findings {
  problems: string[];
  remarks: string[];
  wasHashed?: boolean;
}

/** `annex fsck`. */
export function fsck(context: Context): Promise<void> {
  const { repo, args } = context;
  return Session.run(context, async (session) => {
    const store = await session.storeNamed(args.value("from") ?? "here", "read");
    const demanding = [...readLog(repo, "required-content.log").keys()];
    for (const uuid of demanding) session.policy(uuid);
    const relinked: string[] = [];
    await forEachItem(session, async (item): Promise<Outcome> => {
      const findings: Findings = { problems: [], remarks: [] };
      await checkContent(session, item, store, findings);
      if (store === session.here && mendFile(session, item)) {
        relinked.push(item.path!);
        findings.remarks.push("fixed the link");
      }
      checkCopies(session, item, demanding, findings);
      const { problems, remarks, wasHashed } = findings;
      return {
        note: wasHashed ? "checksum..." : undefined,
        details: remarks.join("\n") || undefined,
        error: problems.join("\n") || undefined,
      };
    });
    stageFiles(repo.git, relinked);
  });
}

async function checkContent(session: Session, item: Item, store: Store, findings: Findings): Promise<void> {
  const { repo, context: { args } } = session;
  const { key } = item;
  const isLogged = loggedLocations(repo, key).includes(store.uuid);
  if (!await store.has(key)) {
    if (isLogged) findings.problems.push(`the content is missing from ${store.name}; fixed the location log`);
    return session.record(key, store.uuid, false);
  }
  findings.wasHashed = !args.has("fast") && backendHash(keyBackend(key)) !== undefined;
  if (args.has("fast") ? !hasRightSize(key, store) : !await isIntact(session, item, store)) {
    const place = await setAside(session, key, store);
    findings.problems.push(`bad content in ${store.name}${place ? `; moved to ${place}` : ""}`);
    return;
  }
  if (hasForeignChecksum(key)) findings.remarks.push(`opsbox cannot compute ${keyBackend(key)}; checked the size only`);
  if (repo.config.boolean("annex.securehashesonly") && !isSecureBackend(keyBackend(key))) {
    findings.problems.push(`annex.securehashesonly is set, and ${keyBackend(key)} is not a secure backend`);
  }
  if (!isLogged) findings.remarks.push("fixed the location log");
  session.record(key, store.uuid, true);
}

/** Damaged content may be all that is left, so it is kept: beside the store, or else here. */
async function setAside(session: Session, key: string, store: Store): Promise<string | undefined> {
  if (session.remoteOf(store)?.isReadOnly) return undefined;
  let saved: string | undefined;
  if (!(store instanceof DiskStore)) {
    const temporary = session.here.workspace.temporary();
    const fd = openSync(temporary, "wx");
    try {
      for await (const chunk of store.sources(key)[0].read(0)) writeAll(fd, chunk);
    } finally {
      closeSync(fd);
    }
    renameSync(temporary, exact(saved = session.here.badPath(key)));
  }
  const place = await store.setAside(key);
  session.record(key, store.uuid, false);
  return place ?? saved;
}

/** Protects the content, fills pointer files and corrects the link. Says whether the link changed. */
function mendFile({ repo, here }: Session, { key, path, branch }: Item): boolean {
  const object = here.locate(key);
  if (object && !repo.config.boolean("annex.thin")) setWritable(object, false);
  here.fill(key);
  const seen = path === undefined || branch !== undefined ? undefined : here.files.inspect(path);
  if (!seen?.isSymbolicLink()) return false;
  const target = decodeBytes(readlinkSync(exact(repo.absolute(path!)), "buffer"));
  if (parsePointer(target) !== key || target === linkTarget(path!, key)) return false;
  here.files.writeLink(path!, seen, key);
  return true;
}

function checkCopies(session: Session, item: Item, demanding: string[], { problems, remarks }: Findings): void {
  const { repo } = session;
  if (isDeadKey(repo, item.key)) return void remarks.push("this key is dead");
  const all = keyLocations(repo, item.key);
  const [found, needed] = [session.reliableLocations(item.key).length, requiredCopies(repo, "numcopies", item.path)];
  if (all.length === 0) problems.push("no known copies exist");
  else if (found < needed) {
    const trustworthy = counted(needed, "trustworthy copy", "trustworthy copies");
    problems.push(`only ${found} of ${trustworthy} can be found; back it up with annex copy`);
  }
  for (const uuid of demanding.filter((each) => !all.includes(each) && session.policy(each).requires(item))) {
    problems.push(`it is required content of ${describeRepository(repo, uuid) || uuid}, which lacks it`);
  }
}

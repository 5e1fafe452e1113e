import { readFileSync, type Stats } from "node:fs";
import { warn } from "../../cli/output.ts";
import type { FieldChange } from "../../match/field_changes.ts";
import { hashFile } from "../../store/hash_file.ts";
import { Progress } from "../../text/progress.ts";
import { describeSize } from "../../match/size.ts";
import { formatTimestamp } from "../../text/time.ts";
import type { Context } from "../commands/subcommand.ts";
import { decodeBytes, exact } from "../git/bytes.ts";
import { writeBlobs } from "../git/import.ts";
import { FILE_MODE } from "../git/objects.ts";
import { stageEntries, stageFiles } from "../git/staging.ts";
import { backendHash, keyOfFile, matchesKey } from "../keys/backends.ts";
import { keyBackend, keySize } from "../keys/key.ts";
import { formatPointer, linkTarget, MAX_POINTER_BYTES, parsePointer } from "../keys/pointer.ts";
import { prefetchLogs, setLocation } from "../logs/key_logs.ts";
import { changeMetadata, copyMetadata } from "../metadata/fields.ts";
import { hasObject } from "../objects.ts";
import type { Outcome } from "../report.ts";
import { linkInWorkTree, statInWorkTree } from "../select/operands.ts";
import type { Addable } from "./candidates.ts";
import { Ingester } from "./ingest.ts";
import { AddPolicy } from "./policy.ts";

interface Annexed extends Addable {
  key: string;
  /** The mode of its pointer, when it is unlocked. */
  pointerMode?: string;
  isPresent: boolean;
  /** Of a file whose content was just stored. */
  modified?: Date;
}

const SMALL_NOTE = "non-large file; adding content to git repository";

/** Adds files one by one, and then records them all at once. */
export class Adder {
  private readonly policy: AddPolicy;
  private ingester?: Ingester;
  private annexed: Annexed[] = [];
  private plain: string[] = [];

  constructor(private readonly context: Context) {
    this.policy = new AddPolicy(context.repo, context.args);
  }

  /** Says what became of a file; undefined when there was nothing to do. */
  add(file: Addable): Outcome | undefined {
    const { repo, args } = this.context;
    const stats = statInWorkTree(repo, file.path);
    if (!stats?.isFile() && !stats?.isSymbolicLink()) return undefined;
    const full = repo.absolute(file.path);
    const pointed = stats.isFile() ? keyInPointerFile(full, stats) : undefined;
    if (file.isSettled && file.oldKey && stats.isFile()) {
      if (pointed ? pointed === file.oldKey : holdsKey(full, stats, file.oldKey)) return undefined;
    }
    const isSmall = stats.isFile() && !pointed && !this.policy.isLarge(file.path);
    if (isSmall && repo.config.boolean("annex.addsmallfiles") === false && !args.has("force-small")) return undefined;
    if (args.has("dry-run")) return isSmall ? { note: SMALL_NOTE } : {};
    if (stats.isSymbolicLink()) return this.addLink(file);
    if (pointed) return this.remember({ ...file, key: pointed, pointerMode: modeOf(stats), isPresent: false });
    if (!isSmall) return this.addContent(file, stats);
    this.plain.push(file.path);
    return { note: args.has("force-small") ? "adding content to git repository" : SMALL_NOTE };
  }

  /** Records the added files in the branch and then stages them, so that a run that is killed can be repeated. */
  async record(): Promise<void> {
    const { repo, report } = this.context;
    const { annexed, plain } = this;
    [this.annexed, this.plain] = [[], []];
    this.writeLogs(annexed);
    if (repo.branch.hasChanges) await repo.branch.commit();
    const links = annexed.filter(({ pointerMode }) => !pointerMode);
    const pointers = annexed.filter(({ pointerMode }) => pointerMode);
    // Staging would write each link as a loose object, unless it finds it in a pack.
    const texts = [...pointers.map(({ key }) => formatPointer(key)), ...links.map((l) => linkTarget(l.path, l.key))];
    const oids = writeBlobs(repo.git, texts);
    stageEntries(repo.git, pointers.map(({ path, pointerMode }, at) => ({ path, mode: pointerMode!, oid: oids[at] })));
    stageFiles(repo.git, [...links.map(({ path }) => path), ...plain]);
    report.wasRecorded ||= annexed.length + plain.length > 0;
  }

  private addContent(file: Addable, stats: Stats): Outcome {
    const { repo, report } = this.context;
    const isUnlocked = this.policy.staysUnlocked(file.path);
    const progress = report.isQuiet ? undefined : new Progress(repo.shown(file.path), stats.size, describeSize);
    const key = keyOfFile(repo.absolute(file.path), this.policy.keySource(file.path), (n) => progress?.advance(n));
    (this.ingester ??= new Ingester(repo)).store(file.path, stats, key, isUnlocked);
    const pointerMode = isUnlocked ? modeOf(stats) : undefined;
    return this.remember({ ...file, key, pointerMode, isPresent: true, modified: stats.mtime });
  }

  /** A link into the annex was moved, or left by an interrupted run. */
  private addLink(file: Addable): Outcome {
    const { repo } = this.context;
    const target = linkInWorkTree(repo, file.path) ?? "";
    const key = parsePointer(target);
    if (!key) {
      this.plain.push(file.path);
      return {};
    }
    if (target !== linkTarget(file.path, key)) (this.ingester ??= new Ingester(repo)).replaceWithLink(file.path, key);
    return this.remember({ ...file, key, isPresent: hasObject(repo, key) });
  }

  private remember(file: Annexed): Outcome {
    this.annexed.push(file);
    return { json: { key: file.key } };
  }

  private writeLogs(annexed: readonly Annexed[]): void {
    const { repo, report } = this.context;
    const present = annexed.filter(({ isPresent }) => isPresent);
    const addsDates = repo.config.boolean("annex.genmetadata");
    const described = present.filter(({ oldKey }) => oldKey || addsDates);
    prefetchLogs(repo, present.map(({ key }) => key), "location");
    prefetchLogs(repo, described.flatMap(({ key, oldKey }) => [key, oldKey ?? key]), "metadata");
    for (const { key } of present) setLocation(repo, key, repo.uuid, "present");
    for (const { key, oldKey, path, modified } of described) {
      if (oldKey && copyMetadata(repo, oldKey, key) && !report.isQuiet) {
        warn(`${repo.shown(path)} keeps the metadata of its last version; 'metadata --remove-all' removes it`);
      }
      if (addsDates && modified) changeMetadata(repo, key, dateFields(modified));
    }
  }
}

function keyInPointerFile(path: string, { size }: Stats): string | undefined {
  const shortest = "/annex/objects/X--x".length;
  return size >= shortest && size <= MAX_POINTER_BYTES
    ? parsePointer(decodeBytes(readFileSync(exact(path))))
    : undefined;
}

function holdsKey(path: string, { size }: Stats, key: string): boolean {
  const hash = (keySize(key) ?? size) === size && backendHash(keyBackend(key));
  return hash ? matchesKey(key, hashFile(exact(path), hash), hash.digest("hex")) : false;
}

function modeOf({ mode }: Stats): string {
  return mode & 0o100 ? "100755" : FILE_MODE;
}

function dateFields(time: Date): FieldChange[] {
  const parts = formatTimestamp(time).split(/[- ]/);
  return ["year", "month", "day"].map((field, at) => ({ field, operator: "=", value: String(Number(parts[at])) }));
}

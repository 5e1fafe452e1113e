import type { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { AddPolicy } from "../add/policy.ts";
import { encodeBytes, exact } from "../git/bytes.ts";
import type { Entry } from "../git/objects.ts";
import { listStaged } from "../git/staging.ts";
import { readKeys } from "../index/pointers.ts";
import { backendHash, hashKey, keyOfFile } from "../keys/backends.ts";
import { keyBackend, keySize } from "../keys/key.ts";
import { formatPointer } from "../keys/pointer.ts";
import { prefetchLogs, setLocation } from "../logs/key_logs.ts";
import { copyMetadata } from "../metadata/fields.ts";
import { findObject, hasObject, installObject } from "../objects.ts";
import type { Repository } from "../repository.ts";
import { hasChecksumOf, readChunksSync } from "../transfer/content.ts";
import { Spool } from "./spool.ts";

/** Takes the converted content. */
export type Reply = (chunks: Iterable<Uint8Array>) => void;

// git keeps all of a filter's answer in memory, so larger content is left to `smudge --update`.
const LARGEST_SMUDGE = 64 << 20;
// For so many files a process each is cheaper than asking about the whole work tree.
const FEW_FILES = 4;

/** Converts between what the work tree has for a file and what git stores. */
export class Filter {
  private readonly policy: AddPolicy;
  private readonly added: { key: string; oldKey?: string }[] = [];
  private staged?: Map<string, Entry>;
  private allKeys?: Map<string, string>;
  private deletedKeys?: string[];
  private cleaned = 0;

  constructor(private readonly repo: Repository) {
    this.policy = new AddPolicy(repo);
  }

  /** Gives the content for a pointer, if it is here. */
  smudge(_path: string, input: Iterable<Buffer>, reply: Reply): void {
    this.withSpool((spool) => {
      spool.fill(input);
      const key = spool.pointer();
      const object = key && findObject(this.repo, key);
      reply(object && statSync(exact(object)).size <= LARGEST_SMUDGE ? readChunksSync(object) : spool.chunks());
    });
  }

  /** Gives the pointer for a file that belongs in the annex, and stores its content. */
  clean(path: string, input: Iterable<Buffer>, reply: Reply): void {
    const oldKey = this.stagedKey(path);
    this.withSpool((spool) => {
      const isUnchanged = spool.fill(input, oldKey && this.ownObject(oldKey));
      const key = isUnchanged ? oldKey : spool.pointer() ? undefined : this.annex(path, spool, oldKey);
      reply(key ? [encodeBytes(formatPointer(key))] : spool.chunks());
    });
  }

  /** Records what was stored. */
  async finish(): Promise<void> {
    const { repo, added } = this;
    if (added.length === 0) return;
    repo.branch.refresh();
    prefetchLogs(repo, added.map(({ key }) => key), "location");
    prefetchLogs(repo, added.flatMap(({ key, oldKey }) => oldKey ? [key, oldKey] : []), "metadata");
    for (const { key, oldKey } of added) {
      setLocation(repo, key, repo.uuid, "present");
      if (oldKey && oldKey !== key) copyMetadata(repo, oldKey, key);
    }
    if (repo.branch.hasChanges) await repo.branch.commit();
  }

  private annex(path: string, spool: Spool, oldKey?: string): string | undefined {
    if (!this.repo.isInitialized) return undefined;
    const known = (oldKey ? [oldKey] : this.stagedEntry(path) ? [] : this.keysOfDeletedFiles())
      .find((key) => this.holds(spool, key));
    if (!known && !this.isLarge(path, spool, oldKey !== undefined)) return undefined;
    const key = known ?? this.newKey(path, spool);
    if (!hasObject(this.repo, key)) installObject(this.repo, key, spool.toFile());
    this.added.push({ key, oldKey });
    return key;
  }

  /** Unlike `annex add`, `git add` annexes a new file only when `annex.largefiles` says so. */
  private isLarge(path: string, spool: Spool, wasAnnexed: boolean): boolean {
    const { repo, policy } = this;
    if (repo.config.boolean("annex.gitaddtoannex") === false || policy.isExcludedDotfile(path)) return wasAnnexed;
    if (!policy.largeFilesExpression(path)) return wasAnnexed;
    return policy.isLarge(path) && !this.isStagedAsItIs(path, spool);
  }

  /** A file that git already has must not turn into a pointer because its time changed. */
  private isStagedAsItIs(path: string, spool: Spool): boolean {
    const oid = this.stagedEntry(path)?.oid;
    if (!oid) return false;
    const hash = createHash(oid.length === 40 ? "sha1" : "sha256").update(`blob ${spool.size}\0`);
    for (const chunk of spool.chunks()) hash.update(chunk);
    return hash.digest("hex") === oid;
  }

  private holds(spool: Spool, key: string): boolean {
    if ((keySize(key) ?? spool.size) !== spool.size) return false;
    if (backendHash(keyBackend(key))) return hasChecksumOf(key, spool.chunks());
    const object = this.ownObject(key);
    return object !== undefined && this.withSpool((other) => other.fill(spool.chunks(), object));
  }

  /** A key's content, unless it has another name through which it may have been edited, as with annex.thin. */
  private ownObject(key: string): string | undefined {
    const object = findObject(this.repo, key);
    return object && statSync(exact(object)).nlink === 1 ? object : undefined;
  }

  private newKey(path: string, spool: Spool): string {
    const source = this.policy.keySource(path);
    const hash = backendHash(source.backend);
    if (!hash) return keyOfFile(this.repo.absolute(path), source);
    for (const chunk of spool.chunks()) hash.update(chunk);
    return hashKey(source, spool.size, hash.digest("hex"));
  }

  private stagedEntry(path: string): Entry | undefined {
    return (this.staged ??= new Map(listStaged(this.repo.git).map((entry) => [entry.path, entry]))).get(path);
  }

  /** The key of the annexed file that is staged at a path, if one is. */
  private stagedKey(path: string): string | undefined {
    const { git, attributes } = this.repo;
    const entry = this.stagedEntry(path);
    if (this.cleaned++ === FEW_FILES) {
      this.allKeys = readKeys(git, [...this.staged!.values()]);
      attributes.expect(git.records(["ls-files", "-z", "--cached", "--others", "--exclude-standard"]));
    }
    return entry && ((this.allKeys ?? readKeys(git, [entry])).get(entry.oid) || undefined);
  }

  /** A new file with the content of one of these was moved. */
  private keysOfDeletedFiles(): string[] {
    const { git } = this.repo;
    const deleted = () => git.records(["ls-files", "-z", "--deleted"]).flatMap((path) => this.stagedEntry(path) ?? []);
    return this.deletedKeys ??= [...readKeys(git, deleted()).values()].filter(Boolean);
  }

  private withSpool<T>(action: (spool: Spool) => T): T {
    const spool = new Spool(this.repo);
    try {
      return action(spool);
    } finally {
      spool.discard();
    }
  }
}

import { loggedLocations, prefetchLogs, setLocation } from "../logs/key_logs.ts";
import { annexFolder, findObject, installObject, removeObject } from "../objects.ts";
import type { Report } from "../report.ts";
import type { Repository } from "../repository.ts";
import { checkKey, type Source } from "../transfer/content.ts";
import { admissionOf } from "../transfer/receive.ts";
import { UnlockedFiles } from "../unlocked/files.ts";
import { DiskStore } from "./disk.ts";

/** The content of a git repository on this machine, with its location log and its unlocked files kept in step. */
export class RepositoryStore extends DiskStore {
  readonly files: UnlockedFiles;
  /** Spares each of many files with one key a look at all the others. */
  private readonly filled = new Set<string>();

  constructor(readonly repo: Repository, name = "here", isForced = false) {
    super(name, repo.uuid, `${repo.annexDir}/opsbox`, admissionOf(repo.config, isForced));
    this.files = new UnlockedFiles(repo, this.workspace, this.admission);
    this.recover();
  }

  override locate(key: string): string | undefined {
    return findObject(this.repo, checkKey(key));
  }

  override install(key: string, path: string): void {
    this.recheck(key);
    this.filled.delete(key);
    installObject(this.repo, key, path);
  }

  override async put(key: string, source: Source): Promise<void> {
    await super.put(key, source);
    this.fill(key);
  }

  /** Gives a key's content to those of its unlocked files that hold the pointer. */
  fill(key: string): void {
    const object = !this.filled.has(key) && this.files.byKey().has(key) && this.locate(key);
    if (!object) return;
    for (const [path, seen] of this.files.pointersTo(key)) {
      this.recheck(key);
      this.files.writeContent(path, seen, object);
    }
    this.filled.add(key);
  }

  /** The same for every key, with each failure reported. */
  async fillAll(report: Report): Promise<void> {
    for (const [key, [path]] of this.files.byKey()) {
      await report.attempt({ key, file: this.repo.shown(path) }, () => void this.fill(key));
    }
  }

  /** Has the next `flush` record whether a key's content is here by then. */
  recheck(key: string): void {
    this.workspace.note({ key, uuid: this.uuid, isPresent: true });
  }

  /** Commits the noted locations. Says whether the branch moved. */
  async flush(): Promise<boolean> {
    const { repo } = this;
    let hasMoved = false;
    await this.workspace.settleNotes(async (notes) => {
      this.files.restage(new Set(notes.filter(({ uuid }) => uuid === this.uuid).map(({ key }) => key)));
      prefetchLogs(repo, notes.map(({ key }) => key), "location");
      for (const { key, uuid, isPresent } of notes) {
        if (uuid === this.uuid ? findObject(repo, key) : isPresent) setLocation(repo, key, uuid, "present");
        else if (loggedLocations(repo, key).includes(uuid)) setLocation(repo, key, uuid, "absent");
      }
      if (repo.branch.hasChanges) hasMoved = await repo.branch.commit();
    });
    return hasMoved;
  }

  override async close(): Promise<void> {
    try {
      await this.flush();
    } finally {
      await super.close();
    }
  }

  protected override takeOut(key: string, destination: string): void {
    this.recheck(key);
    removeObject(this.repo, key, destination);
  }

  protected override dropped(key: string, path: string): void {
    this.files.empty(key, path);
  }

  protected override folderFor(purpose: "tmp" | "bad"): string {
    return annexFolder(this.repo, purpose);
  }
}

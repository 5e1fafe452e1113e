import { statSync } from "node:fs";
import { UserError } from "../../cli/errors.ts";
import { ignoring } from "../../platform/errno.ts";
import { isFolder } from "../../store/file_facts.ts";
import { ensureDir } from "../../store/files.ts";
import { exact } from "../git/bytes.ts";
import { hashDirLower, hashDirMixed } from "../keys/hash_dirs.ts";
import { keyToFileName } from "../keys/key.ts";
import { moveIntoPlace, moveOutOfPlace } from "../objects.ts";
import { checkKey } from "../transfer/content.ts";
import type { Admission } from "../transfer/receive.ts";
import { DiskStore } from "./disk.ts";

/** What keeps opsbox from using a special remote with these settings, if anything does. */
export function unsupportedSetting(settings: ReadonlyMap<string, string>): string | undefined {
  if (settings.get("type") !== "directory") return `type=${settings.get("type") ?? "unknown"}`;
  const harmless = { encryption: "none", chunk: "0", chunksize: "0", exporttree: "no", importtree: "no" };
  const found = Object.entries(harmless).find(([name, value]) => (settings.get(name) || value) !== value);
  return found && `${found[0]}=${settings.get(found[0])}`;
}

/** The unencrypted `directory` special remote. */
export class DirectoryStore extends DiskStore {
  constructor(name: string, uuid: string, private readonly root: string, admission: Admission) {
    super(name, uuid, `${root}/tmp/opsbox`, admission);
    // A drive that is not mounted must not be taken for an empty one.
    if (!isFolder(root)) throw new UserError(`${root} is not accessible`);
    this.recover();
  }

  override locate(key: string): string | undefined {
    return [hashDirLower, hashDirMixed].map((hashDir) => this.pathIn(hashDir(key), key)).find((path) =>
      ignoring(["ENOTDIR", "ENAMETOOLONG"], () => statSync(exact(path), { throwIfNoEntry: false }))
    );
  }

  override install(key: string, path: string): void {
    moveIntoPlace(path, this.pathIn(hashDirLower(key), key));
  }

  protected override takeOut(key: string, destination: string): void {
    const path = this.locate(key);
    if (path) moveOutOfPlace(path, destination);
  }

  protected override folderFor(purpose: "tmp" | "bad"): string {
    const folder = `${this.root}/tmp/opsbox/${purpose}`;
    ensureDir(folder);
    return folder;
  }

  private pathIn(hashDir: string, key: string): string {
    const name = keyToFileName(checkKey(key));
    return `${this.root}/${hashDir}${name}/${name}`;
  }
}

import { existsSync } from "node:fs";
import { basename, dirname, join } from "@std/path";
import { isExpected } from "../../cli/errors.ts";
import { ignoring } from "../../platform/errno.ts";
import { isFolder } from "../../store/file_facts.ts";
import { listDir } from "../../store/files.ts";
import { statedChecksum } from "../record/identification.ts";
import { readRecordFile } from "./record_file.ts";

const SUFFIX = ".meta";

/** Whether a path names a sidecar. */
export function isSidecar(path: string): boolean {
  return /[^\\/]\.meta$/i.test(path);
}

/** The path of the document that a sidecar is named after. */
export function documentOf(sidecar: string): string {
  const folder = dirname(sidecar);
  return join(basename(folder) === SUFFIX ? dirname(folder) : folder, basename(sidecar).slice(0, -SUFFIX.length));
}

/** The sidecars in a folder and in its `.meta` folder. */
export function sidecarsIn(folder: string): string[] {
  return [join(folder, SUFFIX), folder].flatMap((place) =>
    (ignoring(["ENOENT", "ENOTDIR", "EACCES"], () => listDir(place)) ?? [])
      .filter((entry) => isSidecar(entry.name) && !entry.isDirectory() && !entry.name.startsWith("._"))
      .map(({ name }) => join(place, name))
  );
}

/** Finds the sidecars of documents, looking at each folder once. */
export class SidecarFinder {
  private readonly hasSubfolder = new Map<string, boolean>();
  private readonly orphans = new Map<string, Map<string, string[]>>();

  /** Where a document's sidecar belongs, then where else one may lie. */
  placesFor(document: string): string[] {
    const folder = dirname(document);
    if (!this.hasSubfolder.has(folder)) {
      this.hasSubfolder.set(folder, isFolder(join(folder, SUFFIX)));
    }
    const beside = document + SUFFIX;
    return this.hasSubfolder.get(folder) ? [join(folder, SUFFIX, basename(beside)), beside] : [beside];
  }

  /** The sidecars in a document's folder that state its checksum and whose own document is gone. */
  orphansFor(document: string, checksum: string): string[] {
    const folder = dirname(document);
    if (!this.orphans.has(folder)) {
      const byChecksum = new Map<string, string[]>();
      for (const path of sidecarsIn(folder).filter((sidecar) => !existsSync(documentOf(sidecar)))) {
        const stated = checksumIn(path);
        if (stated) byChecksum.set(stated, [...byChecksum.get(stated) ?? [], path]);
      }
      this.orphans.set(folder, byChecksum);
    }
    return this.orphans.get(folder)!.get(checksum) ?? [];
  }
}

function checksumIn(sidecar: string): string | undefined {
  try {
    return statedChecksum(readRecordFile(sidecar) ?? []);
  } catch (error) {
    // Other programs have `.meta` files too, and nobody asked about this one.
    if (!isExpected(error)) throw error;
  }
}

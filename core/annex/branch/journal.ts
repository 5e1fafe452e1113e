import { readdirSync, readFileSync } from "node:fs";
import { unlessMissing } from "../../platform/errno.ts";
import { decodeBytes } from "../git/bytes.ts";

/** Changes that git-annex has not committed yet. They are read and left in place, because its lock cannot be taken. */
export class Journal {
  private readonly names = new Map<string, string>();

  constructor(private readonly folder: string) {
    for (const name of unlessMissing(() => readdirSync(folder)) ?? []) {
      this.names.set(name.replace(/__?/g, (mark) => mark === "_" ? "/" : "_"), name);
    }
  }

  get isEmpty(): boolean {
    return this.names.size === 0;
  }

  /** The files of the branch that it has a version of. */
  paths(): string[] {
    return [...this.names.keys()];
  }

  read(path: string): string {
    const name = this.names.get(path);
    if (name === undefined) return "";
    const text = unlessMissing(() => decodeBytes(readFileSync(`${this.folder}/${name}`))) ?? "";
    // git-annex appends to these files, so a last line without its end is still being written.
    return text.slice(0, text.lastIndexOf("\n") + 1);
  }
}

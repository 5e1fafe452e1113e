import { realpathSync, statSync } from "node:fs";
import { isAbsolute, join, SEPARATOR } from "@std/path";
import { UserError } from "../../cli/errors.ts";

/** The part of the file system that a query is about: one folder, or everything. */
export class Scope {
  private readonly prefix: string;
  private readonly shownPrefix: string;

  constructor(private readonly folder: string | undefined) {
    if (folder !== undefined && !statSync(folder).isDirectory()) throw new UserError(`${folder}: not a folder`);
    this.prefix = join(realpathSync(folder ?? "."), SEPARATOR);
    const typed = join(folder ?? ".", SEPARATOR);
    this.shownPrefix = typed === `.${SEPARATOR}` ? "" : typed;
  }

  has(path: string): boolean {
    return this.folder === undefined ? isAbsolute(path) : path.startsWith(this.prefix);
  }

  /** A path as it is printed: from the folder as that was typed, or from the current one, or else whole. */
  shown(path: string): string {
    return path.startsWith(this.prefix) ? this.shownPrefix + path.slice(this.prefix.length) : path;
  }
}

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { Catalog } from "../../core/catalog/catalog.ts";
import { Messages } from "../../core/catalog/messages.ts";
import { parseRecord } from "../../core/catalog/record/syntax.ts";
import { readSettings } from "../../core/catalog/settings.ts";
import { OPSBOX, run, start } from "./program.ts";
import { tempFolder, writeFiles } from "./temp.ts";

export const sha256 = (content) => createHash("sha256").update(content).digest("hex");

/** A record whose `GENERAL` has these lines. */
export const general = (...lines) => parseRecord(`[GENERAL]\n${lines.join("\n")}`, "test.meta");

/** A web page, as the simplest document with a title and an author. */
export const page = (title, author = "") =>
  `<!DOCTYPE html><title>${title}</title><meta name="author" content="${author}">`;

/** Keeps what a catalog would tell the user. */
class KeptMessages extends Messages {
  said = [];
  inform = (text) => this.said.push(text);
  remark = this.inform;
  warn = this.inform;
  fail = (text) => {
    this.hasFailed = true;
    this.said.push(text);
  };
}

/** A folder of documents and a home with these files, and the ways to work on them. */
export function library(files = {}, homeFiles = {}) {
  const root = tempFolder();
  const [folder, home] = ["documents", "home"].map((name) => join(root, name));
  mkdirSync(folder);
  writeFiles(folder, files);
  writeFiles(home, homeFiles);
  const database = join(home, "var", "db", "metadata");
  const messages = new KeptMessages();
  const path = (name) => join(folder, name);
  const read = (name) => readFileSync(path(name), "utf8");
  const options = (more = {}) => ({
    cwd: folder,
    ...more,
    env: { OPSBOX_HOME: home, DISPLAY: "", WAYLAND_DISPLAY: "", VISUAL: "", EDITOR: "false", ...more.env },
  });
  return {
    root,
    folder,
    home,
    database,
    messages,
    path,
    read,
    options,
    write: (name, content) => writeFiles(folder, { [name]: content }),
    /** Gives a field of a sidecar another value, as someone with an editor would. */
    type: (name, field, value) =>
      writeFileSync(path(name), read(name).replace(new RegExp(`^${field} *:.*`, "m"), () => `${field}: ${value}`)),
    exported: (suffix) => readFileSync(join(database, `metadata-1.${suffix}`), "utf8"),
    metadata: (args, more) => run([OPSBOX, "metadata", ...args], options(more)),
    startMetadata: (args, more) => start([OPSBOX, "metadata", ...args], options(more)),
    bibliography: (args, more) => run([OPSBOX, "bibliography", ...args], options(more)),
    /** Runs `action` on a catalog in this process, as one call of the command would. */
    async withCatalog(action) {
      const catalog = new Catalog(readSettings(home), messages);
      try {
        return await action(catalog);
      } finally {
        catalog.close();
      }
    },
    async visit(name, change) {
      return (await this.withCatalog((catalog) => catalog.visit(path(name), change))).record;
    },
  };
}

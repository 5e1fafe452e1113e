import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "@std/path";
import { type Config, readConfig } from "../../cli/config.ts";
import { UserError } from "../../cli/errors.ts";
import { readTextFile } from "../../text/decode.ts";

/** What `bibliography.cfg` decides for one page. */
export interface PageSettings {
  folder: string;
  title: string;
  subtitle: string;
  abstract: string;
  /** The text of the user's style sheet. */
  style: string;
  outfile: string;
  /** Globs for the sidecars or their documents, from `folder`. */
  included: string[];
  excluded: string[];
  referencesOnly: boolean;
}

const FILE_NAME = "bibliography.cfg";
const KEYS = ["TITLE", "SUBTITLE", "ABSTRACT", "STYLE", "OUTFILE", "METAFILES", "EXCLUDES", "FILTER"];

/** The settings for a folder or for a configuration file. What that leaves open comes from the home's `etc/`. */
export function readPageSettings(operand: string, home: string): PageSettings {
  const isFolder = statSync(operand).isDirectory();
  if (!isFolder && !/\.cfg$/i.test(operand)) throw new UserError(`${operand} is neither a folder nor a .cfg file`);
  const folder = isFolder ? operand : dirname(operand);
  const configs = [isFolder ? join(folder, FILE_NAME) : operand, join(home, "etc", FILE_NAME)]
    .map((path) => readConfig(path, KEYS));
  const deciding = (key: string): Config => configs.find((config) => config.text(key)) ?? configs[0];
  const text = (key: string): string => deciding(key).text(key) ?? "";
  // A folder may come from anyone, so its configuration cannot have just any file overwritten or published.
  const outfile = text("OUTFILE") || "_BIBLIOGRAPHY.html";
  if (!/\.html?$/i.test(outfile)) throw new UserError(`${deciding("OUTFILE").path}: OUTFILE must end in .html`);
  return {
    folder,
    title: text("TITLE") || "Bibliography",
    subtitle: text("SUBTITLE") || (text("TITLE") ? "" : basename(resolve(folder))),
    abstract: text("ABSTRACT"),
    style: text("STYLE") && readStyle(text("STYLE"), deciding("STYLE").path, home),
    outfile: resolve(folder, outfile),
    included: globsIn(text("METAFILES") || "*"),
    excluded: globsIn(text("EXCLUDES")),
    referencesOnly: deciding("FILTER").choice("FILTER", ["bib", "bibref"]) === "bibref",
  };
}

function readStyle(name: string, config: string, home: string): string {
  const file = /\.css$/i.test(name) ? name : `${name}.css`;
  const path = [dirname(config), join(home, "etc"), join(home, "lib")].map((folder) => resolve(folder, file)).find(
    existsSync,
  );
  if (path) return readTextFile(path);
  if (name.toLowerCase() === "default") return "";
  throw new UserError(`${config}: STYLE names ${file}, which is neither beside this file nor in ${join(home, "etc")}`);
}

/** Globs stand between semicolons or commas, or between blanks if there are none of those. */
function globsIn(list: string): string[] {
  return list.split(/[;,]/.test(list) ? /[;,]/ : /\s+/).map((glob) => glob.trim().replaceAll("\\", "/")).filter(
    Boolean,
  );
}

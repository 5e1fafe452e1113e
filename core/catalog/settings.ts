import { join, resolve } from "@std/path";
import { readConfig } from "../cli/config.ts";
import { findHome } from "../cli/home.ts";

/** What `etc/metadata.cfg` decides. */
export interface Settings {
  home: string;
  databaseDir: string;
  /** Whether the text of PDF files is left unread. */
  fastPdf: boolean;
  hideSidecars: boolean;
  writeSidecars: boolean;
  csvSeparator: string;
}

const KEYS = ["DATABASEDIR", "FASTPDFRESOLUTION", "HIDEMETAFILE", "WRITEMETAFILE", "CSVSEPARATOR"];

/** Reads the settings of a home. */
export function readSettings(home: string = findHome("metadata", "bibliography")): Settings {
  const config = readConfig(join(home, "etc", "metadata.cfg"), KEYS);
  return {
    home,
    databaseDir: resolve(home, config.text("DATABASEDIR") ?? join("var", "db", "metadata")),
    fastPdf: config.boolean("FASTPDFRESOLUTION") ?? false,
    hideSidecars: config.boolean("HIDEMETAFILE") ?? false,
    writeSidecars: config.boolean("WRITEMETAFILE") ?? true,
    csvSeparator: config.choice("CSVSEPARATOR", [";", ","]) ?? ";",
  };
}

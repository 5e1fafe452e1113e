import { accessSync, constants, existsSync } from "node:fs";
import { basename, join } from "@std/path";
import { causeOf } from "../cli/errors.ts";
import { findHome } from "../cli/home.ts";
import { VERSION } from "../cli/suite.ts";
import { hasCode } from "../platform/errno.ts";
import { invokedPath, programWords } from "../platform/invocation.ts";
import { findProgram, PROGRAMS } from "../platform/programs.ts";
import { formatTable } from "../text/table.ts";
import { printable } from "../text/terminal.ts";
import { isSameFile } from "./installed_file.ts";
import type { Suite } from "./suite.ts";

/** What `opsbox doctor` finds. */
export interface Diagnosis {
  version: string;
  program: string;
  home: { path: string; chosenBy: string; state: string };
  configuration: { path: string; state: string; readBy: string[] }[];
  programs: { name: string; path: string | null; neededBy: string }[];
}

/** Looks at this machine as the commands would. It changes nothing. */
export function examine(suite: Suite): Diagnosis {
  const home = findHome();
  const isTree = isSameFile(home, join(invokedPath(), "..", "..")) && existsSync(join(home, "etc", "edrc.cfg"));
  const chosenBy = process.env.OPSBOX_HOME ? "OPSBOX_HOME" : isTree ? "its etc/edrc.cfg" : "default";
  return {
    version: VERSION,
    program: programWords().join(" "),
    home: { path: home, chosenBy, state: stateOf(home, constants.W_OK, "writable") },
    configuration: configurationFiles(suite),
    programs: Object.values(PROGRAMS).map(({ name, neededBy }) => ({
      name,
      path: findProgram(name) ?? null,
      neededBy,
    })),
  };
}

/** A command's own `.cfg` beside the program makes that tree its home, so each file is looked up by itself. */
function configurationFiles({ commands }: Suite): Diagnosis["configuration"] {
  const filesOf = (files = {}): string[] => JSON.stringify(files).match(/etc\/\w+\.cfg/g) ?? [];
  return [...new Set(commands.flatMap(({ files }) => filesOf(files)))].map((file) => {
    const readBy = commands.filter(({ files }) => filesOf(files).includes(file)).map(({ name }) => name);
    const path = join(findHome(basename(file, ".cfg"), ...readBy), file);
    return { path, state: stateOf(path, constants.R_OK, "found"), readBy };
  });
}

function stateOf(path: string, access: number, ifGranted: string): string {
  try {
    accessSync(path, access);
    return ifGranted;
  } catch (error) {
    return hasCode(error, "ENOENT") ? "absent" : causeOf(error);
  }
}

/** A diagnosis for reading. */
export function formatDiagnosis({ version, program, home, configuration, programs }: Diagnosis): string {
  const state = home.state === "absent" ? "created when first needed" : home.state;
  return [
    `opsbox ${version}: ${printable(program)}\nhome: ${printable(home.path)} (by ${home.chosenBy}; ${state})`,
    formatTable(
      ["CONFIGURATION", "STATE", "READ BY"],
      configuration.map(({ path, state, readBy }) => [path, state, readBy.join(", ")]),
    ),
    formatTable(
      ["OPTIONAL PROGRAM", "PATH", "NEEDED BY"],
      programs.map(({ name, path, neededBy }) => [name, path ?? "absent", neededBy]),
    ),
  ].join("\n\n");
}

import type { Arguments } from "../../cli/arguments.ts";
import { UsageError } from "../../cli/errors.ts";
import { readStdin } from "../../cli/input.ts";
import { info, print, printJson } from "../../cli/output.ts";
import { FILE_MATCHING_OPTIONS } from "../../match/options.ts";
import { counted } from "../../text/numbers.ts";
import { Catalog } from "../catalog.ts";
import { Messages } from "../messages.ts";
import { readSettings } from "../settings.ts";
import { changeMenu, showingProblems } from "./from_desktop.ts";
import type { Listing } from "./queries.ts";

const LOCKED_OUTPUT = 6;
const MATCHING = FILE_MATCHING_OPTIONS.map(({ long, short }) => long ?? short!);
const FOR_FILES = ["computed", "copy", "get", "set", "remove", "tag", "unset", "remove-all", "force"];

interface Mode {
  mostOperands: number;
  /** Those options that only some modes take. */
  options: readonly string[];
  /** May return an exit code. */
  run(catalog: Catalog, args: Arguments): Promise<number | void>;
}

const queries = () => import("./queries.ts");
const listing = (args: Arguments): Listing => args.has("json") ? "json" : args.has("print0") ? "print0" : "lines";
const menuEntry = { name: "metadata", summary: "Describe this document", takes: "file", opensMetaFiles: true } as const;

const MODES: Record<string, Mode> = {
  install: { mostOperands: 0, options: [], run: () => changeMenu(true, menuEntry) },
  uninstall: { mostOperands: 0, options: [], run: () => changeMenu(false, menuEntry) },
  export: { mostOperands: 0, options: [], run: exportRepository },
  import: { mostOperands: 0, options: [], run: importLibraries },
  batch: { mostOperands: 0, options: [], run: async (catalog) => (await import("./batch.ts")).runBatch(catalog) },
  find: {
    mostOperands: 1,
    options: [...MATCHING, "print0"],
    run: async (catalog, args) => (await queries()).find(catalog, args.operands[0], args.options, listing(args)),
  },
  duplicates: {
    mostOperands: 1,
    options: [...MATCHING, "print0"],
    run: async (catalog, args) => (await queries()).duplicates(catalog, args.operands[0], args.options, listing(args)),
  },
  search: {
    mostOperands: Infinity,
    options: ["print0"],
    run: async (catalog, args) =>
      (await queries()).search(catalog, [...args.values("search"), ...args.operands].join(" "), listing(args)),
  },
  reindex: { mostOperands: 0, options: [], run: async (catalog) => (await queries()).reindex(catalog) },
};

const FILES: Mode = {
  mostOperands: Infinity,
  options: FOR_FILES,
  run: async (catalog, args) => (await import("./records.ts")).handleFiles(catalog, args),
};

/** Does what a command line of `metadata` asks for, and returns the exit code. */
export async function runMetadata(args: Arguments): Promise<number> {
  if (args.has("hold-clipboard")) {
    const { holdClipboard } = await import("../../platform/desktop/x11_clipboard.ts");
    await holdClipboard(JSON.parse(new TextDecoder().decode(readStdin())), () => print("held"));
    return 0;
  }
  const mode = modeOf(args);
  const messages = new Messages();
  return showingProblems(args, messages, async () => {
    const catalog = new Catalog(readSettings(), messages);
    try {
      return await mode.run(catalog, args) ?? (messages.hasFailed ? 1 : 0);
    } finally {
      catalog.close();
    }
  });
}

function modeOf({ options, operands }: Arguments): Mode {
  const chosen = options.find(({ name }) => Object.hasOwn(MODES, name));
  const mode = chosen ? MODES[chosen.name] : FILES;
  const special = [...Object.keys(MODES), ...MATCHING, ...FOR_FILES, "print0"];
  const stray = options.find(({ name }) =>
    special.includes(name) && name !== chosen?.name && !mode.options.includes(name)
  );
  if (stray) {
    throw new UsageError(`${stray.spelling} ${chosen ? `does not go with ${chosen.spelling}` : "needs --find"}`);
  }
  if (operands.length <= mode.mostOperands) return mode;
  const hint = chosen!.spelling === "-u" ? "; to remove a tag, use --unset" : "";
  throw new UsageError(`${chosen!.spelling} has no use for '${operands[mode.mostOperands]}'${hint}`);
}

async function exportRepository(catalog: Catalog, args: Arguments): Promise<number | void> {
  const result = await (await import("../export/export.ts")).exportAll(catalog);
  if (args.has("json")) printJson(result);
  else result.written.forEach((path) => print(path));
  info(`exported ${counted(result.records, "record")}`);
  if (!args.has("non-interactive")) await (await import("../../platform/desktop/key_press.ts")).waitForKey();
  if (result.locked.length > 0) return LOCKED_OUTPUT;
}

async function importLibraries(catalog: Catalog, args: Arguments): Promise<void> {
  for (const path of args.values("import")) {
    const result = await (await import("../import/import.ts")).importLibrary(catalog, path);
    if (args.has("json")) printJson(result);
    const skipped = result.skipped.length > 0
      ? `; left out ${counted(result.skipped.length, "entry", "entries")} without a file`
      : "";
    info(`${path}: filled ${counted(result.files.length, "record")}${skipped}`);
  }
}

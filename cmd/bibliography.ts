import { changeMenu, DESKTOP_OPTIONS, showingProblems } from "../core/catalog/actions/from_desktop.ts";
import { Catalog } from "../core/catalog/catalog.ts";
import { Messages } from "../core/catalog/messages.ts";
import { collectReferences } from "../core/catalog/page/collect.ts";
import { bibliographyPage, mayReplace } from "../core/catalog/page/page.ts";
import { readPageSettings } from "../core/catalog/page/page_settings.ts";
import { readSettings } from "../core/catalog/settings.ts";
import type { Arguments } from "../core/cli/arguments.ts";
import type { Command } from "../core/cli/command.ts";
import { UsageError, UserError } from "../core/cli/errors.ts";
import { info, print } from "../core/cli/output.ts";
import { isTerminal, STDOUT } from "../core/platform/descriptors.ts";
import { desktop } from "../core/platform/desktop/mod.ts";
import { writeFileAtomic } from "../core/store/atomic_write.ts";
import { counted } from "../core/text/numbers.ts";

export const command: Command = {
  name: "bibliography",
  summary: "make a page that lists the described documents of a folder",
  synopsis: ["[-n] [-r] DIRECTORY|CONFIG...", "-i | -u"],
  description: [
    "Writes one self-contained HTML page, with search and sorting, from the .meta files of a folder, and opens it. " +
    "Each entry shows the repository's current record and links to its document.",
    "A CONFIG is a file like bibliography.cfg, and stands for its own folder. Without an operand, a dialog asks for a folder.",
  ],
  options: [
    { short: "n", long: "non-interactive", help: "do not open the page" },
    { short: "r", long: "recursive", help: "include the folders below" },
    { long: "json", help: "print a line of JSON for each page" },
    ...DESKTOP_OPTIONS,
  ],
  exits: { usage: 4, version: 5, failure: 1 },
  exitCodes: {
    0: "success",
    1: "a .meta file could not be read, or a page could not be written",
    4: "usage was shown",
    5: "the version was shown",
  },
  files: {
    "DIRECTORY/bibliography.cfg": "TITLE, SUBTITLE, ABSTRACT, STYLE, OUTFILE, METAFILES, EXCLUDES and FILTER",
    "etc/bibliography.cfg": "the same for all folders",
    "DIRECTORY/_BIBLIOGRAPHY.html": "the page",
  },
  examples: {
    "metadata -n papers && bibliography papers": "catalog a folder and show it",
    "bibliography -n papers/handout.cfg": "write a page with settings of its own",
  },

  async run(args) {
    if (args.has("install") || args.has("uninstall")) {
      if (args.options.length + args.operands.length > 1) throw new UsageError("-i and -u take nothing else");
      const entry = { name: "bibliography", summary: "List the documents of this folder", takes: "folder" } as const;
      await changeMenu(args.has("install"), { ...entry, opensMetaFiles: false });
      return 0;
    }
    const operands = args.operands.length > 0 || args.has("non-interactive") ? args.operands : desktop.choose("folder");
    if (!operands || (args.has("non-interactive") && operands.length === 0)) {
      throw new UsageError("name a folder or a configuration file");
    }
    const messages = new Messages();
    return showingProblems(args, messages, async () => {
      const catalog = new Catalog(readSettings(), messages).onTrial();
      for (const operand of operands) await messages.attempt(() => writePage(catalog, operand, args));
      return messages.hasFailed ? 1 : 0;
    });
  },
};

async function writePage(catalog: Catalog, operand: string, args: Arguments): Promise<void> {
  const page = readPageSettings(operand, catalog.settings.home);
  const references = await collectReferences(catalog, page, args.has("recursive"));
  if (references.length === 0) catalog.messages.warn(`${page.folder}: no .meta files fit; metadata -n makes them`);
  if (!mayReplace(page.outfile)) throw new UserError(`${page.outfile} is not a bibliography; choose another OUTFILE`);
  writeFileAtomic(page.outfile, bibliographyPage(page, references));
  if (args.has("json")) print(JSON.stringify({ page: page.outfile, documents: references.length }));
  else info(`${counted(references.length, "document")} in ${page.outfile}`);
  if (!args.has("non-interactive") && (args.has("from-desktop") || isTerminal(STDOUT))) desktop.open(page.outfile);
}

import { type AnnexSubcommand, COMMON_OPTIONS } from "../core/annex/commands/subcommand.ts";
import { LOCAL_SUBCOMMANDS } from "../core/annex/commands/table.ts";
import type { Catalog } from "../core/annex/metadata/catalog.ts";
import { TRANSFER_SUBCOMMANDS } from "../core/annex/commands/transfers/table.ts";
import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { didYouMean } from "../core/cli/suggest.ts";

const SUBCOMMANDS: readonly AnnexSubcommand[] = [
  ...LOCAL_SUBCOMMANDS,
  ...TRANSFER_SUBCOMMANDS,
];

/** `annex`, also called `git-annex`. */
export const command: Command = {
  name: "annex",
  summary: "keep large files, their metadata and their whereabouts in git, as git-annex does",
  synopsis: ["COMMAND [OPTION...] [ARGUMENT...]"],
  description: [
    "Works on git-annex repositories, and needs only git. The content of a file is kept under .git/annex by its " +
    "checksum, and git tracks a link to it. The git-annex branch records the metadata of each content and which " +
    "repositories have it.",
    "Matching options are read from left to right: --and does not bind tighter than --or. Group them with -( and -).",
  ],
  options: COMMON_OPTIONS,
  subcommands: SUBCOMMANDS,
  exits: { usage: 1, version: 0, failure: 1 },
  exitCodes: { 0: "success", 1: "wrong usage, or something failed", 101: "--time-limit or --size-limit was reached" },
  examples: {
    "annex init laptop": "start an annex in this git repository",
    "annex add scans": "move the files in a folder into the annex",
    "annex metadata scans/lease.pdf -s year=2019 -t contract": "describe a file",
    "annex find --metadata 'year>2015' --not --copies=2": "list recent files that have no second copy",
    "annex view 'year=*' 'tag=*'": "see the files in folders by year and tag",
  },
  async run(args) {
    const subcommand = SUBCOMMANDS.find((each) => each === args.subcommand);
    if (subcommand) return (await import("../core/annex/commands/run.ts")).runSubcommand(subcommand, args, openCatalog);
    const [name] = args.operands;
    if (name === undefined) throw new UsageError("a command is missing");
    throw new UsageError(`the command '${name}' is not supported${didYouMean(name, SUBCOMMANDS.map((s) => s.name))}`);
  },
};

async function openCatalog(): Promise<Catalog> {
  return new (await import("../core/catalog/exchange.ts")).CatalogExchange();
}

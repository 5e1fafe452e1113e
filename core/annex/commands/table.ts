import { UNKEYED_MATCHING_OPTIONS } from "../select/options.ts";
import { type AnnexSubcommand, BATCH_OPTIONS, JSON_OPTIONS } from "./subcommand.ts";

/** The subcommands that work within one repository. */
export const LOCAL_SUBCOMMANDS: readonly AnnexSubcommand[] = [
  {
    name: "init",
    operands: "[DESCRIPTION]",
    summary: "give this git repository an annex",
    options: JSON_OPTIONS,
    runsUninitialized: true,
    load: async () => (await import("./init.ts")).init,
  },
  {
    name: "add",
    operands: "[PATH...]",
    summary: "move the content of new and modified files into the annex",
    options: [
      { long: "backend", short: "b", value: "NAME", help: "make keys with this backend" },
      { long: "force-large", help: "add to the annex, whatever annex.largefiles says" },
      { long: "force-small", help: "add to git" },
      { long: "no-check-gitignore", help: "add ignored files too" },
      { long: "update", short: "u", help: "add only modified files" },
      { long: "dry-run", help: "only show what would be added" },
      ...JSON_OPTIONS,
      ...BATCH_OPTIONS,
      ...UNKEYED_MATCHING_OPTIONS,
    ],
    load: async () => (await import("./add.ts")).add,
  },
  {
    name: "pre-commit",
    operands: "[PATH...]",
    summary: "what git's pre-commit hook runs",
    hidden: true,
    load: () => Promise.resolve(() => 0),
  },
];

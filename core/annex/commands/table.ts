import { type AnnexSubcommand, JSON_OPTIONS } from "./subcommand.ts";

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
    name: "pre-commit",
    operands: "[PATH...]",
    summary: "what git's pre-commit hook runs",
    hidden: true,
    load: () => Promise.resolve(() => 0),
  },
];

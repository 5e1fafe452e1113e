import { MATCHING_OPTIONS, UNKEYED_MATCHING_OPTIONS } from "../select/options.ts";
import { SETTING_SUBCOMMANDS } from "./settings_table.ts";
import { type AnnexSubcommand, BATCH_OPTIONS, JSON_OPTIONS, KEY_OPTIONS } from "./subcommand.ts";

const FORMAT = {
  long: "format",
  value: "TEMPLATE",
  help: "write this for each file, such as '${file} ${bytesize}\\n'",
};
const QUERY_OPTIONS = [...JSON_OPTIONS, ...BATCH_OPTIONS, ...MATCHING_OPTIONS];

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
    name: "find",
    operands: "[PATH...]",
    summary: "list annexed files; without matching options, those whose content is here",
    options: [
      FORMAT,
      { long: "print0", help: "end each name with NUL" },
      ...KEY_OPTIONS.filter(({ long }) => long === "branch"),
      ...QUERY_OPTIONS,
    ],
    load: async () => (await import("./find.ts")).find,
  },
  {
    name: "lookupkey",
    operands: "FILE...",
    summary: "show the keys of files",
    options: BATCH_OPTIONS,
    load: async () => (await import("./find.ts")).lookUpKey,
  },
  {
    name: "whereis",
    operands: "[PATH...]",
    summary: "list the repositories that have the content of files",
    options: [FORMAT, ...KEY_OPTIONS, ...QUERY_OPTIONS],
    load: async () => (await import("./whereis.ts")).whereis,
  },
  {
    name: "info",
    operands: "[FOLDER|FILE|REPOSITORY|TREE|KEY]...",
    summary: "show counts and sizes",
    options: [{ long: "bytes", help: "show sizes in bytes" }, ...JSON_OPTIONS, ...MATCHING_OPTIONS],
    load: async () => (await import("./info.ts")).info,
  },
  {
    name: "unused",
    summary: "list content that no file uses",
    operandCount: [0, 0],
    options: [
      { long: "from", short: "f", value: "REPOSITORY", help: "look at another repository's content" },
      { long: "used-refspec", value: "REFSPEC", help: "the refs that count as using it, such as +refs/heads/*:reflog" },
      ...JSON_OPTIONS,
    ],
    load: async () => (await import("./unused.ts")).unused,
  },
  {
    name: "sql",
    operands: "QUERY",
    summary: "run a SELECT on the tables files, keys, metadata, locations and repositories",
    operandCount: [1, 1],
    options: [JSON_OPTIONS[0], { long: "csv", help: "write CSV" }],
    load: async () => (await import("./sql.ts")).sql,
  },
  {
    name: "metadata",
    operands: "[PATH...]",
    summary: "show or change the fields of files",
    options: [
      { long: "get", short: "g", value: "FIELD", help: "show only the values of this field" },
      { long: "set", short: "s", value: "FIELD=VALUE", help: "set a field; += adds, -= removes, ?= sets if unset" },
      { long: "remove", short: "r", value: "FIELD", help: "remove all values of a field" },
      { long: "tag", short: "t", value: "TAG", help: "add a tag" },
      { long: "unset", short: "u", value: "TAG", help: "remove a tag" },
      { long: "untag", value: "TAG", help: "the same" },
      { long: "remove-all", help: "remove all fields" },
      { long: "from-catalog", help: "take the fields of the metadata command's records" },
      { long: "to-catalog", help: "put the fields into those records" },
      ...KEY_OPTIONS,
      ...QUERY_OPTIONS,
    ],
    load: async () => (await import("./metadata.ts")).metadata,
  },
  ...([
    ["view", "FILTER...", [1, Infinity], "check out the matching files, in folders by their fields"],
    ["vadd", "FIELD=GLOB...", [1, Infinity], "add a level of folders to the view"],
    ["vfilter", "FILTER...", [1, Infinity], "narrow the view"],
    ["vcycle", undefined, [0, 0], "move the view's first level of folders to the end"],
    ["vpop", "[N]", [0, 1], "go back to the view or branch before"],
  ] as const).map(([name, operands, operandCount, summary]) => {
    return { name, operands, operandCount, summary, load: async () => (await import("./views.ts"))[name] };
  }),
  ...SETTING_SUBCOMMANDS,
  {
    name: "pre-commit",
    operands: "[PATH...]",
    summary: "what git's pre-commit hook runs",
    hidden: true,
    load: async () => (await import("./pre_commit.ts")).preCommit,
  },
];

import { type AnnexSubcommand, JSON_OPTIONS } from "./subcommand.ts";

const repositories = () => import("./repositories.ts");

/** The subcommands that record settings in the branch. */
export const SETTING_SUBCOMMANDS: readonly AnnexSubcommand[] = [
  {
    name: "config",
    operands: "[VALUE]",
    summary: "show or change the settings that all clones share",
    options: [
      { long: "set", value: "NAME", help: "give a setting the VALUE" },
      { long: "get", value: "NAME", help: "show a setting" },
      { long: "unset", value: "NAME", help: "remove a setting" },
      { long: "show-origin", value: "NAME", help: "show the value that takes effect, and where it is set" },
      { long: "for-file", value: "FILE", help: "with --show-origin, also look at this file's attributes" },
    ],
    load: async () => (await import("./config.ts")).config,
  },
  ...([
    ["numcopies", "show or set how many copies of each file to keep"],
    ["mincopies", "show or set how many copies must survive concurrent drops"],
  ] as const).map(([name, summary]): AnnexSubcommand => {
    const load = async () => (await import("./config.ts")).copies(name);
    return { name, summary, operands: "[N]", operandCount: [0, 1], load };
  }),
  {
    name: "describe",
    operands: "REPOSITORY DESCRIPTION",
    summary: "change the description of a repository",
    operandCount: [2, Infinity],
    options: JSON_OPTIONS,
    load: async () => (await repositories()).describe,
  },
  ...([
    ["trust", "trusted", "count a repository's copies without checking them"],
    ["semitrust", "semitrusted", "return a repository to the default trust"],
    ["untrust", "untrusted", "do not count a repository's copies"],
    ["dead", "dead", "hide a repository or key that is lost"],
  ] as const).map(([name, level, summary]): AnnexSubcommand => ({
    name,
    summary,
    operands: "REPOSITORY...",
    options: [...level === "dead" ? [{ long: "key", value: "KEY", help: "give up a key" }] : [], ...JSON_OPTIONS],
    load: async () => (await repositories()).changeTrust(level),
  })),
  {
    name: "group",
    operands: "REPOSITORY [GROUP]",
    summary: "show a repository's groups, or add it to one",
    operandCount: [1, 2],
    load: async () => (await repositories()).group,
  },
  {
    name: "ungroup",
    operands: "REPOSITORY GROUP",
    summary: "take a repository out of a group",
    operandCount: [2, 2],
    load: async () => (await repositories()).group,
  },
  ...([
    ["wanted", "REPOSITORY", "preferred-content.log", "show or set the content that a repository prefers"],
    ["required", "REPOSITORY", "required-content.log", "show or set the content that a repository must keep"],
    ["groupwanted", "GROUP", "group-preferred-content.log", "show or set what 'groupwanted' means in a group"],
  ] as const).map(([name, subject, log, summary]): AnnexSubcommand => ({
    name,
    summary,
    operands: `${subject} [EXPRESSION]`,
    operandCount: [1, 2],
    load: async () => (await repositories()).contentExpression(log),
  })),
];

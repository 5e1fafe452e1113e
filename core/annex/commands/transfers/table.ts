import type { Option } from "../../../cli/command.ts";
import { MATCHING_OPTIONS } from "../../select/options.ts";
import { type AnnexSubcommand, BATCH_OPTIONS, JSON_OPTIONS, KEY_OPTIONS } from "../subcommand.ts";

const from = (help: string): Option => ({ long: "from", value: "REMOTE", help });
const auto = (help: string): Option => ({ long: "auto", help });

const TO: Option = { long: "to", short: "t", value: "REMOTE", help: "the destination; 'here' is this repository" };

const REMOTE_OPTIONS: readonly Option[] = [
  { long: "jobs", short: "J", value: "N", help: "work on N files at once; 'cpus' is one a core" },
  { long: "user-agent", value: "TEXT", help: "the name to give to web servers" },
  ...JSON_OPTIONS,
  { long: "json-progress", help: "the same, with objects that tell the progress" },
];

const ITEM_OPTIONS: readonly Option[] = [
  ...REMOTE_OPTIONS,
  ...KEY_OPTIONS,
  ...BATCH_OPTIONS,
  { long: "batch-keys", help: "like --batch, with keys in place of files" },
  ...MATCHING_OPTIONS,
];

const MERGE_OPTIONS: readonly Option[] = [
  ...either("resolvemerge", "keep both sides of a conflict as variants"),
  ...either("allow-unrelated-histories", "merge branches that share no commit"),
];

const SYNC_OPTIONS: readonly Option[] = [
  ...either("content", "move content as preferred content says"),
  { long: "content-of", short: "C", value: "PATH", help: "move the content of these files only" },
  { long: "all", short: "A", help: "move the content of old versions too" },
  { long: "only-annex", short: "a", help: "leave all branches but git-annex alone" },
  { long: "not-only-annex", help: "override annex.synconlyannex" },
  ...REMOTE_OPTIONS,
];

const loadSync = async () => (await import("./sync.ts")).sync;

/** The subcommands that move content, or that deal with unlocked files. */
export const TRANSFER_SUBCOMMANDS: readonly AnnexSubcommand[] = [
  {
    name: "get",
    operands: "[PATH...]",
    summary: "fetch content from remotes",
    options: [
      from("use only this remote"),
      auto("only what is preferred content, or lacks copies"),
      { long: "incomplete", help: "finish the downloads that were interrupted" },
      ...ITEM_OPTIONS,
    ],
    load: async () => (await import("./copy.ts")).get,
  },
  {
    name: "copy",
    operands: "[PATH...]",
    summary: "copy content to or from a remote",
    options: [from("the source"), TO, auto("only what the destination prefers, or lacks copies"), ...ITEM_OPTIONS],
    load: async () => (await import("./copy.ts")).copy,
  },
  {
    name: "move",
    operands: "[PATH...]",
    summary: "move content to or from a remote",
    options: [
      from("the source"),
      TO,
      auto("only what the destination prefers and the source does not"),
      ...ITEM_OPTIONS,
    ],
    load: async () => (await import("./copy.ts")).move,
  },
  {
    name: "drop",
    operands: "[PATH...]",
    summary: "remove content of which enough other copies are verified",
    options: [from("drop from this remote"), auto("only what is not preferred content"), ...ITEM_OPTIONS],
    load: async () => (await import("./drop.ts")).drop,
  },
  {
    name: "dropunused",
    operands: "NUMBER|FIRST-LAST|all...",
    operandCount: [1, Infinity],
    summary: "drop what the last 'unused' listed",
    options: [from("drop from this remote"), ...REMOTE_OPTIONS],
    load: async () => (await import("./drop.ts")).dropUnused,
  },
  {
    name: "sync",
    operands: "[REMOTE...]",
    summary: "commit, then pull from and push to remotes",
    options: [
      ...either("commit", "commit the changes to tracked files"),
      { long: "message", short: "m", value: "TEXT", help: "the message of that commit" },
      ...either("pull", "pull"),
      ...either("push", "push"),
      ...MERGE_OPTIONS,
      ...SYNC_OPTIONS,
    ],
    load: loadSync,
  },
  {
    name: "pull",
    operands: "[REMOTE...]",
    summary: "merge the changes of remotes, and get wanted content",
    options: [...MERGE_OPTIONS, ...SYNC_OPTIONS],
    load: loadSync,
  },
  {
    name: "push",
    operands: "[REMOTE...]",
    summary: "send commits and wanted content to remotes",
    options: SYNC_OPTIONS,
    load: loadSync,
  },
  {
    name: "fsck",
    operands: "[PATH...]",
    summary: "check content, the location log and the number of copies",
    options: [from("check this remote"), ...REMOTE_OPTIONS, ...KEY_OPTIONS, ...MATCHING_OPTIONS],
    load: async () => (await import("./fsck.ts")).fsck,
  },
  {
    name: "status",
    operands: "[PATH...]",
    summary: "list the files that differ from the last commit",
    options: [{ long: "ignore-submodules", value: "WHEN", help: "as for git status" }, ...JSON_OPTIONS],
    load: async () => (await import("./status.ts")).status,
  },
  {
    name: "unlock",
    operands: "[PATH...]",
    summary: "turn links into regular files that can be edited",
    options: [...JSON_OPTIONS, ...MATCHING_OPTIONS],
    load: async () => (await import("./lock.ts")).unlock,
  },
  {
    name: "lock",
    operands: "[PATH...]",
    summary: "turn unlocked files back into links",
    options: [...JSON_OPTIONS, ...MATCHING_OPTIONS],
    load: async () => (await import("./lock.ts")).lock,
  },
  {
    name: "addurl",
    operands: "URL...",
    operandCount: [1, Infinity],
    summary: "download files into the annex, and record where they came from",
    options: [
      { long: "file", value: "FILE", help: "the name for the file, or the annexed file that has this content" },
      { long: "relaxed", help: "download nothing, and accept whatever the URL later holds" },
      { long: "raw", help: "take the URL as it is, which opsbox always does" },
      { long: "pathdepth", value: "N", help: "make folders from the URL's parts after the first N, or its last -N" },
      { long: "prefix", value: "TEXT", help: "put this before the name" },
      { long: "suffix", value: "TEXT", help: "put this after the name" },
      { long: "preserve-filename", help: "use the name that the server suggests unchanged, if it is safe" },
      { long: "no-check-gitignore", help: "add the file even if git ignores it" },
      { long: "backend", short: "b", value: "NAME", help: "make keys with this backend" },
      ...REMOTE_OPTIONS,
    ],
    load: async () => (await import("./add_url.ts")).addUrl,
  },
  {
    name: "initremote",
    operands: "NAME type=directory directory=PATH encryption=none",
    operandCount: [1, Infinity],
    summary: "make a folder a special remote",
    options: JSON_OPTIONS,
    load: async () => (await import("./special_remotes.ts")).initRemote,
  },
  {
    name: "enableremote",
    operands: "NAME directory=PATH",
    operandCount: [1, Infinity],
    summary: "use a special remote that another clone made",
    options: JSON_OPTIONS,
    load: async () => (await import("./special_remotes.ts")).enableRemote,
  },
  {
    name: "smudge",
    operands: "[FILE]",
    summary: "give unlocked files their content (--update), or act as git's filter",
    options: [
      { long: "update", help: "replace the pointers in the work tree whose content is here" },
      { long: "clean", help: "convert a file for git", hidden: true },
    ],
    runsUninitialized: true,
    load: async () => (await import("./filter.ts")).smudge,
  },
  {
    name: "filter-process",
    summary: "what git runs as its filter",
    hidden: true,
    operandCount: [0, 0],
    runsUninitialized: true,
    load: async () => (await import("./filter.ts")).filterProcess,
  },
];

function either(long: string, help: string): Option[] {
  return [{ long, help }, { long: `no-${long}`, help: `do not ${help}` }];
}

import type { Arguments } from "../../cli/arguments.ts";
import type { Option, Subcommand } from "../../cli/command.ts";
import type { Catalog } from "../metadata/catalog.ts";
import type { Report } from "../report.ts";
import type { Repository } from "../repository.ts";

/** What a subcommand works with. */
export interface Context {
  repo: Repository;
  args: Arguments;
  report: Report;
  /** The catalog is another family, so the entry point supplies it. */
  openCatalog(): Promise<Catalog>;
}

/** Does a subcommand's work. The branch is committed afterwards; without an exit code, the report's failures decide. */
export type Action = (context: Context) => void | number | Promise<void | number>;

/** A subcommand as data, with its implementation loaded on demand. */
export interface AnnexSubcommand extends Subcommand {
  /** The least and the most operands. Any number by default. */
  operandCount?: readonly [number, number];
  /** True for one that also runs where the annex is not initialised. */
  runsUninitialized?: boolean;
  load(): Promise<Action>;
}

/** The options of every subcommand. */
export const COMMON_OPTIONS: readonly Option[] = [
  { long: "force", short: "f", help: "allow what is otherwise refused as unsafe" },
  { long: "fast", short: "F", help: "skip the slow parts" },
  { long: "quiet", short: "q", help: "show only errors" },
  { long: "verbose", short: "v", help: "undo --quiet" },
  { long: "numcopies", short: "N", value: "N", help: "override numcopies" },
  { long: "mincopies", value: "N", help: "override mincopies" },
  { long: "semitrust", value: "REPOSITORY", help: "treat a repository as semitrusted" },
  { long: "untrust", value: "REPOSITORY", help: "treat a repository as untrusted" },
  { long: "config", short: "c", value: "NAME=VALUE", help: "override a git setting" },
];

/** The options of subcommands that can answer in JSON. */
export const JSON_OPTIONS: readonly Option[] = [
  { long: "json", short: "j", help: "write one JSON object a line" },
  { long: "json-error-messages", help: "the same, with error messages in the objects" },
];

/** The options that choose keys in place of files. */
export const KEY_OPTIONS: readonly Option[] = [
  { long: "all", short: "A", help: "act on all known keys" },
  { long: "branch", value: "REF", help: "act on the files of a branch or tree" },
  { long: "unused", short: "U", help: "act on the keys that the last 'unused' found" },
  { long: "key", value: "KEY", help: "act on one key" },
];

/** The options of subcommands that can take their work from stdin. */
export const BATCH_OPTIONS: readonly Option[] = [
  { long: "batch", help: "read requests from stdin, and answer each" },
  { short: "z", help: "requests end with NUL, not with a newline" },
];

import type { Option } from "../../cli/command.ts";
import { FILE_MATCHING_OPTIONS } from "../../match/options.ts";

const LETTERS: Record<string, string> = { include: "I", exclude: "x" };

/** The matching options that need no key, and so also apply to files that are being added. */
export const UNKEYED_MATCHING_OPTIONS: readonly Option[] = FILE_MATCHING_OPTIONS
  .filter(({ long }) => long !== "metadata").map((option) => ({ short: LETTERS[option.long!], ...option }));

/** Every matching option. */
export const MATCHING_OPTIONS: readonly Option[] = [
  { long: "in", short: "i", value: "REPOSITORY[@{DATE}]", help: "match content that a repository has, or had" },
  { long: "expected-present", help: "match content that is recorded as being here" },
  { long: "copies", short: "C", value: "[TRUST:|GROUP:]N", help: "match content with at least N copies" },
  { long: "lackingcopies", value: "N", help: "match content that lacks at least N copies" },
  { long: "approxlackingcopies", value: "N", help: "the same, without reading .gitattributes" },
  { long: "inallgroup", value: "GROUP", help: "match content that all repositories of a group have" },
  { long: "onlyingroup", value: "GROUP", help: "match content that only repositories of a group have" },
  { long: "inbackend", short: "B", value: "NAME", help: "match keys of a backend" },
  { long: "securehash", help: "match keys with a cryptographically secure hash" },
  { long: "want-get", help: "match what this repository wants" },
  { long: "want-drop", help: "match what it wants to drop" },
  { long: "want-get-by", value: "REPOSITORY", help: "match what a repository wants" },
  { long: "want-drop-by", value: "REPOSITORY", help: "match what it wants to drop" },
  { long: "accessedwithin", value: "INTERVAL", help: "match content that was read lately, such as in 1h5m" },
  { long: "locked", help: "match locked files" },
  { long: "unlocked", help: "match unlocked files" },
  { long: "includesamecontent", value: "GLOB", help: "match when another file that fits has the same content" },
  { long: "excludesamecontent", value: "GLOB", help: "match when none has" },
  ...FILE_MATCHING_OPTIONS.filter(({ long }) => long === "metadata"),
  ...UNKEYED_MATCHING_OPTIONS,
];

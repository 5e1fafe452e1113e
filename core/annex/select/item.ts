import type { Subject } from "../report.ts";

/** What matching looks at: an annexed file, a bare key, or a file that is about to be added. */
export interface Candidate {
  key?: string;
  /** From the top of the repository. A key that was chosen by itself has none. */
  path?: string;
  /** As the user knows it: from the current folder, or with `--branch` from the top. */
  file?: string;
  /** The revision that the file is in, when it is not in the work tree. */
  branch?: string;
  /** A repository whose copy is not counted, to ask what would hold after a drop. */
  without?: string;
}

/** An annexed file or a key that a subcommand acts on. It can be passed to `Report` as the subject. */
export interface Item extends Candidate {
  key: string;
  /** The operand or batch line that led to it. */
  input: readonly string[];
}

/** An item as git-annex reports it: one of `--branch` is `REF:PATH`, and has no file in JSON. */
export function subjectOf(item: Item): Subject {
  return item.branch === undefined ? item : { key: item.key, label: `${item.branch}:${item.path}` };
}

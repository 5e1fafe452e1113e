import { batches, decodeBytes, terminated } from "./bytes.ts";
import type { Git } from "./git.ts";

/** A file in a tree or in git's index. Its path starts at the top of the repository and has `/` between its parts. */
export interface Entry {
  mode: string;
  oid: string;
  path: string;
}

/** A file that differs between two trees. The side that lacks it is undefined. */
export interface Difference {
  path: string;
  before?: Entry;
  after?: Entry;
}

/** The mode of a symbolic link. */
export const SYMLINK_MODE = "120000";
/** The mode of a regular file. */
export const FILE_MODE = "100644";

const OBJECTS_PER_PROCESS = 25_000;

/** The content of each blob, named by its id or as `TREE:PATH`; undefined where there is none. */
export function readBlobs(git: Git, names: readonly string[]): (string | undefined)[] {
  const contents: (string | undefined)[] = [];
  for (const batch of batches(names, OBJECTS_PER_PROCESS)) {
    const words = ["cat-file", "--buffer", "--batch=%(objecttype) %(objectsize)"];
    const output = git.bytes(words, { input: terminated(batch, "\n") });
    for (let at = 0; at < output.length;) {
      const headerEnd = output.indexOf(0x0a, at);
      const header = /^(\w+) (\d+)$/.exec(output.toString("latin1", at, headerEnd));
      const end = header ? headerEnd + 1 + Number(header[2]) : headerEnd;
      contents.push(header?.[1] === "blob" ? decodeBytes(output, headerEnd + 1, end) : undefined);
      at = end + 1;
    }
  }
  return contents;
}

/** The size of each object; NaN where there is none. */
export function objectSizes(git: Git, names: readonly string[]): number[] {
  if (names.length === 0) return [];
  const words = ["cat-file", "--buffer", "--batch-check=%(objectsize)"];
  return git.text(words, { input: terminated(names, "\n") }).split("\n").map(Number);
}

/** Every file of a tree, or only the files and folders at its top. `within` narrows it to some folders. */
export function listTree(
  git: Git,
  tree: string,
  depth: "all" | "top" = "all",
  within: readonly string[] = [],
): Entry[] {
  return git.records(["ls-tree", "-z", "--full-tree", ...depth === "all" ? ["-r"] : [], tree, "--", ...within]).map(
    (record) => {
      const tab = record.indexOf("\t");
      return {
        mode: record.slice(0, 6),
        oid: record.slice(record.indexOf(" ", 7) + 1, tab),
        path: record.slice(tab + 1),
      };
    },
  );
}

/** The files that differ between two trees, in all folders or those of `within`. */
export function diffTrees(git: Git, before: string, after: string, within: readonly string[] = []): Difference[] {
  return parseDifferences(
    git.records(["diff-tree", "-r", "-z", "--raw", "--no-renames", before, after, "--", ...within]),
  );
}

/** Reads the records of a diff with `--raw -z --no-renames`. */
export function parseDifferences(fields: readonly string[]): Difference[] {
  const differences: Difference[] = [];
  for (let at = 0; at + 1 < fields.length; at += 2) {
    const [oldMode, newMode, oldOid, newOid] = fields[at].slice(1).split(" ");
    const path = fields[at + 1];
    const side = (mode: string, oid: string) => mode === "000000" ? undefined : { mode, oid, path };
    differences.push({ path, before: side(oldMode, oldOid), after: side(newMode, newOid) });
  }
  return differences;
}

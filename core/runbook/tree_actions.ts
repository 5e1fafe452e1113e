import { UserError } from "../cli/errors.ts";
import { info, print, printJson, warn, write } from "../cli/output.ts";
import { expectBurstOfWork } from "../platform/runtime.ts";
import { counted } from "../text/numbers.ts";
import { printable } from "../text/terminal.ts";
import { systemTimestamp } from "../text/time.ts";
import { chapterText, renderBook } from "./book/book.ts";
import { isDocumented, lintTree } from "./lint.ts";
import { placeOf } from "./locate.ts";
import { type Entry, sourcePath } from "./menu.ts";
import { saveOutput } from "./output_file.ts";
import { allNodes, type Digest, readTree, type TreeNode } from "./tree.ts";

/** Writes the handbook of a tree to a file or stdout. Returns whether all of the tree could be read. */
export function writeBook(top: Entry, output: string | undefined): boolean {
  const tree = readWhole(top, chapterText);
  const nodes = allNodes(tree);
  const unread = nodes.filter(({ failure }) => failure !== undefined);
  for (const { entry, failure } of unread) warn(`${entry.path}: cannot be read: ${failure}`);
  const book = renderBook(tree, placeOf(top), systemTimestamp().slice(0, "YYYY-MM-DD".length));
  if (output === undefined) write(book);
  else saveOutput(output, book, nodes.map(({ entry }) => sourcePath(entry)));
  return unread.length === 0;
}

/** Prints the flaws of a tree. Returns whether it has none. */
export function reportFlaws(top: Entry, asJson: boolean): boolean {
  const tree = readWhole(top, isDocumented);
  const findings = lintTree(tree);
  if (asJson) printJson(findings);
  else {
    for (const { file, line, message } of findings) print(printable(`${file}:${line}: ${message}`));
    const points = allNodes(tree).filter(({ entry }) => !entry.isMenu).length;
    info(`${counted(findings.length, "problem")} in ${counted(points, "menu point")}`);
  }
  return findings.length === 0;
}

/** A wrong folder must not pass for a clean tree, or replace a good handbook with an empty one. */
function readWhole<Body>(top: Entry, digest: Digest<Body>): TreeNode<Body> {
  expectBurstOfWork();
  const tree = readTree(top, digest);
  if (tree.children.length > 0 || (!top.isMenu && !tree.failure)) return tree;
  throw new UserError(`${top.path}: ${tree.failure ?? "no menu points here; they are named KEY:name or KEY+name"}`);
}

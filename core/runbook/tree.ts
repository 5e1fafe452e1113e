import { realpathSync } from "node:fs";
import { causeOf, isExpected, UserError } from "../cli/errors.ts";
import { type Entry, type KeyedEntry, listMenu, readEntry } from "./menu.ts";
import type { Line, Section } from "./model.ts";
import type { Documentation } from "./script.ts";
import { isSheet, parseSheet, shebangProblems } from "./sheet.ts";

/** An entry with its documentation and all that is below it. */
export interface TreeNode<Body = unknown, E extends Entry = Entry> extends Omit<Documentation, "sections"> {
  entry: E;
  children: TreeNode<Body, KeyedEntry>[];
  /** What the tree's `Digest` made of it. */
  body?: Body;
  /** Why it could not be read. */
  failure?: string;
}

/**
 * Makes what is kept of an entry's sections and, for an information sheet, of what that shows when it is run. Keeping
 * the parsed text of a whole tree would cost far more memory, and the time to collect it.
 */
export type Digest<Body> = (sections: Section[], sheet?: Line[]) => Body;

/** Reads a menu tree. Links are followed, and an entry that cannot be read does not stop the rest. */
export function readTree<Body, E extends Entry>(
  entry: E,
  digest: Digest<Body>,
  above: readonly string[] = [],
): TreeNode<Body, E> {
  let children: TreeNode<Body, KeyedEntry>[] = [];
  try {
    if (entry.isMenu) children = readChildren(entry, digest, above);
    const { text, header, description, sections, problems } = readEntry(entry);
    const sheet = isSheet(text) ? parseSheet(text, problems) : undefined;
    if (sheet) problems.push(...shebangProblems(text));
    return { entry, children, header, description, problems, body: digest(sections, sheet) };
  } catch (error) {
    if (!isExpected(error)) throw error;
    return { entry, children, description: "", problems: [], failure: causeOf(error).replace(`${entry.path}: `, "") };
  }
}

function readChildren<Body>(menu: Entry, digest: Digest<Body>, above: readonly string[]): TreeNode<Body, KeyedEntry>[] {
  const real = realpathSync(menu.path);
  if (above.includes(real)) throw new UserError("it links to a menu that holds it");
  const chain = [...above, real];
  return listMenu(menu.path).map((child) => readTree(child, digest, chain));
}

/** A node and all below it, in reading order. */
export function allNodes(node: TreeNode, into: TreeNode[] = []): TreeNode[] {
  into.push(node);
  for (const child of node.children) allNodes(child, into);
  return into;
}

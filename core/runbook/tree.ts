import { realpathSync } from "node:fs";
import { causeOf, isExpected, UserError } from "../cli/errors.ts";
import { type Entry, type KeyedEntry, listMenu, readEntry } from "./menu.ts";
import type { Line } from "./model.ts";
import type { Documentation } from "./script.ts";
import { isSheet, parseSheet, shebangProblems } from "./sheet.ts";

/** An entry with its documentation and all that is below it. */
export interface TreeNode<E extends Entry = Entry> extends Documentation {
  entry: E;
  children: TreeNode<KeyedEntry>[];
  /** What an information sheet shows when it is run. */
  sheet?: Line[];
  /** Why it could not be read. */
  failure?: string;
}

/** Reads a menu tree. Links are followed, and an entry that cannot be read does not stop the rest. */
export function readTree<E extends Entry>(entry: E, above: readonly string[] = []): TreeNode<E> {
  const node: TreeNode<E> = { entry, description: "", sections: [], problems: [], children: [] };
  try {
    if (entry.isMenu) node.children = readChildren(entry, above);
    const { text, ...own } = readEntry(entry);
    Object.assign(node, own);
    if (isSheet(text)) {
      node.sheet = parseSheet(text, node.problems);
      node.problems.push(...shebangProblems(text));
    }
  } catch (error) {
    if (!isExpected(error)) throw error;
    node.failure = causeOf(error).replace(`${entry.path}: `, "");
  }
  return node;
}

function readChildren(menu: Entry, above: readonly string[]): TreeNode<KeyedEntry>[] {
  const real = realpathSync(menu.path);
  if (above.includes(real)) throw new UserError("it links to a menu that holds it");
  return listMenu(menu.path).map((child) => readTree(child, [...above, real]));
}

/** A node and all below it, in reading order. */
export function allNodes(node: TreeNode): TreeNode[] {
  return [node, ...node.children.flatMap(allNodes)];
}

import { lstatSync, readdirSync, readlinkSync, type Stats } from "node:fs";
import { ignoring } from "../../platform/errno.ts";
import { decodeBytes, exact } from "../git/bytes.ts";
import type { Report } from "../report.ts";
import type { Repository } from "../repository.ts";

const FILES_PER_LISTING = 16;

/** A path of the command line. */
export interface Operand {
  /** From the top of the repository. */
  path: string;
  /** As it was typed; empty for the current folder when no path was. */
  input: readonly string[];
}

/** The operands as paths from the top. One outside the work tree is reported and left out. */
export function resolveOperands(repo: Repository, report: Report, typed: readonly string[]): Operand[] {
  if (typed.length === 0) return [{ path: repo.fromTyped(".")!, input: [] }];
  return typed.flatMap((text) => {
    const path = text === "" ? undefined : repo.fromTyped(text);
    if (path === undefined) report.fail(`'${text}' is not in the work tree ${repo.top}`);
    return path === undefined ? [] : [{ path, input: [text] }];
  });
}

/** Gives each file to the first operand that it lies in. An operand whose files all went to earlier ones gets none. */
export function assignToOperands<T extends { path: string }>(
  operands: readonly Operand[],
  files: readonly T[],
): { operand: Operand; files: T[]; isKnown: boolean }[] {
  const groups = operands.map((operand) => ({ operand, files: [] as T[] }));
  if (operands.length === 1 && operands[0].path === "") {
    return [{ operand: operands[0], files: [...files], isKnown: true }];
  }
  const places = new Map(operands.map(({ path }, at) => [path, at] as const).reverse());
  const known = new Set<string>();
  for (const file of files) {
    let first = Infinity;
    for (let end = file.path.length;; end = Math.max(0, file.path.lastIndexOf("/", end - 1))) {
      const at = places.get(file.path.slice(0, end));
      if (at !== undefined) known.add(operands[at].path);
      first = Math.min(first, at ?? first);
      if (end === 0) break;
    }
    groups[first]?.files.push(file);
  }
  return groups.map((group) => ({ ...group, isKnown: known.has(group.operand.path) }));
}

/** What is at a path of the work tree, without following a link. */
export function statInWorkTree(repo: Repository, path: string): Stats | undefined {
  const stat = () => lstatSync(exact(repo.absolute(path)), { throwIfNoEntry: false });
  return ignoring(["ENOTDIR", "ENAMETOOLONG"], stat);
}

/** The files that were not deleted from the work tree. For a run of files in one folder, that is listed once. */
export function inWorkTree<T extends { path?: string }>(repo: Repository, files: readonly T[]): T[] {
  let folder = "";
  let names: Set<string> | undefined;
  return files.filter(({ path = "" }, at) => {
    const own = path.slice(0, path.lastIndexOf("/") + 1);
    if (own !== folder) [folder, names] = [own, undefined];
    const ahead = files[at + FILES_PER_LISTING]?.path;
    if (!names && ahead?.startsWith(own) && !ahead.includes("/", own.length)) {
      names = new Set(ignoring(["ENOENT", "ENOTDIR", "EACCES"], () => readdirSync(exact(repo.absolute(own)))));
    }
    return names?.has(path.slice(own.length)) || statInWorkTree(repo, path) !== undefined;
  });
}

/** What the link at a path of the work tree points to; undefined when there is none. */
export function linkInWorkTree(repo: Repository, path: string): string | undefined {
  if (!statInWorkTree(repo, path)?.isSymbolicLink()) return undefined;
  return decodeBytes(readlinkSync(exact(repo.absolute(path)), "buffer"));
}

// How git-annex names the branch, the folders and the files of a view.
import { byteLength } from "../git/bytes.ts";
import type { Component, View } from "./view.ts";

const LOOKALIKES: Record<string, string> = { "/": "∕", "\\": "╲", ":": "﹕" };
const ORIGINALS = Object.fromEntries(Object.entries(LOOKALIKES).map(([original, stand]) => [stand, original]));
const NOT_IN_REF = /[\0-\x20\x7f~^:?*[\\]|\.\.|@\{|\/\/|^\/|[/.]$|(^|\/)\.|\.lock(\/|$)/;
const LONGEST_EXTENSION = 5;

/** Where the branches of views are. */
export const VIEW_REFS = "refs/heads/views/";

/** The full name of a view's branch. Different views may share one. */
export function viewBranch({ components }: View): string {
  return VIEW_REFS + components.map(describe).join(";");
}

/** Whether a branch is a view's, as any release of git-annex names it in any locale. */
export function isBranchOf(view: View, ref: string): boolean {
  const name = viewBranch(view).slice(VIEW_REFS.length);
  const names = [name, `${view.parent.replace("refs/heads/", "")}(${name})`].map((each) => VIEW_REFS + each);
  return names.some((each) => each === ref || each.replace(/[^\0-\x7f]/gu, (c) => "_".repeat(byteLength(c))) === ref);
}

/** The folder for a value. */
export function valueFolder(value: string): string {
  return value.replace(/[/\\:%∕╲﹕]/g, (character) => LOOKALIKES[character] ?? `%${character}`);
}

/** The value that a folder stands for. */
export function folderValue(folder: string): string {
  return folder.replace(/%(.)|[∕╲﹕]/gsu, (text, escaped) => escaped ?? ORIGINALS[text]);
}

/** A file's name in a view, which keeps its folders: `a/b/c.txt` becomes `c_%a%b%.txt`. */
export function viewedName(path: string): string {
  const folders = path.replace(/[\\%]/g, "\\$&").split("/");
  const name = folders.pop()!;
  if (folders.length === 0) return name;
  let stem = name.length;
  for (let dot; (dot = name.lastIndexOf(".", stem - 1)) > 0; stem = dot) {
    if (byteLength(name.slice(dot, stem).replace(/\\(.)/g, "$1")) > LONGEST_EXTENSION) break;
  }
  return `${name.slice(0, stem)}_%${folders.join("%")}%${name.slice(stem)}`;
}

/** The folders that `viewedName` kept. */
export function originalFolders(name: string): string[] {
  const parts = [...name.matchAll(/((?:\\.|[^\\%])*)(%|\\?$)/gs)].filter(([, , end]) => end === "%");
  return parts.slice(1).map(([, part]) => part.replace(/\\(.)/gs, "$1"));
}

function describe({ field, kind, values, isVisible, unsetFolder }: Component): string {
  const operator = kind === "exclude" ? "!=" : unsetFolder === undefined ? "=" : "?=";
  const text = legal(field) + operator + values.map(legal).join(",");
  return isVisible ? text : `(${text})`;
}

function legal(text: string): string {
  return NOT_IN_REF.test(text) ? text.replace(/[^\p{L}\p{N}]/gu, "_") : text;
}

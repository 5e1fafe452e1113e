import { sourcePath } from "./menu.ts";
import type { Problem } from "./model.ts";
import { isNameOf, labelOf } from "./names.ts";
import type { Digest, TreeNode } from "./tree.ts";

/** A flaw in a menu tree. */
export interface Finding {
  file: string;
  line: number;
  message: string;
}

/** All that `lintTree` needs of an entry's text. */
export const isDocumented: Digest<boolean> = (sections) => sections.length > 0;

/** The flaws in a tree, in menu order and then by line. */
export function lintTree(node: TreeNode<boolean>, fromMenu: Problem[] = []): Finding[] {
  const { entry, failure, children } = node;
  const file = failure ? entry.path : sourcePath(entry);
  const own = failure ? [{ line: 1, message: `cannot be read: ${failure}` }] : problemsOf(node);
  const findings = [...fromMenu, ...own].sort((a, b) => a.line - b.line)
    .map(({ line, message }) => ({ file, line, message }));
  return findings.concat(children.flatMap((child, at) => {
    const { key } = child.entry;
    const before = children[at - 1]?.entry;
    const clash = before?.key === key ? [{ line: 1, message: `key ${key} is also that of ${before.fileName}` }] : [];
    return lintTree(child, clash);
  }));
}

function problemsOf({ entry, header, body: hasSections, problems }: TreeNode<boolean>): Problem[] {
  if (entry.isMenu) return problems;
  const label = labelOf(entry.fileName);
  const found: Problem[] = [];
  if (!hasSections) found.push({ line: 1, message: "undocumented menu point; describe it in '# D:' lines" });
  if (!header) found.push({ line: 1, message: `no header; add '# ${label} - DESCRIPTION'` });
  else if (!isNameOf(entry.fileName, header.name)) {
    found.push({ line: header.line, message: `the header says '${header.name}', but the file is '${label}'` });
  }
  return [...found, ...problems];
}

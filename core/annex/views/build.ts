import { Buffer } from "node:buffer";
import { warn } from "../../cli/output.ts";
import { collectGarbage } from "../../platform/runtime.ts";
import { temporarySibling } from "../../store/atomic_write.ts";
import { remove } from "../../store/files.ts";
import { counted } from "../../text/numbers.ts";
import { batches, byteLength } from "../git/bytes.ts";
import { writeBlobs, writeCommit } from "../git/import.ts";
import { SYMLINK_MODE } from "../git/objects.ts";
import { indexInfo, listStaged } from "../git/staging.ts";
import { loadLogs } from "../index/logs.ts";
import { keysOfBlobs } from "../index/pointers.ts";
import { linkTarget } from "../keys/pointer.ts";
import { annexFolder } from "../objects.ts";
import type { Repository } from "../repository.ts";
import { compileLayout } from "./layout.ts";
import { originalFolders, viewBranch, viewedName } from "./names.ts";
import type { View } from "./view.ts";

const LINKS_IN_MEMORY = 5000;
const LONGEST_NAME = 255;

/** Commits the staged files as a view arranges them. With `isNarrowing` they are those of another view. */
export async function commitView(repo: Repository, view: View, isNarrowing: boolean): Promise<string> {
  const { placed, dotfiles } = await arrange(repo, view, isNarrowing);
  // The logs that were read take room, and are not needed again.
  repo.branch.refresh();
  if (placed.size > 4 * LINKS_IN_MEMORY) collectGarbage();
  const links = [...batches(usablePaths([...placed.keys()]), LINKS_IN_MEMORY)].map((paths) => {
    const oids = writeBlobs(repo.git, paths.map((path) => linkTarget(path, placed.get(path)!)));
    return indexInfo(paths.map((path, at) => ({ mode: SYMLINK_MODE, oid: oids[at], path })));
  });
  const tree = { mode: "040000", oid: writeTree(repo, Buffer.concat([...links, indexInfo(dotfiles)])), path: "" };
  return writeCommit(repo.git, { message: viewBranch(view), parents: [], files: [tree] });
}

/** The key at each path of the view, and the files such as .gitignore that it keeps as they are. */
async function arrange(repo: Repository, view: View, isNarrowing: boolean) {
  const staged = listStaged(repo.git);
  const keys = await keysOfBlobs(repo, staged);
  const annexed = staged.filter(({ oid }) => keys.get(oid));
  await loadLogs(repo, annexed.map(({ oid }) => keys.get(oid)!), "metadata");
  const layout = compileLayout(repo, view.components);
  const placed = new Map<string, string>();
  for (const { oid, path } of annexed) {
    const name = isNarrowing ? path.slice(path.lastIndexOf("/") + 1) : viewedName(path);
    const origin = () => isNarrowing ? originalFolders(name) : path.split("/").slice(0, -1);
    for (const folder of layout(keys.get(oid)!, origin)) placed.set(folder + name, keys.get(oid)!);
  }
  return { placed, dotfiles: staged.filter(({ oid, path }) => path.startsWith(".") && !keys.get(oid)) };
}

/** Values come from other people's repositories, and must not lead out of the work tree or into .git. */
function usablePaths(paths: string[]): string[] {
  const isUsable = (path: string) =>
    !/(^|\/)(\.\.|(\.git|git~1)[. ]*)(\/|$)|\0/i.test(path) &&
    (path.length * 3 <= LONGEST_NAME || path.split("/").every((name) => byteLength(name) <= LONGEST_NAME));
  const refused = paths.filter((path) => !isUsable(path));
  if (refused.length > 0) warn(`left out ${counted(refused.length, "path")} that cannot exist, such as ${refused[0]}`);
  return (refused.length > 0 ? paths.filter(isUsable) : paths).sort();
}

/** An index takes sorted paths in linear time, while fast-import searches a folder for each new file. */
function writeTree(repo: Repository, input: Buffer): string {
  const env = { GIT_INDEX_FILE: temporarySibling(`${annexFolder(repo, "othertmp")}/view`) };
  try {
    repo.git.bytes(["-c", "core.splitIndex=false", "update-index", "-z", "--index-info"], { input, env });
    return repo.git.text(["write-tree"], { env });
  } finally {
    remove(env.GIT_INDEX_FILE);
  }
}

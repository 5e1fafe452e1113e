import { UserError } from "../../cli/errors.ts";
import { compileGlob, isGlob } from "../../match/glob.ts";
import { records } from "../git/bytes.ts";
import { WITHOUT_FILTER } from "../git/git.ts";
import { diffTrees, type Entry, listTree } from "../git/objects.ts";
import { listStaged } from "../git/staging.ts";
import { keysOfBlobs } from "../index/pointers.ts";
import { parsePointer } from "../keys/pointer.ts";
import type { Repository } from "../repository.ts";
import { linkInWorkTree } from "../select/operands.ts";

const NOT_THE_USERS = /\/git-annex$|^refs\/(synced|annex|heads\/views)\//;

/** Those of the keys that no file uses: in the work tree, in git's index, or in a ref that `refspec` chooses. */
export async function unusedAmong(
  repo: Repository,
  keys: readonly string[],
  refspec: string,
  onRef: (name: string) => void,
): Promise<string[]> {
  const { git } = repo;
  const refs = chosenRefs(repo, refspec);
  const unused = new Set(keys);
  const strike = async (entries: Entry[]) => {
    const byBlob = await keysOfBlobs(repo, entries);
    for (const { oid } of entries) unused.delete(byBlob.get(oid)!);
  };
  if (repo.top !== undefined) {
    await strike(listStaged(git));
    const unstaged = unused.size > 0
      ? git.records([...WITHOUT_FILTER, "ls-files", "-z", "--others", "--modified"])
      : [];
    for (const path of unstaged) unused.delete(parsePointer(linkInWorkTree(repo, path) ?? "") ?? "");
  }
  const seen: string[] = [];
  for (const ref of refs) {
    const tree = unused.size > 0 && git.resolve(`${ref}^{tree}`);
    if (!tree || seen.includes(tree)) continue;
    onRef(ref.replace(/^refs\/(heads|remotes)\//, ""));
    const last = seen.at(-1);
    await strike(last ? diffTrees(git, last, tree).flatMap(({ after }) => after ?? []) : listTree(git, tree));
    seen.push(tree);
  }
  return [...unused];
}

function chosenRefs({ git }: Repository, refspec: string): string[] {
  const all = records(git.text(["for-each-ref", "--format=%(refname)"]), "\n").filter((ref) =>
    !NOT_THE_USERS.test(ref)
  );
  return refspec.split(":").reduce((refs: string[], part) => {
    const name = part.slice(1);
    if (part === "reflog") {
      return [...refs, ...records(git.textIfAny(["rev-list", "-g", "HEAD", ...all, "--"]) ?? "", "\n")];
    }
    if (part[0] === "-") return refs.filter((ref) => !compileGlob(name)(ref));
    if (part[0] !== "+") throw new UserError(`'${part}' in the refspec is not +REF, -REF or reflog`);
    if (isGlob(name)) return [...refs, ...all.filter(compileGlob(name))];
    // A mistyped name would make all that only it uses look unused.
    if (name !== "HEAD" && !git.resolve(name)) throw new UserError(`'${name}' in the refspec names no commit`);
    return [...refs, name];
  }, []);
}

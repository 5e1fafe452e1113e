import { Ingester } from "../add/ingest.ts";
import { batches } from "../git/bytes.ts";
import { writeBlobs } from "../git/import.ts";
import { type Entry, parseDifferences, readBlobs, SYMLINK_MODE } from "../git/objects.ts";
import { stageEntries } from "../git/staging.ts";
import { linkTarget, parsePointer } from "../keys/pointer.ts";
import type { Repository } from "../repository.ts";
import { linkInWorkTree } from "../select/operands.ts";
import { recordMoves } from "../views/moves.ts";
import { currentView } from "../views/view_log.ts";
import type { Context } from "./subcommand.ts";

/** `annex pre-commit`: mends the links that were moved, and in a view records what the moves mean. */
export function preCommit(context: Context): void {
  const { repo } = context;
  const head = repo.git.resolve("HEAD^{tree}") ?? repo.git.text(["mktree"], { input: "" });
  const words = ["diff-index", "--cached", "--raw", "-z", "--no-renames", head, "--"];
  const differences = parseDifferences(repo.git.records(words));
  const links = differences.flatMap(({ after }) => after?.mode === SYMLINK_MODE ? [after] : []);
  for (const batch of batches(links, 25_000)) mendLinks(repo, batch);
  const view = currentView(repo);
  if (view) recordMoves(context, view, differences);
}

function mendLinks(repo: Repository, links: readonly Entry[]): void {
  const wrong = readBlobs(repo.git, links.map(({ oid }) => oid)).flatMap((target = "", at) => {
    const { path } = links[at];
    const key = parsePointer(target);
    // A link into another repository's annex is the user's own.
    const isOurs = key && /^(\.\.\/)*\.git\/annex\//.test(target);
    return isOurs && target !== linkTarget(path, key) ? [{ path, key, target }] : [];
  });
  if (wrong.length === 0) return;
  const ingester = new Ingester(repo);
  for (const { path, key, target } of wrong) {
    if (linkInWorkTree(repo, path) === target) ingester.replaceWithLink(path, key);
  }
  const oids = writeBlobs(repo.git, wrong.map(({ path, key }) => linkTarget(path, key)));
  stageEntries(repo.git, wrong.map(({ path }, at) => ({ path, mode: SYMLINK_MODE, oid: oids[at] })));
}

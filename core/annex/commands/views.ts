import { UsageError, UserError } from "../../cli/errors.ts";
import { makeLinksResolve } from "../git_folder.ts";
import type { Repository } from "../repository.ts";
import { commitView } from "../views/build.ts";
import { checkOut } from "../views/check_out.ts";
import { isBranchOf, VIEW_REFS, viewBranch } from "../views/names.ts";
import { cycled, levels, MOST_LEVELS, parseFilter, refine, type View, widens } from "../views/view.ts";
import { currentView, formatView, recentViews, updateViewLog } from "../views/view_log.ts";
import type { Context } from "./subcommand.ts";

/** `annex view FILTER...`. */
export function view(context: Context): Promise<void> {
  const { repo, args } = context;
  const parent = repo.git.currentBranch();
  if (repo.top === undefined || !parent) throw new UserError("a view needs a branch that is checked out");
  if (parent.startsWith(VIEW_REFS)) {
    throw new UserError("already in a view; refine it with vfilter or vadd, or run vpop");
  }
  if (parent.startsWith("refs/heads/adjusted/")) throw new UserError("views of adjusted branches are not supported");
  if (!repo.git.resolve(parent)) throw new UserError("a view needs a commit to return to; commit your files first");
  makeLinksResolve(repo);
  return enter(context, { parent, components: refine([], args.operands.map(parseFilter)) });
}

/** `annex vadd FILTER...`. */
export function vadd(context: Context): Promise<void> {
  const old = requireView(context.repo);
  const filters = context.args.operands.map(parseFilter);
  if (filters.some((filter) => widens(old.components, filter))) {
    throw new UserError("that would show more files than this view has; run vpop, and then make the wider view");
  }
  const next = { ...old, components: refine(old.components, filters) };
  if (levels(next.components).length === levels(old.components).length && formatView(next) !== formatView(old)) {
    throw new UserError("that adds no level of folders; to narrow the view, use vfilter");
  }
  return enter(context, next, old);
}

/** `annex vfilter FILTER...`. */
export function vfilter(context: Context): Promise<void> {
  const old = requireView(context.repo);
  const added = refine([], context.args.operands.map(parseFilter)).map((each) => ({ ...each, isVisible: false }));
  return enter(context, { ...old, components: [...added, ...old.components] }, old);
}

/** `annex vcycle`. */
export function vcycle(context: Context): Promise<void> {
  const old = requireView(context.repo);
  return enter(context, { ...old, components: cycled(old.components) }, old);
}

/** `annex vpop [N]`. */
export async function vpop(context: Context): Promise<void> {
  const { repo, args, report } = context;
  const [count = "1"] = args.operands;
  if (!/^[1-9]\d*$/.test(count)) throw new UsageError(`vpop takes a number of views, not '${count}'`);
  const current = requireView(repo);
  const earlier = recentViews(repo).filter((each) => each.parent === current.parent)
    .filter((each) => formatView(each) !== formatView(current));
  const left = earlier.splice(0, Number(count) - 1);
  const refs = repo.git.text(["for-each-ref", "--format=%(refname)", VIEW_REFS]).split("\n");
  const target = earlier.map((each) => refs.find((ref) => isBranchOf(each, ref))).find(Boolean) ?? current.parent;
  await checkOut(repo, shortName(target));
  updateViewLog(repo, [current, ...left]);
  report.result({ label: count }, { details: `Switched to branch '${shortName(target)}'` });
}

function requireView(repo: Repository): View {
  const current = currentView(repo);
  if (!current) throw new UserError("not in a view");
  return current;
}

async function enter({ repo, report }: Context, next: View, old?: View): Promise<void> {
  if (old && formatView(old) === formatView(next)) return report.result({}, { note: "unchanged" });
  if (levels(next.components).length > MOST_LEVELS) {
    throw new UserError(`a view can have at most ${MOST_LEVELS} levels of folders`);
  }
  const name = shortName(viewBranch(next));
  const commit = await commitView(repo, next, old !== undefined);
  // Logged first: a view that is checked out but not logged could not be left.
  const isLogged = recentViews(repo).some((each) => formatView(each) === formatView(next));
  updateViewLog(repo, [], next);
  try {
    await checkOut(repo, name, commit);
  } catch (error) {
    if (!isLogged && repo.git.resolve("HEAD") !== commit) updateViewLog(repo, [next]);
    throw error;
  }
  report.result({}, { details: `Switched to branch '${name}'` });
}

function shortName(ref: string): string {
  return ref.replace("refs/heads/", "");
}

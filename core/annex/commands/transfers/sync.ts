import { describeError, isExpected, UserError } from "../../../cli/errors.ts";
import { warn } from "../../../cli/output.ts";
import { groupsOf } from "../../logs/repositories.ts";
import { readLog } from "../../logs/top_logs.ts";
import { explainFailure, findRemote, listRemotes, type Remote } from "../../remotes/remotes.ts";
import type { Store } from "../../remotes/store.ts";
import type { Outcome } from "../../report.ts";
import { booleanSetting } from "../../settings.ts";
import { Branches } from "../../sync/branches.ts";
import { syncContent } from "../../sync/content.ts";
import { Session } from "../../transfer/session.ts";
import type { Context } from "../subcommand.ts";

/** The parts of a sync that a run does. */
interface Plan {
  commits: boolean;
  pulls: boolean;
  pushes: boolean;
  movesContent: boolean;
  /** The branch that is synced beside git-annex. */
  branch?: string;
}

/** `annex sync`, `annex pull` and `annex push`. */
export async function sync(context: Context): Promise<void> {
  const { repo, args, report } = context;
  const plan = planOf(context);
  const branches = new Branches(repo, plan.branch, {
    resolvesConflicts: choice(context, "resolvemerge") ?? booleanSetting(repo, "annex.resolvemerge") ?? true,
    allowsUnrelated: choice(context, "allow-unrelated-histories") ?? false,
  });
  const remotes = chosenRemotes(context, listRemotes(repo));
  const message = args.value("message") ?? `git-annex in ${readLog(repo, "uuid.log").get(repo.uuid) ?? repo.uuid}`;
  if (plan.commits && !step(context, "commit", undefined, () => branches.commit(message))) return;
  if (plan.pulls) step(context, "merge", `synced/${plan.branch}`, () => branches.mergePushed());
  const sources = remotes.filter((remote) => remote.isGit && isSource(plan, remote));
  const pulled = sources.filter(({ name }) => step(context, "pull", name, () => branches.pull(name)));
  await repo.branch.commit();
  const targets = remotes.filter((remote) => remote.isGit && isTarget(plan, remote));
  // A new bare repository becomes an annex by receiving the branch.
  const isNew = ({ name, uuid }: Remote) => uuid === "" && !repo.git.resolve(`refs/remotes/${name}/git-annex`);
  for (const { name } of targets.filter(isNew)) quietly(() => branches.push(name));
  const [reported, hadStrangers] = [report.results, remotes.some(({ uuid }) => uuid === "")];
  await Session.run(context, (session) => exchangeContent(session, plan, remotes.map(({ name }) => name)));
  // Each remote has recorded its side of the transfers, or its new annex.
  if (report.results > reported || hadStrangers) {
    for (const { name } of pulled) quietly(() => branches.fetchAnnex(name));
    await repo.branch.commit();
  }
  branches.publish();
  for (const { name } of targets) step(context, "push", name, () => branches.push(name));
}

function planOf(context: Context): Plan {
  const { repo, args, report: { command } } = context;
  const onlyAnnex = choice(context, "only-annex", "not-only-annex") ?? booleanSetting(repo, "annex.synconlyannex");
  const commits = choice(context, "commit") ?? booleanSetting(repo, "annex.autocommit") ?? true;
  let branch = onlyAnnex ? undefined : repo.git.currentBranch()?.replace("refs/heads/", "");
  if (branch !== undefined && /^(views|adjusted)\//.test(branch)) {
    warn(`${branch} is derived from another branch, and is neither merged nor pushed`);
    branch = undefined;
  }
  return {
    branch,
    commits: command === "sync" && commits && !onlyAnnex && repo.top !== undefined,
    pulls: command !== "push" && choice(context, "pull") !== false,
    pushes: command !== "pull" && choice(context, "push") !== false,
    movesContent: choice(context, "content") ??
      (args.has("content-of") || (booleanSetting(repo, "annex.synccontent") ?? command !== "sync")),
  };
}

/** The remotes or groups that are named, else all but those whose `annex-sync` is off. */
function chosenRemotes({ repo, args }: Context, all: readonly Remote[]): Remote[] {
  const named = args.operands.flatMap((word) => {
    if (all.some(({ name }) => name === word)) return findRemote(all, word);
    const listed = repo.config.all(`remotes.${word}`).flatMap((names) => names.trim().split(/\s+/));
    const members = all.filter(({ name, uuid }) => listed.includes(name) || groupsOf(repo, uuid).includes(word));
    return members.length > 0 ? members : findRemote(all, word);
  });
  const chosen = all.filter((remote) =>
    args.operands.length > 0 ? named.includes(remote) : remote.flag("annex-sync") !== false
  );
  return args.has("fast") ? chosen.filter(({ cost }) => cost === chosen[0].cost) : chosen;
}

function isSource({ pulls }: Plan, remote: Remote): boolean {
  return pulls && remote.flag("annex-pull") !== false;
}

function isTarget({ pushes }: Plan, remote: Remote): boolean {
  return pushes && remote.flag("annex-push") !== false && !remote.isReadOnly;
}

/** Learns the UUIDs of new remotes, and moves content if that is asked for. */
async function exchangeContent(session: Session, plan: Plan, names: readonly string[]): Promise<void> {
  const { args, report } = session.context;
  // A merge that stopped for conflicts runs no hook.
  if (plan.pulls) await session.here.fillAll(report);
  const reachable = new Map<Remote, Store>();
  for (const remote of session.remotes.filter((each) => names.includes(each.name) && !each.flag("annex-ignore"))) {
    if (!plan.movesContent && remote.uuid !== "") continue;
    try {
      reachable.set(remote, await remote.store());
    } catch (error) {
      const reason = explainFailure(remote.name, error);
      const isOwed = args.operands.includes(remote.name) || (remote.uuid !== "" && (remote.isGit || remote.isNear));
      if (plan.movesContent && isOwed) report.fail(reason);
      else if (plan.movesContent) warn(`no content is synced with ${reason}`);
    }
  }
  if (!plan.movesContent) return;
  await syncContent(session, {
    sources: plan.pulls ? [...reachable.keys()].filter((remote) => isSource(plan, remote)) : undefined,
    targets: [...reachable].filter(([remote]) => isTarget(plan, remote)).map(([, store]) => store),
  });
}

/** The last of an option and its opposite. */
function choice({ args }: Context, yes: string, no = `no-${yes}`): boolean | undefined {
  const last = args.options.findLast(({ name }) => name === yes || name === no);
  return last && last.name === yes;
}

/** Reports a step that did something, and says whether it went well. */
function step(
  { report }: Context,
  command: string,
  label: string | undefined,
  action: () => Outcome | undefined,
): boolean {
  let outcome: Outcome | undefined;
  try {
    outcome = action();
  } catch (error) {
    if (!isExpected(error)) throw error;
    outcome = { error: describeError(error) };
  }
  if (outcome) report.result({ label }, outcome, command);
  report.flush();
  return outcome?.error === undefined;
}

/** Runs a step whose failure a later one will report. */
function quietly(action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
}

import type { Arguments } from "../../cli/arguments.ts";
import { UsageError } from "../../cli/errors.ts";
import { reportError } from "../../cli/output.ts";
import { resolveRepository, trustOverrides } from "../logs/repositories.ts";
import { hasWorkspaces } from "../remotes/workspace.ts";
import { Report } from "../report.ts";
import { Repository } from "../repository.ts";
import { forceCopies } from "../settings.ts";
import { type AnnexSubcommand, COMMON_OPTIONS, type Context } from "./subcommand.ts";

const LIMIT_REACHED = 101;

/** Runs a subcommand in the repository around the current folder, and commits what it changed in the branch. */
export async function runSubcommand(
  subcommand: AnnexSubcommand,
  args: Arguments,
  openCatalog: Context["openCatalog"],
): Promise<number> {
  const [least, most] = subcommand.operandCount ?? [0, Infinity];
  if (args.operands.length < least || args.operands.length > most) {
    throw new UsageError(`${subcommand.name} takes ${subcommand.operands ?? "no operands"}`);
  }
  const repo = Repository.discover(args.values("config"));
  if (!repo.isInitialized && !subcommand.runsUninitialized) await (await import("../init.ts")).ensureInitialized(repo);
  if (!subcommand.runsUninitialized) await catchUp(repo, subcommand, args);
  applyOverrides(repo, args);
  const report = new Report(subcommand.name, args);
  const action = await subcommand.load();
  let code: number | void;
  try {
    code = await action({ repo, args, report, openCatalog });
  } finally {
    // What was done before an error is recorded too, and before a closed pipe can end the program.
    const isRecording = repo.branch.hasChanges;
    if (isRecording) await repo.branch.commit();
    if ((isRecording || report.wasRecorded) && !args.has("batch")) report.say("(recording state in git...)");
    report.flush();
  }
  if (report.failures > 0) reportError(`${subcommand.name}: ${report.failures} failed`);
  return code ?? (report.failures > 0 ? 1 : report.wasLimited ? LIMIT_REACHED : 0);
}

/** Finishes what killed transfers left, and learns the UUIDs of the new remotes that the command line names. */
async function catchUp(repo: Repository, subcommand: AnnexSubcommand, args: Arguments): Promise<void> {
  const { config } = repo;
  if (hasWorkspaces(`${repo.annexDir}/opsbox`)) {
    await new (await import("../remotes/repository_store.ts")).RepositoryStore(repo).close();
  }
  const options = [...subcommand.options ?? [], ...COMMON_OPTIONS].filter(({ value }) => value?.includes("REPOSITORY"));
  const words = [
    ...options.flatMap(({ long }) => args.values(long!)),
    ...subcommand.operands?.includes("REPOSITORY") ? args.operands : [],
  ];
  const unknown = words.filter((word) => config.get(`remote.${word}.url`) && !config.get(`remote.${word}.annex-uuid`));
  if (unknown.length > 0) await (await import("../remotes/remotes.ts")).learnUuids(repo, [...new Set(unknown)]);
}

function applyOverrides(repo: Repository, args: Arguments): void {
  for (const which of ["numcopies", "mincopies"] as const) {
    if (args.has(which)) forceCopies(repo, which, args.integer(which)!);
  }
  for (const { name, value } of args.options) {
    if (name === "semitrust" || name === "untrust") {
      trustOverrides(repo).set(resolveRepository(repo, value), `${name}ed`);
    }
  }
}

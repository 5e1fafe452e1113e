// From a command line to the files or keys that it means.
import { readdirSync } from "node:fs";
import { UsageError, UserError } from "../../cli/errors.ts";
import type { Context } from "../commands/subcommand.ts";
import { type Entry, listTree } from "../git/objects.ts";
import { listStaged } from "../git/staging.ts";
import { anticipateIndex } from "../index/index.ts";
import { loadLogs } from "../index/logs.ts";
import { keysOfBlobs } from "../index/pointers.ts";
import { isKey, keyFromFileName } from "../keys/key.ts";
import { isDeadKey, loggedKeys } from "../logs/key_logs.ts";
import { readUnused } from "../logs/unused.ts";
import { annexFolder } from "../objects.ts";
import type { Repository } from "../repository.ts";
import type { Item } from "./item.ts";
import { Matching } from "./matching.ts";
import { assignToOperands, inWorkTree, resolveOperands } from "./operands.ts";

/** The options that choose keys in place of files. */
export const KEY_CHOICES: readonly string[] = ["all", "branch", "unused", "key", "incomplete"];
const ABOUT_FILES = ["include", "exclude", "locked", "unlocked"];
const NO_INPUT: readonly string[] = [];

/**
 * What the paths, or one of `KEY_CHOICES`, choose and the matching options let through. A path that
 * git does not know is reported as a failure. Without paths it is the current folder, or in a bare repository all keys.
 */
export async function selectItems(context: Context, paths: readonly string[] = context.args.operands): Promise<Item[]> {
  const { repo, args } = context;
  const matching = new Matching(repo, args);
  const choices = KEY_CHOICES.filter((name) => args.has(name));
  if (choices.length + Math.sign(paths.length) > 1) {
    const given = [...paths.length > 0 ? ["paths"] : [], ...choices.map((name) => `--${name}`)];
    throw new UsageError(`give only one of: ${given.join(", ")}`);
  }
  const choice = choices[0] ?? (repo.top === undefined && paths.length === 0 ? "all" : undefined);
  const unfit = ABOUT_FILES.find((name) => args.has(name));
  if (unfit && choice && choice !== "branch") {
    throw new UsageError(`--${unfit} needs files, and --${choice} gives keys`);
  }
  const items = choice ? await chosenItems(context, choice) : await stagedItems(context, paths);
  repo.attributes.expect(items[0]?.path === undefined ? [] : items.map(({ path }) => path!));
  const matched = await matching.filter(items);
  return choice ? matched : inWorkTree(repo, matched);
}

/** The annexed files in git's index at or below these paths, in the order of the paths. */
export async function stagedItems({ repo, report }: Context, paths: readonly string[]): Promise<Item[]> {
  const operands = resolveOperands(repo, report, paths);
  if (operands.length === 0) return [];
  if (operands[0].path === "") await anticipateIndex(repo);
  const groups = assignToOperands(operands, listStaged(repo.git, operands.map(({ path }) => path)));
  const keys = await keysOfBlobs(repo, joined(groups.map(({ files }) => files)));
  return joined(groups.map(({ operand: { input }, files, isKnown }) => {
    if (!isKnown && input.length > 0 && !repo.config.boolean("annex.skipunknown")) {
      report.fail(`${input[0]}: git knows no such file; is it added?`);
    }
    return annexed(files, keys).map(({ oid, path }) => {
      const file = repo.shown(path);
      return { key: keys.get(oid)!, path, file, input: input.length > 0 ? input : [file] };
    });
  }));
}

/** The annexed files of a branch or tree. */
export async function treeItems(repo: Repository, branch: string): Promise<Item[]> {
  const object = repo.git.resolve(branch);
  const tree = object && repo.git.resolve(`${object}^{tree}`);
  if (!tree) throw new UserError(`there is no branch or tree '${branch}'`);
  const entries = listTree(repo.git, tree);
  const keys = await keysOfBlobs(repo, entries);
  return annexed(entries, keys).map(({ oid, path }) => ({ key: keys.get(oid)!, path, file: path, branch, input: [] }));
}

/** Every key that has a location log and is not dead. */
export async function livingKeys(repo: Repository): Promise<string[]> {
  const keys = loggedKeys(repo);
  await loadLogs(repo, keys, "location");
  return keys.filter((key) => !isDeadKey(repo, key));
}

/** Refuses text that is not a key. */
export function checkedKey(text: string): string {
  if (!isKey(text)) throw new UserError(`'${text}' is not a key, such as SHA256E-s6--5891b5.txt`);
  return text;
}

async function chosenItems(context: Context, choice: string): Promise<Item[]> {
  if (choice === "branch") return treeItems(context.repo, context.args.value("branch")!);
  return (await chosenKeys(context, choice)).map((key) => ({ key, input: NO_INPUT }));
}

async function chosenKeys({ repo, args }: Context, choice: string): Promise<string[]> {
  if (choice === "all") return await livingKeys(repo);
  if (choice === "key") return args.values("key").map(checkedKey);
  if (choice === "unused") return readUnused(repo).map(({ key }) => key);
  return readdirSync(annexFolder(repo, "tmp")).flatMap((name) => keyFromFileName(name) ?? []);
}

function annexed(entries: readonly Entry[], keys: Map<string, string>): Entry[] {
  return entries.filter(({ oid }) => keys.get(oid));
}

/** `flat` takes several times as long. */
function joined<T>(lists: readonly T[][]): T[] {
  return lists.length === 1 ? lists[0] : lists.flat();
}

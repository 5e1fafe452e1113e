import { UserError } from "../../cli/errors.ts";
import { isKey } from "../keys/key.ts";
import { loggedLocations } from "../logs/key_logs.ts";
import { describeWithHere, resolveRepository, trustOf } from "../logs/repositories.ts";
import { hasObject, presentKeys } from "../objects.ts";
import { backendFact, copyFacts, type Fact, overviewFacts, sizeFacts, totalSize } from "../query/statistics.ts";
import { lookUpFiles } from "../select/batch.ts";
import { livingKeys, selectItems, treeItems } from "../select/items.ts";
import { Matching } from "../select/matching.ts";
import { statInWorkTree } from "../select/operands.ts";
import type { Context } from "./subcommand.ts";

/** `annex info [FOLDER | FILE | REPOSITORY | TREE | KEY]...`. */
export async function info(context: Context): Promise<void> {
  const { args, report } = context;
  if (args.operands.length === 0) show(context, [], await repositoryFacts(context));
  for (const name of args.operands) {
    const facts = await factsAbout(context, name);
    if (facts) show(context, [name], facts);
    else {report.result({ file: name, input: [name] }, {
        error: "not a folder, an annexed file, a repository or a tree",
      });}
  }
}

function show({ report }: Context, input: string[], facts: readonly Fact[]): void {
  if (!report.isJson) return report.text(facts.map(([name, text]) => `${name}: ${text}\n`).join(""));
  const command = input.length > 0 ? `info ${facts[0][1]}` : "info";
  report.result(
    { input },
    { json: Object.fromEntries(facts.map(([name, text, json]) => [name, json ?? text])) },
    command,
  );
}

async function repositoryFacts(context: Context): Promise<Fact[]> {
  const { repo, args } = context;
  const facts = overviewFacts(context);
  if (args.has("fast")) return facts;
  const isBare = repo.top === undefined;
  const items = await selectItems(context, isBare ? [] : [repo.top!]);
  const present = new Matching(repo, args).isGiven ? undefined : presentKeys(repo);
  return [...facts, ...sizeFacts(context, items, isBare ? "repository" : "working tree", present), backendFact(items)];
}

async function factsAbout(context: Context, name: string): Promise<Fact[] | undefined> {
  const { repo, args } = context;
  const isFast = args.has("fast");
  const path = repo.top === undefined ? undefined : repo.fromTyped(name);
  if (path !== undefined && statInWorkTree(repo, path)?.isDirectory()) {
    const items = await selectItems(context, [name]);
    return [
      ["directory", name],
      ...sizeFacts(context, items, "working tree"),
      ...isFast ? [] : await copyFacts(context, items),
    ];
  }
  const uuid = repositoryNamed(context, name);
  if (uuid) {
    const facts: Fact[] = [["uuid", uuid], ["description", describeWithHere(repo, uuid)], [
      "trust",
      trustOf(repo, uuid),
    ]];
    if (isFast) return facts;
    const keys = (await livingKeys(repo)).filter((key) => loggedLocations(repo, key).includes(uuid));
    return [...facts, ["remote annex keys", keys.length], ["remote annex size", totalSize(context, keys)]];
  }
  const [item] = path === undefined ? [] : await lookUpFiles(repo, [name]);
  const key = item?.key ?? (isKey(name) && !repo.git.resolve(name) ? name : undefined);
  if (key) {
    const facts: Fact[] = [["size", totalSize(context, [key])], ["key", key], ["present", hasObject(repo, key)]];
    return item ? [["file", name], ...facts] : [facts[1], facts[0], facts[2]];
  }
  if (!repo.git.resolve(name)) return undefined;
  const items = await new Matching(repo, args).filter(await treeItems(repo, name));
  return [["tree", name], ...sizeFacts(context, items, "tree"), ...isFast ? [] : await copyFacts(context, items)];
}

function repositoryNamed({ repo }: Context, name: string): string | undefined {
  try {
    return resolveRepository(repo, name);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

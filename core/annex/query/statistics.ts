// The facts that `info` shows.
import { describeSize } from "../../match/size.ts";
import { freeBytes } from "../../store/file_facts.ts";
import type { Context } from "../commands/subcommand.ts";
import { loadLogs } from "../index/logs.ts";
import { keyBackend, keySize } from "../keys/key.ts";
import { keyLocations } from "../logs/key_logs.ts";
import { knownUuids, repositoryJson, repositoryLine, repositoryList, trustOf } from "../logs/repositories.ts";
import { hasObject } from "../objects.ts";
import type { Item } from "../select/item.ts";
import { requiredCopies } from "../settings.ts";
import { admissionOf } from "../transfer/receive.ts";

/** A line of `info`. In JSON it is `json`, if there is that, else the text. */
export type Fact = readonly [name: string, text: string | number | boolean, json?: unknown];

/** The size of some keys, with the number of those that do not tell theirs. */
export function totalSize({ args }: Context, keys: readonly string[], style?: "short"): string {
  const bytes = keys.reduce((sum, key) => sum + (keySize(key) ?? 0), 0);
  const unknown = style ? 0 : keys.filter((key) => keySize(key) === undefined).length;
  return (args.has("bytes") ? bytes : describeSize(bytes, style)) + (unknown > 0 ? ` (+ ${unknown} unknown size)` : "");
}

/** The repositories by trust, and the free space. */
export function overviewFacts({ repo, args }: Context): Fact[] {
  const lists = (["trusted", "semitrusted", "untrusted"] as const).map((level): Fact => {
    const uuids = knownUuids(repo).filter((uuid) => trustOf(repo, uuid) === level);
    const text = countedList(uuids.map((uuid) => repositoryLine(repo, uuid)));
    return [`${level} repositories`, text, uuids.map((uuid) => repositoryJson(repo, uuid))];
  });
  const reserve = admissionOf(repo.config).reserve!;
  const [free, kept] = [Math.max(0, freeBytes(repo.gitDir) - reserve), reserve].map((n) =>
    n === Infinity ? "unknown" : args.has("bytes") ? n : describeSize(n)
  );
  return [...lists, ["available local disk space", `${free} (+${kept} reserved)`]];
}

/** How many files there are, and how many are here. As in git-annex, files with the same key each count. */
export function sizeFacts(context: Context, items: readonly Item[], place: string, present?: string[]): Fact[] {
  const keys = items.map(({ key }) => key);
  present ??= keys.filter((key) => hasObject(context.repo, key));
  return [
    ["local annex keys", present.length],
    ["local annex size", totalSize(context, present)],
    [`annexed files in ${place}`, keys.length],
    [`size of annexed files in ${place}`, totalSize(context, keys)],
  ];
}

/** How many files each backend has. */
export function backendFact(items: readonly Item[]): Fact {
  const counts = tally(items.map(({ key }) => keyBackend(key)).sort());
  return ["backend usage", counts.map(([name, count]) => `\n\t${name}: ${count}`).join(""), Object.fromEntries(counts)];
}

/** How far the files are from the copies that they need, and which repositories hold them. */
export async function copyFacts(context: Context, items: readonly Item[]): Promise<Fact[]> {
  const { repo } = context;
  const keys = items.map(({ key }) => key);
  await loadLogs(repo, keys, "location");
  repo.attributes.expect(items.map(({ path }) => path!));
  const surpluses = items.filter(({ branch }) => branch === undefined).map(({ key, path }) => {
    const counting = keyLocations(repo, key).filter((uuid) => trustOf(repo, uuid) !== "untrusted");
    return counting.length - requiredCopies(repo, "numcopies", path);
  });
  const spread = tally(surpluses.sort((a, b) => b - a).map((n) => n < 0 ? `${n}` : `+${n}`));
  const held = new Map<string, string[]>();
  for (const key of keys) {
    for (const uuid of keyLocations(repo, key)) held.get(uuid)?.push(key) ?? held.set(uuid, [key]);
  }
  const bytes = (some: string[]) => some.reduce((sum, key) => sum + (keySize(key) ?? 0), 0);
  const holders = [...held].sort(([a, some], [b, others]) => bytes(others) - bytes(some) || (a < b ? -1 : 1))
    .map(([uuid, some]) => {
      const { description, here } = repositoryJson(repo, uuid);
      return { description, here, size: totalSize(context, some, "short"), uuid };
    });
  const width = Math.max(...holders.map(({ size }) => size.length));
  const lines = holders.map(({ size, uuid }) => `${size.padStart(width)}: ${repositoryLine(repo, uuid)}`);
  return [
    ["numcopies stats", spread.map(([surplus, count]) => `\n\tnumcopies ${surplus}: ${count}`).join(""), spread],
    ["repositories containing these files", countedList(lines), holders],
    ["combined size of repositories containing these files", totalSize(context, [...held.values()].flat())],
  ];
}

function countedList(lines: readonly string[]): string {
  return `${lines.length}\n${repositoryList(lines)}`.slice(0, -1);
}

/** Each name with how often it occurs, the most frequent first. */
function tally(names: readonly string[]): [string, number][] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

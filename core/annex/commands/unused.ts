import { readdirSync } from "node:fs";
import { unlessMissing } from "../../platform/errno.ts";
import { compareBytes } from "../git/bytes.ts";
import { keyFromFileName } from "../keys/key.ts";
import { loggedLocations } from "../logs/key_logs.ts";
import { resolveRepository } from "../logs/repositories.ts";
import { type UnusedKey, type UnusedKind, writeUnused } from "../logs/unused.ts";
import { hasObject, presentKeys } from "../objects.ts";
import { unusedAmong } from "../query/used_keys.ts";
import { livingKeys } from "../select/items.ts";
import type { Context } from "./subcommand.ts";

const HEADINGS: Record<UnusedKind, string> = {
  "": "Some annexed data is no longer used by any files:",
  "bad": "Some corrupted files have been preserved by fsck, just in case:",
  "tmp": "Some partially transferred data exists in temporary files:",
};

/** `annex unused`. */
export async function unused({ repo, args, report }: Context): Promise<void> {
  const from = args.value("from") ?? ".";
  const uuid = resolveRepository(repo, from);
  const isHere = uuid === repo.uuid;
  const isFast = isHere && args.has("fast");
  const notes = [isFast ? "fast mode enabled; only finding stale files" : "checking for unused data..."];
  const held = isFast
    ? []
    : isHere
    ? presentKeys(repo)
    : (await livingKeys(repo)).filter((key) => loggedLocations(repo, key).includes(uuid));
  const refspec = args.value("used-refspec") ?? repo.config.get("annex.used-refspec") ?? "+refs/*:+HEAD";
  const stale = (folder: string) =>
    (isHere && unlessMissing(() => readdirSync(`${repo.annexDir}/${folder}`)) || [])
      .flatMap((name) => keyFromFileName(name) ?? []).filter((key) => folder === "bad" || !hasObject(repo, key));
  const found: Record<UnusedKind, string[]> = {
    "": await unusedAmong(repo, held, refspec, (ref) => notes.push(`checking ${ref}...`)),
    "bad": stale("bad"),
    "tmp": stale("tmp"),
  };

  let number = 0;
  const details: string[] = [];
  const json: Record<string, unknown> = {};
  for (const kind of Object.keys(found) as UnusedKind[]) {
    const list = found[kind].sort(compareBytes).map((key) => ({ number: ++number, key }));
    writeUnused(repo, kind, list);
    if (list.length === 0) continue;
    details.push(describeList(kind, list, isHere ? "" : `--from ${from} `));
    json[`${kind || "unused"}-list`] = Object.fromEntries(list.map(({ number, key }) => [number, key]));
  }
  report.result({ label: from }, report.isJson ? { json } : { note: notes.join(") ("), details });
}

function describeList(kind: UnusedKind, list: readonly UnusedKey[], options: string): string {
  const rows = list.map(({ number, key }) => `  ${String(number).padEnd(6)}  ${key}\n`).join("");
  return `${HEADINGS[kind]}\n  NUMBER  KEY\n${rows}To remove unwanted data: annex dropunused ${options}NUMBER`;
}

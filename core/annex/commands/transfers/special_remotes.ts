import { randomUUID } from "node:crypto";
import { resolve } from "@std/path";
import { UsageError, UserError } from "../../../cli/errors.ts";
import { didYouMean } from "../../../cli/suggest.ts";
import { isFolder } from "../../../store/file_facts.ts";
import { specialRemoteSettings, trustOf } from "../../logs/repositories.ts";
import { readLog, writeLog } from "../../logs/top_logs.ts";
import { unsupportedSetting } from "../../remotes/directory.ts";
import type { Repository } from "../../repository.ts";
import type { Context } from "../subcommand.ts";

/** `annex initremote NAME type=directory directory=PATH encryption=none`. */
export async function initRemote({ repo, args, report }: Context): Promise<void> {
  const [name, ...words] = args.operands;
  const settings = parseSettings(words);
  if (!settings.has("type")) throw new UsageError("give type=directory");
  refuseUnsupported(settings);
  if (!settings.has("encryption")) throw new UsageError("give encryption=none; the content is stored unencrypted");
  const unknown = [...settings.keys()].find((each) =>
    !["type", "directory", "encryption", "preferreddir"].includes(each)
  );
  if (unknown) throw new UsageError(`the setting '${unknown}' is not supported`);
  if (specialRemotes(repo).some(([known]) => known === name)) {
    throw new UserError(`there is already a special remote named '${name}'; use annex enableremote`);
  }
  const uuid = randomUUID();
  const folder = checkedFolder(repo, name, uuid, settings);
  settings.set("name", name).delete("directory");
  const escaped = (text: string) => text.replace(/[\s&]/g, (character) => `&${character.codePointAt(0)};`);
  writeLog(repo, "remote.log", uuid, [...settings].map(([key, value]) => `${key}=${escaped(value)}`).sort().join(" "));
  writeLog(repo, "uuid.log", uuid, name);
  await repo.branch.commit();
  configure(repo, name, uuid, folder);
  report.result({ label: name, input: [name] });
  report.wasRecorded = true;
}

/** `annex enableremote NAME directory=PATH`. */
export function enableRemote({ repo, args, report }: Context): void {
  const [typed, ...words] = args.operands;
  const known = specialRemotes(repo);
  const found = known.filter((pair) => pair.includes(typed));
  if (found.length > 1) throw new UserError(`several special remotes are named '${typed}'; give the UUID of one`);
  if (found.length === 0) {
    throw new UserError(`there is no special remote named '${typed}'${didYouMean(typed, known.map(([name]) => name))}`);
  }
  const [[name, uuid]] = found;
  refuseUnsupported(specialRemoteSettings(repo, uuid));
  const settings = parseSettings(words);
  const other = [...settings.keys()].find((each) => each !== "directory");
  if (other) throw new UsageError(`enableremote takes only directory=PATH, not '${other}'`);
  configure(repo, name, uuid, checkedFolder(repo, name, uuid, settings));
  report.result({ label: name, input: [typed] });
}

function specialRemotes(repo: Repository): [name: string, uuid: string][] {
  return [...readLog(repo, "remote.log").keys()].filter((uuid) => trustOf(repo, uuid) !== "dead")
    .map((uuid) => [specialRemoteSettings(repo, uuid).get("name") ?? uuid, uuid]);
}

function parseSettings(words: readonly string[]): Map<string, string> {
  return new Map(words.map((word) => {
    const [, name, value] = /^([\w-]+)=(.*)$/s.exec(word) ?? [];
    if (!name) throw new UsageError(`'${word}' is not a setting of the form NAME=VALUE`);
    return [name, value];
  }));
}

function refuseUnsupported(settings: ReadonlyMap<string, string>): void {
  const obstacle = unsupportedSetting(settings);
  if (obstacle) throw new UserError(`special remotes with ${obstacle} are not supported; use git-annex for this one`);
}

function checkedFolder(repo: Repository, name: string, uuid: string, settings: ReadonlyMap<string, string>): string {
  // The name may come from someone else's branch.
  if (!/^[\p{L}\p{N}_][\p{L}\p{N}_.+@ -]*$/u.test(name) || name === "here" || name === "web") {
    throw new UserError(`'${name}' cannot be the name of a remote`);
  }
  if (repo.config.remoteNames().includes(name) && repo.config.get(`remote.${name}.annex-uuid`) !== uuid) {
    throw new UserError(`there is already a remote named '${name}'`);
  }
  const folder = settings.get("directory");
  if (!folder) throw new UsageError("give directory=PATH");
  if (!isFolder(folder)) throw new UserError(`${folder} is not a folder`);
  return resolve(folder);
}

function configure({ config }: Repository, name: string, uuid: string, folder: string): void {
  config.set(`remote.${name}.annex-uuid`, uuid);
  config.set(`remote.${name}.annex-directory`, folder);
  config.set(`remote.${name}.skipFetchAll`, "true");
}

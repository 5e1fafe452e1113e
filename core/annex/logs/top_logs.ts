import { UserError } from "../../cli/errors.ts";
import type { Repository } from "../repository.ts";
import { currentValues, MAP_LOG, UUID_LOG, VALUE_LOG, withValue } from "./line_logs.ts";

const FORMATS = {
  "uuid.log": UUID_LOG,
  "trust.log": UUID_LOG,
  "group.log": UUID_LOG,
  "remote.log": UUID_LOG,
  "preferred-content.log": UUID_LOG,
  "required-content.log": UUID_LOG,
  "group-preferred-content.log": MAP_LOG,
  "config.log": MAP_LOG,
  "numcopies.log": VALUE_LOG,
  "mincopies.log": VALUE_LOG,
};

/** A log at the top of the branch. */
export type TopLog = keyof typeof FORMATS;

const parsed = new WeakMap<Repository, { revision: number; logs: Map<TopLog, Map<string, string>> }>();

/** The present value of each subject of a log. Asking again costs nothing. */
export function readLog(repo: Repository, name: TopLog): ReadonlyMap<string, string> {
  const { branch } = repo;
  if (parsed.get(repo)?.revision !== branch.revision) {
    branch.prefetch(Object.keys(FORMATS));
    parsed.set(repo, { revision: branch.revision, logs: new Map() });
  }
  const { logs } = parsed.get(repo)!;
  if (!logs.has(name)) logs.set(name, currentValues(FORMATS[name], branch.read(name)));
  return logs.get(name)!;
}

/** Sets the value of a subject in a log. */
export function writeLog(repo: Repository, name: TopLog, subject: string, value: string): void {
  if (/[\r\n]/.test(subject + value)) throw new UserError(`a value in ${name} cannot have a line break`);
  repo.branch.change(name, (text) => withValue(FORMATS[name], text, subject, value));
}

/** Changes the value of a subject from the one that it has when the change is committed. */
export function updateLog(repo: Repository, name: TopLog, subject: string, update: (value: string) => string): void {
  const format = FORMATS[name];
  repo.branch.change(
    name,
    (text) => withValue(format, text, subject, update(currentValues(format, text).get(subject) ?? "")),
  );
}

// The subcommands that describe repositories and say what they should hold.
import { UsageError, UserError } from "../../cli/errors.ts";
import { keyLocations, markDead } from "../logs/key_logs.ts";
import { groupsOf, resolveRepository, setTrust, type Trust } from "../logs/repositories.ts";
import { readLog, type TopLog, updateLog, writeLog } from "../logs/top_logs.ts";
import { checkedKey } from "../select/items.ts";
import { checkPreferredContent } from "../select/preferred.ts";
import type { Action, Context } from "./subcommand.ts";

/** `annex describe REPOSITORY DESCRIPTION`. */
export function describe({ repo, args, report }: Context): void {
  const [name, ...words] = args.operands;
  writeLog(repo, "uuid.log", resolveRepository(repo, name), words.join(" "));
  report.result({ label: name, input: [name] });
}

/** `annex trust`, `semitrust`, `untrust` and `dead`. */
export function changeTrust(level: Trust): Action {
  return async (context) => {
    const { repo, args, report } = context;
    if (args.has("key") === args.operands.length > 0) {
      throw new UsageError(`${report.command} takes REPOSITORY...${level === "dead" ? ", or --key" : ""}`);
    }
    if (level === "trusted" && !args.has("force")) {
      throw new UserError(
        "content is dropped without checking that a trusted repository still has it; --force accepts that",
      );
    }
    const uuids = args.operands.map((name) => resolveRepository(repo, name));
    args.operands.forEach((name, at) => {
      setTrust(repo, uuids[at], level);
      if (level === "dead" && groupsOf(repo, uuids[at]).length > 0) writeLog(repo, "group.log", uuids[at], "");
      report.result({ label: name, input: [name] });
    });
    for (const key of args.values("key").map(checkedKey)) {
      await report.attempt({ key }, () => {
        if (keyLocations(repo, key).length > 0) throw new UserError("it still has copies, so it is not marked as dead");
        markDead(repo, key);
        return {};
      });
    }
  };
}

/** `annex group REPOSITORY [GROUP]` and `annex ungroup REPOSITORY GROUP`. */
export function group({ repo, args, report }: Context): void {
  const [name, given] = args.operands;
  const uuid = resolveRepository(repo, name);
  if (given === undefined) return report.text(`${groupsOf(repo, uuid).join(" ")}\n`);
  if (!/^\S+$/.test(given)) throw new UsageError(`the name of a group is one word, not '${given}'`);
  const added = report.command === "group" ? [given] : [];
  updateLog(repo, "group.log", uuid, (groups) => {
    return [...groups.split(" ").filter((each) => each && each !== given), ...added].sort().join(" ");
  });
  report.result({ label: name, input: [name] });
}

/** `annex wanted`, `required` and `groupwanted`: show or set the expression that this log has for the first operand. */
export function contentExpression(log: TopLog): Action {
  return ({ repo, args, report }) => {
    const [name, expression] = args.operands;
    const subject = log === "group-preferred-content.log" ? name : resolveRepository(repo, name);
    if (!/^\S+$/.test(subject)) throw new UsageError(`the name of a group is one word, not '${name}'`);
    if (expression === undefined) return report.text(`${readLog(repo, log).get(subject) ?? ""}\n`);
    checkPreferredContent(repo, expression);
    writeLog(repo, log, subject, expression.replace(/\s*[\r\n]\s*/g, " "));
    report.result({ label: name, input: [name] });
  };
}

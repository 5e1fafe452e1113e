import { resolve } from "@std/path";
import type { Arguments } from "../core/cli/arguments.ts";
import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { info, print, printJson, warn } from "../core/cli/output.ts";
import { didYouMean } from "../core/cli/suggest.ts";
import { checkLogs, summarise } from "../core/logs/check.ts";
import { formatSummary } from "../core/logs/check_output.ts";
import { Classifier } from "../core/logs/classifier.ts";
import { STANDARD_LEVELS } from "../core/logs/levels.ts";
import { openRuleSet } from "../core/logs/patterns/open.ts";
import { usable } from "../core/logs/patterns/rule_set.ts";
import { type Input, listInputs } from "../core/logs/reading/inputs.ts";
import { archivePathOf, ReportBuilder } from "../core/logs/report/report_builder.ts";

const DEFAULT_REPORT = "lgcheck-report.html";

export const command: Command = {
  name: "lgcheck",
  summary: "classify logs and report on what matters in them",
  synopsis: ["[-p PATTERNFILE] [-o REPORT.html | --no-report] [--json] [--fail-on LEVEL] FILE..."],
  description: [
    "Gives each line the level of the first pattern that matches it, prints a summary, and writes a report in " +
    "which similar lines are one finding. It needs no set-up and keeps no state.",
    "A FILE may be gzipped, a folder, or - for stdin. Without -p, the embedded patterns cover logins, sudo and su, " +
    "the kernel, cron, web servers, systemd, and the usual words for trouble.",
  ],
  options: [
    { short: "p", long: "patterns", value: "PATTERNFILE", help: "a path, or a name as lgcpattern takes it" },
    { short: "o", long: "output", value: "FILE", help: `where the report goes (${DEFAULT_REPORT})` },
    { long: "no-report", help: "write no report" },
    { long: "json", help: "print the counts as JSON; a report is then written only with -o" },
    { long: "fail-on", value: "LEVEL", help: "exit 1 if this level has a match; takes a comma-separated list" },
  ],
  exits: { usage: 4, version: 5, failure: 2 },
  exitCodes: {
    0: "success",
    1: "a level of --fail-on has a match",
    2: "a pattern is invalid, or a file cannot be read or written",
    4: "usage was shown",
    5: "the version was shown",
  },
  examples: {
    "lgcheck /var/log": "check all logs of this host",
    "journalctl -S today | lgcheck --no-report --fail-on HIGH,MEDIUM -": "fail if today's journal has trouble",
    "lgcheck -p site.pattern -o shop.html shop.log*": "use your own patterns",
  },

  async run(args) {
    if (args.operands.length === 0) throw new UsageError("name a file or folder to check, or - for stdin");
    if (args.has("output") && args.has("no-report")) throw new UsageError("-o and --no-report exclude each other");
    const ruleSet = usable(openRuleSet(args.value("patterns")), warn);
    const failOn = levelsToFailOn(args, ruleSet.levels);
    const path = args.value("output") ?? (args.has("json") || args.has("no-report") ? undefined : DEFAULT_REPORT);
    const inputs = withoutOwnOutput(listInputs(args.operands), path);
    const builder = new ReportBuilder(path);
    try {
      const needsFindings = path !== undefined || !args.has("json");
      const result = await checkLogs(inputs, new Classifier(ruleSet, warn), needsFindings ? builder : undefined);
      const report = builder.assemble(summarise(result, ruleSet.name));
      const isReadable = result.files.length === 0 || result.files.some(({ error, lines }) => !error || lines > 0);
      const archive = path !== undefined && isReadable ? builder.write(report) : undefined;
      if (args.has("json")) printJson(result);
      else if (isReadable) print(formatSummary(report));
      if (path !== undefined && isReadable) info(`report: ${path}${archive ? `; every match: ${archive}` : ""}`);
      if (result.files.some(({ error }) => error)) return 2;
      return failOn.some((level) => result.levels[level] > 0) ? 1 : 0;
    } finally {
      builder.close();
    }
  },
};

function levelsToFailOn(args: Arguments, ownLevels: string[]): string[] {
  const known = [...new Set([...ownLevels, ...STANDARD_LEVELS])];
  return args.values("fail-on").flatMap((list) => list.split(",")).map((word) => {
    const level = word.trim().toUpperCase();
    if (known.includes(level)) return level;
    throw new UsageError(`--fail-on takes one of ${known.join(", ")}, not '${word}'${didYouMean(level, known)}`);
  });
}

/** The last report may lie in a folder that is checked. A named log must never be written over. */
function withoutOwnOutput(inputs: Input[], report: string | undefined): Input[] {
  const own = report === undefined ? [] : [resolve(report), resolve(archivePathOf(report))];
  const isOwn = ({ path }: Input): boolean => own.includes(resolve(path));
  const log = inputs.find((input) => isOwn(input) && !/\.(html?|jsonl\.gz)$/i.test(input.path));
  if (log) throw new UsageError(`the report would replace ${log.path}, which is to be checked`);
  return inputs.filter((input) => !isOwn(input));
}

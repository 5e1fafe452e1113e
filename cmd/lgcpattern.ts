import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { warn, write } from "../core/cli/output.ts";
import { Classifier } from "../core/logs/classifier.ts";
import { printCounts, printLines, printPatterns, printProblems } from "../core/logs/pattern_tool.ts";
import { openRuleSet } from "../core/logs/patterns/open.ts";
import { usable } from "../core/logs/patterns/rule_set.ts";

const MODES = ["statistics", "ignored", "count", "patterns", "commented-patterns", "lint", "show"];

export const command: Command = {
  name: "lgcpattern",
  summary: "try, write and check the pattern files that classify logs",
  synopsis: ["[-s | -i | -c] [--json] PATTERNFILE [FILE...]", "(-p | -P) [FILE...]", "(--lint | --show) PATTERNFILE"],
  description: [
    "Prints each line of stdin, or of the files, after the level that the first matching pattern gives it. " +
    "A line that no pattern matches is IGNORED.",
    "PATTERNFILE is a path, or the name of a file in var/logcheckd/pattern/ of the home, or one of the embedded " +
    "files: default, auth, su, kernel, cron, web, syslog and generic.",
  ],
  options: [
    { short: "s", long: "statistics", help: "count the lines of each pattern" },
    { short: "i", long: "ignored", help: "print only the lines that no pattern matches" },
    { short: "c", long: "count", help: "count the lines of each level" },
    { short: "p", long: "patterns", help: "turn lines into patterns" },
    { short: "P", long: "commented-patterns", help: "as -p, with each source line as a comment" },
    { long: "lint", help: "find invalid, duplicate, unreachable and ambiguous patterns" },
    { long: "show", help: "print the pattern file, to start your own from an embedded one" },
    { long: "json", help: "print JSON; for lines and patterns, one object a line" },
  ],
  exits: { usage: 4, version: 5, failure: 2 },
  exitCodes: {
    0: "success",
    1: "--lint found something",
    2: "a pattern is invalid, or a file cannot be read",
    4: "usage was shown",
    5: "the version was shown",
  },
  files: { "var/logcheckd/pattern/": "pattern files that are found by name" },
  examples: {
    "lgcpattern -c auth < /var/log/auth.log": "count the lines of each level",
    "lgcpattern -P < quiet-day.log >> site.pattern": "make patterns for the lines of a quiet day",
    "lgcpattern --lint site.pattern": "check a pattern file",
  },

  async run(args) {
    const chosen = args.options.filter(({ name }) => MODES.includes(name));
    const mode = chosen[0]?.name;
    const other = chosen.find(({ name }) => name !== mode);
    if (other) throw new UsageError(`${chosen[0].spelling} and ${other.spelling} exclude each other`);
    const requestFor = (files: string[]) => ({ files: files.length > 0 ? files : ["-"], asJson: args.has("json") });
    if (mode?.endsWith("patterns")) return await printPatterns(requestFor(args.operands), mode !== "patterns") ? 0 : 2;

    const [name, ...files] = args.operands;
    if (name === undefined) throw new UsageError("name a pattern file, such as 'default'");
    const takesFiles = mode !== "lint" && mode !== "show";
    if (files.length > 0 && !takesFiles) throw new UsageError(`--${mode} takes one pattern file`);
    const ruleSet = openRuleSet(name);
    if (mode === "lint") return printProblems(ruleSet, args.has("json")) ? 0 : 1;
    if (mode === "show") {
      write(ruleSet.sources[0].text);
      return 0;
    }

    const classifier = new Classifier(usable(ruleSet, warn), warn);
    const isComplete = mode === "count" || mode === "statistics"
      ? await printCounts(classifier, requestFor(files), mode === "count" ? "level" : "pattern")
      : await printLines(classifier, requestFor(files), mode === "ignored");
    return isComplete ? 0 : 2;
  },
};

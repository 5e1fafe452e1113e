// What each mode of lgcpattern prints. Each returns whether all went well.
import { BufferedOutput, print, printJson } from "../cli/output.ts";
import { type Batch, Matcher } from "../regex/matcher.ts";
import { formatTable } from "../text/table.ts";
import { printable } from "../text/terminal.ts";
import { addToTally, type Classifier } from "./classifier.ts";
import { IGNORED } from "./levels.ts";
import { patternFor } from "./patterns/generate.ts";
import { lint } from "./patterns/lint.ts";
import { describeProblem, type RuleSet } from "./patterns/rule_set.ts";
import { InputReader, listInputs } from "./reading/inputs.ts";

/** What to read, and in which form to print. */
export interface Request {
  files: readonly string[];
  asJson: boolean;
}

/** Reads all files. What `receive` writes is printed after every read, so that a live stream is answered at once. */
async function scanAll(
  files: readonly string[],
  matcher: Matcher,
  receive: (batch: Batch, output: BufferedOutput) => void,
): Promise<boolean> {
  const inputs = listInputs(files);
  const output = new BufferedOutput();
  const reader = new InputReader(inputs, matcher, () => output.flush());
  for (const input of inputs) await reader.read(input, (batch) => receive(batch, output));
  output.flush();
  return !reader.hasFailed;
}

/** Prints `[LEVEL] line` for every line, or only for the ignored ones. */
export function printLines({ matcher, levelOf }: Classifier, request: Request, onlyIgnored: boolean): Promise<boolean> {
  return scanAll(request.files, matcher, (batch, output) => {
    for (let index = 0; index < batch.count; index++) {
      const level = levelOf[batch.rules[index]];
      if (onlyIgnored && level !== IGNORED) continue;
      const text = batch.text(index);
      output.write(request.asJson ? `${JSON.stringify({ level, text })}\n` : `[${level}] ${printable(text)}\n`);
    }
  });
}

/** Prints how many lines each level, or each pattern, got. */
export async function printCounts(classifier: Classifier, request: Request, by: "level" | "pattern"): Promise<boolean> {
  const tally = classifier.newTally();
  const isComplete = await scanAll(request.files, classifier.matcher, (batch) => addToTally(tally, batch));
  if (by === "level") {
    const counts = classifier.countsByLevel(tally);
    if (request.asJson) printJson(counts);
    else print(Object.entries(counts).map((pair) => pair.join(" ")).join("\n"));
    return isComplete;
  }
  const { rules } = classifier.ruleSet;
  const rows = [
    ...rules.map(({ level, file, line, source }, at) => ({ count: tally[at], level, file, line, pattern: source })),
    { count: tally[rules.length], level: IGNORED, file: null, line: null, pattern: null },
  ];
  const place = (file: string | null, line: number | null) =>
    file === classifier.ruleSet.name ? line : file && `${file}:${line}`;
  const cells = rows.map((
    { count, level, file, line, pattern },
  ) => [count, level, place(file, line) ?? "", pattern ?? ""]);
  if (request.asJson) printJson(rows);
  else print(formatTable(["COUNT", "LEVEL", "LINE", "PATTERN"], cells));
  return isComplete;
}

/** Prints a pattern for each kind of line, if wanted with its first line as a comment. */
export function printPatterns({ files, asJson }: Request, withComments: boolean): Promise<boolean> {
  const known = new Set<string>();
  return scanAll(files, new Matcher([], { cachedStates: 2 }), (batch, output) => {
    for (let index = 0; index < batch.count; index++) {
      const text = batch.text(index);
      const pattern = patternFor(text);
      if (text === "" || known.has(pattern)) continue;
      known.add(pattern);
      if (asJson) output.write(`${JSON.stringify({ pattern, text })}\n`);
      else output.write(`${withComments ? `# ${printable(text)}\n` : ""}${pattern}\n`);
    }
  });
}

/** Prints what is wrong with a rule set, and returns whether that is nothing. */
export function printProblems(ruleSet: RuleSet, asJson: boolean): boolean {
  const problems = lint(ruleSet);
  if (asJson) printJson(problems);
  for (const problem of asJson ? [] : problems) {
    const lines = describeProblem({ ...problem, message: `${problem.severity}: ${problem.message}` }).split("\n");
    print(lines.map(printable).join("\n"));
  }
  return problems.length === 0;
}

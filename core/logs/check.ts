import { hostname } from "node:os";
import { VERSION } from "../cli/suite.ts";
import { counted, formatCount } from "../text/numbers.ts";
import { formatTimestamp } from "../text/time.ts";
import type { Classifier } from "./classifier.ts";
import { type Input, InputReader, type Outcome } from "./reading/inputs.ts";
import type { Summary } from "./report/model.ts";
import type { Collector, ReportBuilder } from "./report/report_builder.ts";
import { hitsOf } from "./report/selection.ts";
import { wallClock } from "./timestamp.ts";

/** What was found in one file. */
export interface FileResult extends Outcome {
  file: string;
  lines: number;
  levels: Record<string, number>;
}

/** What was found in all files. */
export interface CheckResult {
  lines: number;
  levels: Record<string, number>;
  files: FileResult[];
}

/** Classifies every line of the inputs. Those of collected levels go to `builder`, if there is one. */
export async function checkLogs(
  inputs: readonly Input[],
  classifier: Classifier,
  builder?: ReportBuilder,
): Promise<CheckResult> {
  const reader = new InputReader(inputs, classifier.matcher);
  const total = classifier.newTally();
  const files: FileResult[] = [];
  const { levelOf, collects } = classifier;

  for (const input of inputs) {
    const tally = classifier.newTally();
    const collectors: Collector[] = [];
    let lines = 0;
    const outcome = await reader.read(input, (batch) => {
      const { count, rules } = batch;
      for (let index = 0; index < count; index++) {
        const verdict = rules[index];
        tally[verdict]++;
        if (collects[verdict] === 0 || !builder) continue;
        collectors[verdict] ??= builder.collector(input.path, levelOf[verdict], wallClock(input.modified));
        collectors[verdict]({ text: batch.text(index), time: undefined, line: lines + index + 1 });
      }
      lines += count;
    });
    tally.forEach((count, verdict) => total[verdict] += count);
    files.push({ file: input.path, lines, levels: classifier.countsByLevel(tally), ...outcome });
  }
  return { lines: total.reduce((sum, count) => sum + count), levels: classifier.countsByLevel(total), files };
}

/** A result as the report wants it. */
export function summarise({ lines, levels, files }: CheckResult, patternName: string): Summary {
  const read = files.filter(({ skipped }) => !skipped);
  const skipped = files.filter(({ skipped }) => skipped).map(({ file }) => file);
  const skippedNames = skipped.slice(0, 20).join(", ") +
    (skipped.length > 20 ? ` and ${skipped.length - 20} more` : "");
  return {
    subtitle: `${hostname()}, ${formatTimestamp()}`,
    general: [
      [
        "Checked",
        `${counted(lines, "line")} in ${counted(read.length, "file")}; ${formatCount(hitsOf(levels))} matched`,
      ],
      ["Patterns", patternName],
      ...skipped.length > 0 ? [["Not text", skippedNames] as const] : [],
      ["Made by", `lgcheck (opsbox ${VERSION})`],
    ],
    levels: Object.keys(levels),
    files: read.map(({ file, levels, error, cutLines }) => ({
      name: file,
      counts: levels,
      notes: [
        ...error ? [`Could not be read to its end: ${error}.`] : [],
        ...cutLines > 0 ? [`${counted(cutLines, "line")} longer than 1 MiB cut to that length.`] : [],
      ],
    })),
  };
}

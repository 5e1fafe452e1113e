import { UserError } from "../../cli/errors.ts";
import { didYouMean } from "../../cli/suggest.ts";
import { Parser } from "../../regex/parser.ts";
import { PatternError } from "../../regex/pattern_error.ts";
import type { Pattern } from "../../regex/syntax.ts";
import { hasWildcards } from "../../store/files.ts";
import { EXCLUDE, IGNORED } from "../levels.ts";
import { EMBEDDED_PATTERNS } from "./embedded.ts";
import { findByName, findByPath, findIncluded, type PatternSource, type SearchPlaces } from "./lookup.ts";
import { parsePatternFile } from "./pattern_file.ts";

const ERRORS_SHOWN = 10;

/** A place in a pattern file. */
export interface Place {
  file: string;
  line: number;
}

/** A pattern with the level that it gives. */
export interface Rule extends Place {
  level: string;
  source: string;
  pattern: Pattern;
}

/** Something wrong with a pattern file. With an `error` it cannot be used. */
export interface Problem extends Place {
  severity: "error" | "warning" | "note";
  message: string;
}

/** A pattern file with all that it includes. */
export interface RuleSet {
  name: string;
  rules: Rule[];
  /** In the order of their first header, and `IGNORED` last. */
  levels: string[];
  /** Every file that was read. If these texts are the same, so are the rules. */
  sources: PatternSource[];
  problems: Problem[];
}

/** `FILE:LINE: message`. */
export function describeProblem({ file, line, message }: Problem): string {
  return `${file}:${line}: ${message}`;
}

/** Finds a pattern file: a path, or a bare name from the current folder, the home or the executable. */
export function findPatternFile(name: string, places: SearchPlaces): PatternSource {
  const source = findByPath(name) ?? findByName(name, places);
  if (source) return source;
  const embedded = [...EMBEDDED_PATTERNS.keys()];
  throw new UserError(
    `no pattern file '${name}' here, in ${places.folder} or among the embedded ones (${embedded.join(", ")})` +
      didYouMean(name, embedded),
  );
}

/** Reads a pattern file and its includes, and gathers what is wrong with them. */
export function readRuleSet(root: PatternSource, places: SearchPlaces): RuleSet {
  const parser = new Parser({ plusMayBeLiteral: true });
  const levels = new Set<string>();
  const { rules, sources, problems }: Omit<RuleSet, "name" | "levels"> = { rules: [], sources: [], problems: [] };

  function read(source: PatternSource, inherited: string | undefined, including: PatternSource[]): void {
    const entries = parsePatternFile(source.text);
    const hasHeaders = entries.some(({ kind }) => kind === "header");
    const file = source.name;
    let level = inherited;
    sources.push(source);
    for (const { kind, line, text } of entries) {
      const report = (severity: Problem["severity"], message: string) =>
        problems.push({ file, line, severity, message });
      if (kind === "header") {
        levels.add(level = text);
      } else if (kind === "include") {
        const found = findIncluded(text, source, places);
        if (found.length === 0) report(hasWildcards(text) ? "warning" : "error", `@include finds no file '${text}'`);
        for (const each of found) {
          const isCycle = including.some((outer) => (outer.realPath ?? outer.name) === (each.realPath ?? each.name));
          if (isCycle) report("error", `${each.name} includes itself`);
          else read(each, level, [...including, each]);
        }
      } else {
        if (hasHeaders && !level) report("warning", `no header stands above this pattern, so it is under [${EXCLUDE}]`);
        // Rule files of logcheck have no headers, and do end patterns in a blank.
        if (hasHeaders && text.trim() !== text) {
          report("warning", "the blank at the start or end is part of this pattern; remove it, or write it as [ ]");
        }
        if (!level) levels.add(EXCLUDE);
        try {
          rules.push({ file, line, level: level ?? EXCLUDE, source: text, pattern: parser.parse(text) });
        } catch (error) {
          if (!(error instanceof PatternError)) throw error;
          report("error", error.message);
        }
      }
    }
  }

  read(root, undefined, [root]);
  levels.delete(IGNORED);
  return { name: root.name, rules, levels: [...levels, IGNORED], sources, problems };
}

/** The rule set, if it can be used. Its errors are thrown as one, and its warnings go to `warn`. */
export function usable(ruleSet: RuleSet, warn: (message: string) => void): RuleSet {
  const errors = ruleSet.problems.filter(({ severity }) => severity === "error").map(describeProblem);
  if (errors.length > ERRORS_SHOWN) errors.splice(ERRORS_SHOWN, Infinity, "lgcpattern --lint lists the other errors");
  if (errors.length > 0) throw new UserError(errors.join("\n"));
  for (const problem of ruleSet.problems) warn(describeProblem(problem));
  return ruleSet;
}

import { hostname } from "node:os";
import { resolve } from "@std/path";
import { describeError, isExpected, UserError } from "../../../cli/errors.ts";
import { didYouMean } from "../../../cli/suggest.ts";
import { host } from "../../../platform/host/mod.ts";
import { compileExpression } from "../../../regex/expression.ts";
import { Classifier } from "../../classifier.ts";
import { STANDARD_LEVELS } from "../../levels.ts";
import { findByName, findByPath, patternFolder } from "../../patterns/lookup.ts";
import { readRuleSet, usable } from "../../patterns/rule_set.ts";
import { isJournal, journalArguments } from "../sources/journal_entries.ts";
import { type Definition, FIELD_ORDER, parseDefinitions } from "./definitions.ts";
import type { Layout } from "./layout.ts";
import { openConfig } from "./settings.ts";

/** A logfile line that is in force on this host. */
export interface Watch extends Definition {
  /** The absolute path or glob, or the journal's name. */
  target: string;
  classifier: Classifier;
}

/** The name under which a line's LOGFILE is known. */
export function targetOf({ logfile }: Definition, home: string): string {
  return isJournal(logfile) ? logfile : resolve(home, logfile);
}

/** Whether a line is meant for this host. */
export function appliesHere({ hosts }: Definition): boolean {
  return hosts === "" || compileExpression(hosts, { ignoreCase: true }).test(hostname());
}

/** The logfile lines and patterns in force. Where a reload finds a fault, the last good ones stay. */
export class Plan {
  watches: Watch[] = [];
  private classifiers = new Map<string, Classifier>();

  constructor(private readonly layout: Layout, private readonly warn: (message: string) => void) {}

  /** The interfaces that the lines name. */
  get interfaces(): string[] {
    return [...new Set(this.watches.flatMap(({ interfaces }) => interfaces))];
  }

  /** Reads the configuration and the patterns again, and returns their errors. */
  reload(): string[] {
    const errors = new Set<string>();
    const attempt = <T>(place: string, action: () => T): T | undefined => {
      try {
        return action();
      } catch (error) {
        if (!isExpected(error)) throw error;
        errors.add(place + describeError(error));
      }
    };
    const config = attempt("", () => openConfig(this.layout));
    if (!config) return [...errors];
    const parsed = parseDefinitions(config);
    parsed.errors.forEach((error) => errors.add(error));
    let isWhole = parsed.errors.length === 0;

    const classifiers = new Map<string, Classifier | undefined>();
    const watches = parsed.definitions.flatMap((definition) => {
      const { pattern, line } = definition;
      const place = `${config.path}:${line}: `;
      const applies = attempt(`${place}HOSTS: `, () => appliesHere(definition));
      if (applies === false) return [];
      if (applies && !classifiers.has(pattern)) {
        classifiers.set(pattern, attempt("", () => this.compile(pattern, place)) ?? this.classifiers.get(pattern));
      }
      const classifier = applies && classifiers.get(pattern);
      const watch = classifier && attempt(place, () => this.watchOf(definition, classifier));
      isWhole &&= watch !== undefined;
      return watch ?? [];
    });
    // A broken line may no longer show which file it was about, so none is given up until all lines fit again.
    const isGone = (old: Watch): boolean =>
      !watches.some(({ target, interfaces }) => target === old.target && `${interfaces}` === `${old.interfaces}`) &&
      !watches.some(({ target, line }) => target === old.target && line === old.line);
    const kept = (isWhole ? [] : this.watches.filter(isGone))
      .map((old) => ({ ...old, classifier: classifiers.get(old.pattern) ?? old.classifier }));
    this.watches = [...watches, ...kept].sort((a, b) => a.line - b.line);
    this.classifiers = new Map(this.watches.map(({ pattern, classifier }) => [pattern, classifier]));
    this.warnOfClashes(config.path);
    return [...errors];
  }

  private watchOf(definition: Definition, classifier: Classifier): Watch {
    const known = [...new Set([...classifier.ruleSet.levels, ...STANDARD_LEVELS])];
    const odd = definition.levels.find((level) => !known.includes(level));
    if (odd) {
      const hint = didYouMean(odd, known) || `; expected ${FIELD_ORDER}`;
      throw new UserError(`the pattern file '${definition.pattern}' has no level '${odd}'${hint}`);
    }
    if (isJournal(definition.logfile)) journalArguments(definition.logfile, this.layout.home);
    return { ...definition, target: targetOf(definition, this.layout.home), classifier };
  }

  private compile(name: string, place: string): Classifier {
    const places = { folder: patternFolder(this.layout.home), osid: host.osid() };
    const source = /[\\/]/.test(name) ? findByPath(resolve(this.layout.home, name)) : findByName(name, places);
    if (!source) {
      throw new UserError(`${place}no pattern file '${name}' in ${places.folder} or among the embedded ones`);
    }
    const ruleSet = readRuleSet(source, places);
    const last = this.classifiers.get(name);
    const isSame = JSON.stringify(ruleSet.sources) === JSON.stringify(last?.ruleSet.sources);
    return isSame ? last! : new Classifier(usable(ruleSet, this.warn), this.warn);
  }

  private warnOfClashes(path: string): void {
    const firsts = new Map<string, Watch>();
    for (const watch of this.watches) {
      const first = firsts.get(watch.target) ?? watch;
      firsts.set(watch.target, first);
      if (first.pattern === watch.pattern) continue;
      this.warn(`${path}:${watch.line}: line ${first.line} already gives this logfile the patterns '${first.pattern}'`);
    }
  }
}

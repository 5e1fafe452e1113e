import { unlessMissing } from "../platform/errno.ts";
import { readTextFile, splitLines } from "../text/decode.ts";
import { parseDuration } from "../text/duration.ts";
import { UserError } from "./errors.ts";
import { warn } from "./output.ts";
import { didYouMean } from "./suggest.ts";

/** A piece of a `.cfg` file, with its line number. */
export interface ConfigLine {
  line: number;
  text: string;
}

/** A `.cfg` file of `OPTION=VALUE` lines and `#` comments. Keys match in any case; an empty value is no value. */
export class Config {
  /** Every setting in file order, with its key in upper case. */
  readonly settings: (ConfigLine & { key: string })[] = [];
  /** The lines that are neither setting nor comment, trimmed. */
  readonly otherLines: ConfigLine[] = [];

  constructor(readonly path: string, source: string) {
    splitLines(source).forEach((raw, index) => {
      const text = raw.trim();
      const setting = /^(?:export\s+)?([A-Za-z_]\w*)\s*=(.*)$/s.exec(text);
      if (setting) this.settings.push({ line: index + 1, key: setting[1].toUpperCase(), text: unquote(setting[2]) });
      else if (text !== "" && !text.startsWith("#")) this.otherLines.push({ line: index + 1, text });
    });
  }

  /** The last value of a key. */
  text(key: string): string | undefined {
    return this.converted(key, "text", (text) => text);
  }

  boolean(key: string): boolean | undefined {
    const convert = (text: string) =>
      /^(true|yes|on|1)$/i.test(text) ? true : /^(false|no|off|0)$/i.test(text) ? false : undefined;
    return this.converted(key, "True or False", convert);
  }

  integer(key: string, least = 0): number | undefined {
    const convert = (text: string) => /^\d{1,15}$/.test(text) && +text >= least ? +text : undefined;
    return this.converted(key, `a whole number of at least ${least}`, convert);
  }

  seconds(key: string): number | undefined {
    return this.converted(key, "a duration such as 90, 5m or 1h30m", parseDuration);
  }

  choice<T extends string>(key: string, choices: readonly T[]): T | undefined {
    const convert = (text: string) => choices.find((choice) => choice.toLowerCase() === text.toLowerCase());
    return this.converted(key, `one of ${choices.join(", ")}`, convert);
  }

  /** A located message for each setting whose key is not known. */
  unknownKeys(known: readonly string[]): string[] {
    return this.settings.filter(({ key }) => !known.includes(key))
      .map(({ key, line }) => `${this.path}:${line}: unknown setting '${key}'${didYouMean(key, known)}`);
  }

  /** `unknownKeys`, and a message for each line that sets nothing. */
  complaints(known: readonly string[]): string[] {
    const ignored = this.otherLines.map(({ line }) => `${this.path}:${line}: line ignored; expected OPTION=VALUE`);
    return [...this.unknownKeys(known), ...ignored];
  }

  private converted<T>(key: string, expected: string, convert: (text: string) => T | undefined): T | undefined {
    const setting = this.settings.findLast((candidate) => candidate.key === key);
    if (!setting?.text) return undefined;
    const value = convert(setting.text);
    if (value !== undefined) return value;
    throw new UserError(`${this.path}:${setting.line}: ${key} must be ${expected}, not '${setting.text}'`);
  }
}

/** Reads a `.cfg` file that may be missing. Given `knownKeys`, it warns of other keys and of lines that set nothing. */
export function readConfig(path: string, knownKeys?: readonly string[]): Config {
  const config = new Config(path, unlessMissing(() => readTextFile(path)) ?? "");
  if (knownKeys) config.complaints(knownKeys).forEach(warn);
  return config;
}

function unquote(value: string): string {
  const quoted = /^(?:"(.*?)"|'(.*?)'|“(.*?)”)\s*(?:#.*)?$/s.exec(value.trim());
  return quoted ? quoted[1] ?? quoted[2] ?? quoted[3] : value.replace(/\s#.*$/s, "").trim();
}

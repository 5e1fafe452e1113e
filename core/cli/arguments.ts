import { parseDuration } from "../text/duration.ts";
import { type Command, type Option, STANDARD_OPTIONS, type Subcommand } from "./command.ts";
import { UsageError } from "./errors.ts";
import { didYouMean } from "./suggest.ts";

/** One option as it was given. */
export interface GivenOption {
  /** Its long name, or its letter when it has none. */
  name: string;
  /** As typed, with the dashes. */
  spelling: string;
  /** Empty for a flag. */
  value: string;
}

/** A parsed command line. */
export class Arguments {
  /** In the order given, which matters to matching expressions. */
  readonly options: GivenOption[] = [];
  readonly operands: string[] = [];
  subcommand?: Subcommand;
  /** How many operands stood before `--`, if there was one. */
  operandsBeforeDashes?: number;

  has(name: string): boolean {
    return this.last(name) !== undefined;
  }

  values(name: string): string[] {
    return this.options.filter((option) => option.name === name).map((option) => option.value);
  }

  /** The last value given. */
  value(name: string): string | undefined {
    return this.last(name)?.value;
  }

  /** The last value given, which must be a whole number of at least `least`. */
  integer(name: string, least = 0): number | undefined {
    const given = this.last(name);
    if (!given) return undefined;
    if (/^\d{1,15}$/.test(given.value) && Number(given.value) >= least) return Number(given.value);
    throw new UsageError(`${given.spelling} takes a whole number of at least ${least}, not '${given.value}'`);
  }

  /** The last value given, which must be a duration. */
  seconds(name: string): number | undefined {
    const given = this.last(name);
    const seconds = given && parseDuration(given.value);
    if (!given || Number.isFinite(seconds)) return seconds;
    throw new UsageError(`${given.spelling} takes a duration such as 90, 5m or 1h30m, not '${given.value}'`);
  }

  private last(name: string): GivenOption | undefined {
    for (let at = this.options.length - 1; at >= 0; at--) if (this.options[at].name === name) return this.options[at];
  }
}

/** Parses as getopt_long does: `-ab`, `-ovalue`, `-o -x`, `--name value`, `--name=value` and `--`. */
export function parseArguments(command: Command, words: readonly string[]): Arguments {
  const args = new Arguments();
  const rest = [...words].reverse();
  let known = [...command.options, ...STANDARD_OPTIONS];
  let optionsEnded = command.optionPlacement === "alone" && !(words.length === 1 && isSpelling(known, words[0]));

  function take(spelling: string, attached: (option: Option) => string | undefined): Option {
    const option = findOption(known, spelling);
    let value = attached(option);
    if (option.value === undefined && value !== undefined) throw new UsageError(`${spelling} takes no value`);
    if (option.value !== undefined) value ??= rest.pop() ?? missingValue(spelling, option);
    args.options.push({ name: option.long ?? option.short!, spelling, value: checked(option, spelling, value ?? "") });
    return option;
  }

  for (let word = rest.pop(); word !== undefined; word = rest.pop()) {
    if (optionsEnded || word === "-" || !word.startsWith("-")) {
      const isFirst = !optionsEnded && !args.subcommand && args.operands.length === 0;
      const subcommand = isFirst ? command.subcommands?.find(({ name }) => name === word) : undefined;
      if (subcommand) {
        args.subcommand = subcommand;
        known = [...subcommand.options ?? [], ...known];
      } else {
        args.operands.push(word);
        optionsEnded ||= command.optionPlacement === "first";
      }
    } else if (word === "--") {
      optionsEnded = true;
      args.operandsBeforeDashes = args.operands.length;
    } else if (word.startsWith("--")) {
      const [, spelling, value] = /^([^=]*)(?:=(.*))?$/s.exec(word)!;
      take(spelling, () => value);
    } else {
      for (let at = 1; at < word.length; at++) {
        const tail = word.slice(at + 1);
        if (take(`-${word[at]}`, (option) => option.value && tail ? tail : undefined).value) break;
      }
    }
  }
  return args;
}

/** The ways to type an option. */
export function spellings({ short, long }: Option): string[] {
  return [short && `-${short}`, long && `--${long}`].filter((spelling): spelling is string => Boolean(spelling));
}

function isSpelling(known: Option[], word: string): boolean {
  return known.some((option) => spellings(option).includes(word));
}

function findOption(known: Option[], spelling: string): Option {
  const option = known.find((candidate) => spellings(candidate).includes(spelling));
  if (option) return option;
  const longNames = known.filter(({ long, hidden }) => long && !hidden).map(({ long }) => `--${long}`);
  throw new UsageError(`unknown option '${spelling}'${didYouMean(spelling, longNames)}`);
}

function missingValue(spelling: string, option: Option): never {
  throw new UsageError(`${spelling} needs a value (${option.choices?.join(", ") ?? option.value})`);
}

function checked({ choices }: Option, spelling: string, value: string): string {
  if (!choices) return value;
  const choice = choices.find((candidate) => candidate.toLowerCase() === value.toLowerCase());
  if (choice !== undefined) return choice;
  throw new UsageError(`${spelling} takes one of ${choices.join(", ")}, not '${value}'${didYouMean(value, choices)}`);
}

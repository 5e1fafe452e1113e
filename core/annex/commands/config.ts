import { UsageError, UserError } from "../../cli/errors.ts";
import { info } from "../../cli/output.ts";
import { didYouMean } from "../../cli/suggest.ts";
import { compileFileExpression } from "../add/policy.ts";
import { Attributes } from "../git/attributes.ts";
import { parseBoolean } from "../git/config.ts";
import { readLog, type TopLog, writeLog } from "../logs/top_logs.ts";
import type { Repository } from "../repository.ts";
import { type CopiesSetting, recordedCopies, requiredCopies } from "../settings.ts";
import type { Action, Context } from "./subcommand.ts";

const COUNTS = ["annex.numcopies", "annex.mincopies"];
const EXPRESSIONS = ["annex.largefiles", "annex.addunlocked"];
const SWITCHES = ["dotfiles", "autocommit", "resolvemerge", "synccontent", "synconlyannex", "securehashesonly"]
  .map((name) => `annex.${name}`);
const SETTINGS = [...COUNTS, ...EXPRESSIONS, ...SWITCHES];
// Only `init` takes this one from the branch, so the repository that changes it needs a copy.
const READ_BY_INIT = "annex.securehashesonly";

/** `annex config --set NAME VALUE`, `--get NAME`, `--unset NAME` or `--show-origin NAME`. */
export function config(context: Context): number | void {
  const { repo, args, report } = context;
  const actions = args.options.filter(({ name }) => ["set", "get", "unset", "show-origin"].includes(name));
  const action = actions[0]?.name;
  if (actions.length !== 1 || args.operands.length !== Number(action === "set")) {
    throw new UsageError("config takes --set NAME VALUE, --get NAME, --unset NAME or --show-origin NAME");
  }
  const name = actions[0].value.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase());
  if (action === "show-origin") return showOrigin(context, name);
  if (args.has("for-file")) throw new UsageError("--for-file goes with --show-origin");
  if (!SETTINGS.includes(name)) throw new UserError(`the branch cannot hold ${name}${didYouMean(name, SETTINGS)}`);
  const stored = fromBranch(repo, name);
  if (action === "get") return report.text(stored ? `${stored}\n` : "");
  if (action === "unset" && COUNTS.includes(name)) throw new UserError(`${name} cannot be unset; its default is 1`);
  const [value = ""] = args.operands;
  if (action === "set") checkValue(repo, name, value);
  if (action === "set" || stored) writeLog(repo, ...placeOf(name), value);
  if (name === READ_BY_INIT && (value || repo.config.get(name))) repo.config.set(name, value || "false");
  report.result({ label: action === "set" ? value : "unset" }, {}, name);
}

/** `annex numcopies [N]` and `annex mincopies [N]`. */
export function copies(which: CopiesSetting): Action {
  return ({ repo, args, report }) => {
    const [count] = args.operands;
    if (count === undefined) {
      const fallback = which === "numcopies" ? `(default is ${requiredCopies(repo, which)})\n` : "";
      const recorded = recordedCopies(repo, which);
      return report.text(recorded === undefined ? `global ${which} is not set\n${fallback}` : `${recorded}\n`);
    }
    checkValue(repo, `annex.${which}`, count);
    writeLog(repo, `${which}.log`, "", count);
    report.result({ label: count, input: [count] });
  };
}

function placeOf(name: string): [TopLog, string] {
  return COUNTS.includes(name) ? [`${name.slice("annex.".length) as CopiesSetting}.log`, ""] : ["config.log", name];
}

function fromBranch(repo: Repository, name: string): string | undefined {
  const [log, subject] = placeOf(name);
  return readLog(repo, log).get(subject) || undefined;
}

function checkValue(repo: Repository, name: string, value: string): void {
  const isBoolean = parseBoolean(value) !== undefined;
  if (COUNTS.includes(name) && !/^[1-9]\d{0,8}$/.test(value)) {
    throw new UserError(`${name} is a whole number of at least 1, not '${value}'`);
  }
  if (SWITCHES.includes(name) && !isBoolean) throw new UserError(`${name} is true or false, not '${value}'`);
  if (name === "annex.largefiles" || (name === "annex.addunlocked" && !isBoolean)) {
    compileFileExpression(repo, value, name);
  }
}

/** Prints the place and the value that take effect, as `git config --show-origin` does. */
function showOrigin({ repo, args, report }: Context, name: string): number | void {
  const line = (place: string, value?: string) => value && `${place}\t${value}`;
  const inGit = () => repo.git.textIfAny(["config", "--show-origin", "--get", "--", name]);
  const inBranch = () => name !== READ_BY_INIT && line("branch:git-annex", fromBranch(repo, name));
  const inAttributes = () => {
    const file = args.value("for-file");
    if (!Attributes.has(name) || repo.top === undefined) return undefined;
    if (file === undefined) return void info(`.gitattributes may set ${name} too; --for-file FILE checks that`);
    const path = repo.fromTyped(file);
    if (!path) throw new UserError(`'${file}' is not a file in the work tree`);
    return line("gitattributes", repo.attributes.get(path, name));
  };
  const places = COUNTS.includes(name)
    ? [inAttributes, inBranch, inGit]
    : name === "annex.backend"
    ? [inAttributes, inGit]
    : [inGit, inAttributes, inBranch];
  for (const place of places) {
    const found = place();
    if (found) return report.text(`${found}\n`);
  }
  info(`${name} is not configured`);
  return 1;
}

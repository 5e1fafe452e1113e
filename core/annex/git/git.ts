import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { UserError } from "../../cli/errors.ts";
import { hasCode } from "../../platform/errno.ts";
import { findProgram, PROGRAMS } from "../../platform/programs.ts";
import { decodeBytes, encodeBytes, records } from "./bytes.ts";

/** Variables of the environment; undefined removes one. */
export type Environment = Record<string, string | undefined>;

/** How one git command runs. */
export interface GitOptions {
  input?: string | Uint8Array;
  env?: Environment;
  /** Lets git write to this process's stdout and stderr, and ask on its terminal. */
  showOutput?: boolean;
}

/** How a git command ended. */
export interface GitResult {
  code: number;
  stdout: Buffer;
  stderr: string;
}

/** Before a command, these words keep it from passing files through the annex filter. */
export const WITHOUT_FILTER: readonly string[] = ["process", "clean", "smudge"]
  .flatMap((name) => ["-c", `filter.annex.${name}=`]);

let program: string | undefined;

/** Runs git in one repository. Paths are never read as patterns. */
export class Git {
  constructor(
    readonly folder: string,
    private readonly leadingWords: readonly string[] = [],
    private readonly env: Environment = {},
  ) {}

  /** What `spawn` needs to start a command that runs beside this process. */
  invocation(words: readonly string[], env?: Environment): [string, string[], { cwd: string; env: Environment }] {
    program ??= findProgram(PROGRAMS.git.name);
    if (!program) throw new UserError("git is not installed, and annex needs it");
    const variables = Object.entries({ ...process.env, ...this.env, ...env }).filter(([, set]) => set !== undefined);
    const options = { cwd: this.folder, env: Object.fromEntries(variables) };
    return [program, ["--literal-pathspecs", ...this.leadingWords, ...words], options];
  }

  /** Runs a command that may fail. */
  attempt(words: readonly string[], { input, env, showOutput }: GitOptions = {}): GitResult {
    const [path, allWords, options] = this.invocation(words, env);
    const output = showOutput ? "inherit" : "pipe";
    const result = spawnSync(path, allWords, {
      ...options,
      input: typeof input === "string" ? encodeBytes(input) : input,
      stdio: [input === undefined ? "ignore" : "pipe", output, output],
      maxBuffer: 2 ** 31 - 1,
      windowsHide: true,
    });
    if (result.error && !hasCode(result.error, "EPIPE", "EOF")) throw result.error;
    return { code: result.status ?? 128, stdout: result.stdout ?? Buffer.alloc(0), stderr: `${result.stderr ?? ""}` };
  }

  /** The output of a command that must succeed. */
  bytes(words: readonly string[], options?: GitOptions): Buffer {
    const { code, stdout, stderr } = this.attempt(words, options);
    if (code === 0) return stdout;
    const name = words.find((word) => /^[a-z][a-z-]*$/.test(word));
    throw new UserError(`git ${name} failed: ${stderr.trim() || `exit code ${code}`}`);
  }

  /** The same as text, without the last newline. */
  text(words: readonly string[], options?: GitOptions): string {
    return decodeBytes(this.bytes(words, options)).replace(/\n$/, "");
  }

  /** The same, or undefined when the command fails. */
  textIfAny(words: readonly string[], options?: GitOptions): string | undefined {
    const { code, stdout } = this.attempt(words, options);
    return code === 0 ? decodeBytes(stdout).replace(/\n$/, "") : undefined;
  }

  /** The NUL-terminated records that a command with `-z` prints. */
  records(words: readonly string[], options?: GitOptions): string[] {
    return records(decodeBytes(this.bytes(words, options)));
  }

  /** The object that a revision names, if any. */
  resolve(revision: string): string | undefined {
    return revision.startsWith("-") ? undefined : this.textIfAny(["rev-parse", "--quiet", "--verify", revision]);
  }

  /** The full name of the branch that is checked out, if one is. */
  currentBranch(): string | undefined {
    return this.textIfAny(["symbolic-ref", "--quiet", "HEAD"]);
  }
}

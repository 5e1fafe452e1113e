import { realpathSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, SEPARATOR } from "@std/path";
import { UserError } from "../cli/errors.ts";
import { unlessMissing } from "../platform/errno.ts";
import { Branch } from "./branch/branch.ts";
import { Attributes } from "./git/attributes.ts";
import { GitConfig } from "./git/config.ts";
import { type Environment, Git } from "./git/git.ts";

/** The values of `annex.version` that can be read and written. */
export const SUPPORTED_VERSIONS: readonly string[] = ["8", "9", "10"];

// What git sets for hooks and filters, and would send the commands of another repository to the wrong one.
const OWN_REPOSITORY_ONLY = ["DIR", "WORK_TREE", "INDEX_FILE", "COMMON_DIR", "OBJECT_DIRECTORY", "PREFIX", "NAMESPACE"]
  .concat("ALTERNATE_OBJECT_DIRECTORIES", "CONFIG_PARAMETERS").map((name) => `GIT_${name}`);

/** A git repository, with or without an annex. Paths of files start at its top and have `/` between their parts. */
export class Repository {
  readonly git: Git;
  readonly config: GitConfig;
  readonly branch: Branch;
  readonly attributes: Attributes;
  /** `.git`, or the folder of a bare repository. Linked work trees share it. */
  readonly gitDir: string;
  readonly annexDir: string;
  /** The top of the work tree. A bare repository has none. */
  readonly top: string | undefined;
  /** The current folder from the top: empty, or ending in `/`. */
  readonly prefix: string;

  /** The repository around the current folder. Each of `settings` is a `NAME=VALUE` that overrides git's. */
  static discover(settings: readonly string[] = []): Repository {
    const index = process.env.GIT_INDEX_FILE;
    return new Repository(process.cwd(), settings, index ? { GIT_INDEX_FILE: resolve(index) } : {});
  }

  /** The repository at exactly this path, such as a remote's. */
  static open(path: string, settings: readonly string[] = []): Repository {
    const folder = unlessMissing(() => realpathSync(path));
    if (!folder) throw new UserError(`${path}: no such repository`);
    const env = Object.fromEntries(OWN_REPOSITORY_ONLY.map((name) => [name, undefined]));
    return new Repository(folder, settings, { ...env, GIT_CEILING_DIRECTORIES: dirname(folder) });
  }

  private constructor(folder: string, settings: readonly string[], env: Environment) {
    const questions = ["--absolute-git-dir", "--git-common-dir", "--is-inside-work-tree", "--show-prefix"];
    const found = new Git(folder, [], env).attempt(["rev-parse", ...questions]);
    if (found.code !== 0) {
      const isAbsent = found.stderr.includes("not a git repository");
      throw new UserError(isAbsent ? `${folder} is not in a git repository` : found.stderr.trim());
    }
    const [ownDir, commonDir, hasWorkTree, ...prefix] = found.stdout.toString().split("\n");
    this.gitDir = resolve(folder, commonDir);
    this.annexDir = join(this.gitDir, "annex");
    this.prefix = prefix.slice(0, -1).join("\n");
    const above = "../".repeat(this.prefix.split("/").length - 1);
    const besideGitDir = /[\\/]\.git$/.test(this.gitDir) ? dirname(this.gitDir) : undefined;
    this.top = hasWorkTree === "true" ? resolve(folder, above || ".") : besideGitDir;
    const words = [`--git-dir=${ownDir}`, ...this.top ? [`--work-tree=${this.top}`] : []];
    this.git = new Git(this.top ?? this.gitDir, [...words, ...settings.flatMap((setting) => ["-c", setting])], env);
    this.config = new GitConfig(this.git);
    if (this.config.boolean("core.bare") && hasWorkTree !== "true") this.top = undefined;
    this.refuseUnsupported();
    this.branch = new Branch(this.git, this.annexDir, this.config);
    this.attributes = new Attributes(this.git);
  }

  /** Empty until the annex is initialised. */
  get uuid(): string {
    return this.config.get("annex.uuid") ?? "";
  }

  get isInitialized(): boolean {
    return this.uuid !== "" && this.config.get("annex.version") !== undefined;
  }

  /** Where a file of the work tree is. */
  absolute(path: string): string {
    if (this.top === undefined) throw new UserError("this needs a work tree, and the repository is bare");
    return `${this.top}/${path}`;
  }

  /** A file as the user knows it: from the current folder. */
  shown(path: string): string {
    if (this.prefix === "") return path;
    let [common, up] = [this.prefix, ""];
    while (!path.startsWith(common)) [common, up] = [common.replace(/[^/]*\/$/, ""), `${up}../`];
    return up + path.slice(common.length);
  }

  /** The path from the top for one that the user typed; undefined when it leads out of the work tree. */
  fromTyped(typed: string): string | undefined {
    const inside = (full: string) => {
      const path = relative(this.absolute(""), full).replaceAll(SEPARATOR, "/");
      return /^\.\.(\/|$)/.test(path) || isAbsolute(path) ? undefined : path;
    };
    const full = resolve(this.absolute(this.prefix), typed);
    // An absolute path may reach the work tree through a link.
    return inside(full) ??
      unlessMissing(() => inside(join(realpathSync(dirname(full)), relative(dirname(full), full))));
  }

  private refuseUnsupported(): void {
    const version = this.config.get("annex.version");
    if (version !== undefined && !SUPPORTED_VERSIONS.includes(version)) {
      const remedy = Number(version) < Number(SUPPORTED_VERSIONS[0]) ? "run git annex upgrade" : "upgrade opsbox";
      const supported = SUPPORTED_VERSIONS.join(", ");
      throw new UserError(`${this.gitDir} has annex version ${version}, and opsbox reads ${supported}; ${remedy}`);
    }
    const tuning = this.config.names().find((name) => name.startsWith("annex.tune.") && this.config.boolean(name));
    if (tuning) throw new UserError(`${this.gitDir} is tuned with ${tuning}, which opsbox does not support`);
  }
}

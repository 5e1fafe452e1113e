import { mkdirSync } from "node:fs";
import { join } from "@std/path";
import { findProgram } from "../../core/platform/programs.ts";
import { OPSBOX, outputOf, run } from "./program.ts";
import { tempFolder, writeFiles } from "./temp.ts";

/** The words that start each program. */
export const OURS = [OPSBOX, "annex"];
export const THEIRS = [findProgram("git-annex")];

/** Names that a shell, git's quoting or an option parser could trip over. */
export const AWKWARD_NAMES = [
  "two words.txt",
  "line\nbreak.txt",
  `it's "so".pdf`,
  "-dash.txt",
  "größe €.jpg",
  "a*[b].x",
];

/** An environment in which git reads none of the machine's settings. */
export function gitEnvironment(home) {
  const identity = ["AUTHOR", "COMMITTER"].flatMap((role) => [[`GIT_${role}_NAME`, "T"], [`GIT_${role}_EMAIL`, "t@t"]]);
  return {
    ...Object.fromEntries(identity),
    HOME: home,
    XDG_CONFIG_HOME: home,
    OPSBOX_HOME: home,
    GIT_CONFIG_NOSYSTEM: "1",
    LC_ALL: "C.UTF-8",
  };
}

/** A git repository for a test, and ways to run git and both annex programs in it. */
export class TestRepo {
  /** A new annex in a temporary folder, with these files added and committed. */
  static create(files = {}, program = OURS) {
    const repo = TestRepo.plain();
    repo.must(program, "init", "one");
    if (Object.keys(files).length > 0) repo.commitFiles(files, program);
    return repo;
  }

  /** A repository without an annex, inside `home`. */
  static plain(home = tempFolder(), name = "one") {
    const repo = new TestRepo(home, join(home, name));
    mkdirSync(repo.folder);
    repo.git("init", "-q", "-b", "main");
    return repo;
  }

  constructor(home, folder) {
    this.home = home;
    this.folder = folder;
    this.options = { cwd: folder, env: gitEnvironment(home) };
  }

  /** The same repository, with commands run from a subfolder. */
  within(subfolder) {
    return new TestRepo(this.home, this.path(subfolder));
  }

  clone(name, program = OURS) {
    const clone = new TestRepo(this.home, join(this.home, name));
    this.git("clone", "-q", this.folder, clone.folder);
    clone.must(program, "init", name);
    return clone;
  }

  path(name) {
    return join(this.folder, name);
  }

  write(files) {
    writeFiles(this.folder, files);
  }

  commitFiles(files, program = OURS) {
    this.write(files);
    this.must(program, "add", ".");
    this.git("commit", "-q", "--allow-empty", "-m", "add");
  }

  /** Runs a program that may fail. */
  attempt(program, words, options) {
    return run([...program, ...words], { ...this.options, ...options, env: { ...this.options.env, ...options?.env } });
  }

  /** The stdout of a program that must succeed. */
  must(program, ...words) {
    return outputOf([...program, ...words], this.options);
  }

  git(...words) {
    return this.must(["git"], ...words);
  }

  annex(...words) {
    return this.must(OURS, ...words);
  }

  /** The stderr of an annex command that must fail. */
  refusal(...words) {
    const { code, stderr } = this.attempt(OURS, words);
    if (code !== 1) throw new Error(`annex ${words.join(" ")} exited with ${code}`);
    return stderr;
  }

  find(...words) {
    return this.annex("find", "--print0", ...words).split("\0").slice(0, -1);
  }

  /** The paths in git's index. */
  staged() {
    return this.git("ls-files", "-z").split("\0").slice(0, -1);
  }

  /** The fields of a file, without those that tell when they changed. */
  fields(file, program = OURS) {
    const { fields } = JSON.parse(this.must(program, "metadata", "--json", "--", file));
    return Object.fromEntries(Object.entries(fields).filter(([name]) => !name.endsWith("lastchanged")));
  }

  /** Sets the fields of many files, given as an object by name. */
  setFields(fieldsByFile, program = OURS) {
    const input = Object.entries(fieldsByFile).map(([file, fields]) => `${JSON.stringify({ file, fields })}\n`).join(
      "",
    );
    return outputOf([...program, "metadata", "--batch", "--json"], { ...this.options, input });
  }
}

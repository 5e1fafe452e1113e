// The commands of git-annex-shell.
import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "@std/path";
import { UsageError, UserError } from "../../cli/errors.ts";
import { print } from "../../cli/output.ts";
import { readSome, STDIN, STDOUT, writeAll } from "../../platform/descriptors.ts";
import { unlessMissing } from "../../platform/errno.ts";
import { isExecutableFile } from "../../platform/programs.ts";
import { homeOfUser } from "../../platform/user.ts";
import { Git } from "../git/git.ts";
import { initialize } from "../init.ts";
import { RepositoryStore } from "../remotes/repository_store.ts";
import { Repository } from "../repository.ts";
import { Channel } from "./channel.ts";
import { type Access, Server } from "./server.ts";

/** A command line of git-annex-shell. */
interface Request {
  command: string;
  operands: string[];
  /** The repository that the client expects. */
  uuid?: string;
  /** What stands between `--` and `--`, as `NAME=VALUE`. */
  fields: string[];
}

const GIT_SERVICES = ["git-upload-pack", "git-receive-pack", "git-upload-archive"];
const CANNOT_TELL = 100;

/** Runs the command that a client sent, and returns the exit code. */
export async function runShell(words: string[]): Promise<number> {
  const { command, operands: [directory, ...keys], uuid, fields } = parseRequest(words);
  if (![...GIT_SERVICES, "configlist", "p2pstdio", "inannex"].includes(command)) {
    throw new UsageError(command ? `the command '${command}' is not supported` : "a command is missing");
  }
  if (directory === undefined) throw new UsageError(`${command} needs a directory`);
  const path = permittedPath(directory);
  if (GIT_SERVICES.includes(command)) return runGitService(command, path);
  const repo = Repository.open(path);
  if (/^(group|true|1|all|world|everybody|2|0?6[67]\d)$/.test(repo.config.get("core.sharedrepository") ?? "")) {
    process.umask(process.umask(0) & ~0o070);
  }
  if (!repo.isInitialized && access() !== "read-only" && (repo.branch.exists || fields.includes("autoinit=1"))) {
    await initialize(repo);
  }
  if (uuid !== undefined && uuid !== repo.uuid) {
    throw new UserError(`expected the repository ${uuid}, but found ${repo.uuid || "one without an annex"}`);
  }
  if (command === "configlist") {
    print(`annex.uuid=${repo.uuid}\ncore.gcrypt-id=${repo.config.get("core.gcrypt-id") ?? ""}`);
    return 0;
  }
  if (!repo.isInitialized) throw new UserError(`${directory} has no annex`);
  const store = new RepositoryStore(repo);
  if (command === "p2pstdio") return serveStdio(store);
  await store.close();
  return keys.some((key) => !store.locate(key)) ? 1 : keys.some((key) => store.isBeingDropped(key)) ? CANNOT_TELL : 0;
}

function parseRequest(words: string[]): Request {
  const rest = /(^|\/)(git-)?annex-shell$/.test(words[0]) ? words.slice(1) : [...words];
  const command = rest[0] === "git" ? rest.splice(0, 2).join("-") : rest.shift() ?? "";
  const request: Request = { command, operands: [], fields: [] };
  for (let word, areFields = false; (word = rest.shift()) !== undefined;) {
    if (word === "--") areFields = !areFields;
    else if (areFields) request.fields.push(word);
    else if (/^--uuid(=|$)/.test(word)) request.uuid = word.slice("--uuid=".length) || rest.shift();
    else if (!word.startsWith("-")) request.operands.push(word);
    else if (!["--debug", "--quiet"].includes(word)) throw new UsageError(`unknown option '${word}'`);
  }
  return request;
}

function access(): Access {
  const { GIT_ANNEX_SHELL_READONLY, GIT_ANNEX_SHELL_APPENDONLY } = process.env;
  return GIT_ANNEX_SHELL_READONLY ? "read-only" : GIT_ANNEX_SHELL_APPENDONLY ? "append-only" : "read-write";
}

function permittedPath(directory: string): string {
  const path = realPath(directory);
  const only = process.env.GIT_ANNEX_SHELL_DIRECTORY;
  if (only && (path === undefined || path !== realPath(only))) throw new UserError(`only ${only} may be accessed`);
  if (path === undefined) throw new UserError(`${directory}: no such repository`);
  return path;
}

function realPath(directory: string): string | undefined {
  const [, user, below] = /^\/?~([^/]*)\/?(.*)$/s.exec(directory) ?? [];
  const home = user ? homeOfUser(user) : homedir();
  const path = home && resolve(home, below ?? directory);
  // As with git, `project` also names `project.git`.
  return path && unlessMissing(() => realpathSync(existsSync(path) ? path : `${path}.git`));
}

function runGitService(service: string, path: string): number {
  if (process.env.GIT_ANNEX_SHELL_LIMITED) throw new UserError(`GIT_ANNEX_SHELL_LIMITED does not allow ${service}`);
  if (service === "git-receive-pack" && access() === "read-only") {
    throw new UserError("this repository is read-only; write access denied");
  }
  const [program] = new Git(path).invocation([]);
  return spawnSync(program, [service.slice("git-".length), path], { stdio: "inherit" }).status ?? 1;
}

async function serveStdio(store: RepositoryStore): Promise<number> {
  const buffer = new Uint8Array(1 << 20);
  const input = () => {
    const count = readSome(STDIN, buffer);
    return count > 0 ? buffer.subarray(0, count) : undefined;
  };
  const server = new Server(new Channel(input, (data) => writeAll(STDOUT, data)), store, access());
  try {
    await server.serve();
  } finally {
    await store.close();
  }
  const hook = `${store.repo.gitDir}/hooks/annex-content`;
  if (server.hasChanged && isExecutableFile(hook)) spawnSync(hook, { cwd: store.repo.git.folder, stdio: "ignore" });
  return 0;
}

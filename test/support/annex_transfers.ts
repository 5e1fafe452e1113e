import { createHash } from "node:crypto";
import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "@std/path";
import { onTestFinished } from "vitest";
import { ensureDir, walk } from "../../core/store/files.ts";
import { OURS, TestRepo } from "./annex_repo.ts";
import { start } from "./program.ts";
import { writeFiles } from "./temp.ts";

/** Bytes that look random, and are the same for the same seed. */
export function noise(size, seed = "") {
  return createHash("shake256", { outputLength: size }).update(seed).digest();
}

/** The key of an annexed file. */
export function keyOf(repo, file) {
  return repo.annex("find", "--anything", "--format=${key}", "--", file);
}

/** Where a repository or a directory remote keeps the content of a key, if it has it. */
export function objectIn(folder, key) {
  return [...walk(folder)].find(({ path }) => path.endsWith(`/${key}/${key}`))?.path;
}

/** Changes the first byte of stored content, as a failing disk would. */
export function corrupt(folder, key) {
  const path = objectIn(folder, key);
  const bytes = readFileSync(path);
  bytes[0] ^= 1;
  chmodSync(path, 0o644);
  writeFileSync(path, bytes);
}

/** The text of a file in the work tree; undefined for a link without content. */
export function textOf(repo, file) {
  return existsSync(repo.path(file)) ? readFileSync(repo.path(file), "utf8") : undefined;
}

/** The descriptions of the repositories that the log says have a file. */
export function whereabouts(repo, ...words) {
  const { whereis, untrusted } = JSON.parse(repo.attempt(OURS, ["whereis", "--json", ...words]).stdout);
  return [...whereis, ...untrusted].map(({ description }) => description.replace(/^\[(.*)\]$| \[.*/, "$1")).sort();
}

/** A new, empty bare repository that is the remote `name`. */
export function addBareRemote(repo, name) {
  const bare = new TestRepo(repo.home, join(repo.home, `${name}.git`));
  repo.git("init", "-q", "--bare", "-b", "main", bare.folder);
  repo.git("remote", "add", name, bare.folder);
  return bare;
}

/** A new directory special remote. Returns its folder. */
export function addDirectoryRemote(repo, name, program = OURS) {
  const folder = join(repo.home, name);
  ensureDir(folder);
  repo.must(program, "initremote", name, "type=directory", `directory=${folder}`, "encryption=none");
  return folder;
}

/**
 * Makes a remote an SSH one that leads to `target`, without a network: the `ssh` that the repository's programs find runs
 * the server's command here. The client's messages pass through the shell command `filter`.
 */
export function throughShell(repo, remote, target, { server = "git-annex-shell", filter } = {}) {
  const script = join(repo.home, "stand-in/ssh");
  writeFiles(repo.home, {
    "stand-in/ssh": `#!/bin/sh\nfor last; do :; done\n${filter ? `${filter} | ` : ""}sh -c "$last"\n`,
  });
  chmodSync(script, 0o755);
  Object.assign(repo.options.env, { PATH: `${dirname(script)}:${process.env.PATH}`, GIT_SSH_COMMAND: script });
  repo.git("config", "annex.sshcaching", "false");
  repo.git("config", `remote.${remote}.annex-shell`, server);
  repo.git("remote", "set-url", remote, `server.invalid:${target.folder}`);
}

/** Runs a program in a repository while this process stays free to serve it. */
export function inBackground(repo, program, ...words) {
  return start([...program, ...words], repo.options).finished;
}

/** Serves `handle` on loopback until the test ends. `requests` collects what was asked. */
export async function serveHttp(handle) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push({ method: request.method, url: request.url, ...request.headers });
    handle(request, response);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { url: `http://127.0.0.1:${port}`, allowance: `[127.0.0.1]:${port}`, requests };
}

/** Answers with `content`, or with the range of it that was asked for. */
export function sendRange(request, response, content) {
  const offset = Number(/^bytes=(\d+)-$/.exec(request.headers.range)?.[1] ?? 0);
  const range = offset > 0 && { "content-range": `bytes ${offset}-${content.length - 1}/${content.length}` };
  response.writeHead(range ? 206 : 200, { "content-length": content.length - offset, ...range });
  response.end(content.slice(offset));
}

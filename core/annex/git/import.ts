// Objects are written through fast-import: one process and one pack, however many there are.
import { Buffer } from "node:buffer";
import { byteLength, encodeBytes } from "./bytes.ts";
import type { Git } from "./git.ts";
import { type Entry, FILE_MODE } from "./objects.ts";

/** A file of a new commit: an object that exists, or new content. */
export type NewFile = Entry | { path: string; content: string; mode?: string };

/** A commit to write. Its tree is that of the first parent, with `files` put in. */
export interface NewCommit {
  message: string;
  parents: readonly string[];
  files: Iterable<NewFile>;
}

const SCRATCH_REF = "refs/opsbox/scratch";

/** Writes a commit without moving any ref, and returns its id. */
export function writeCommit(git: Git, { message, parents, files }: NewCommit): string {
  function* commands(): Generator<string> {
    yield `commit ${SCRATCH_REF}\nmark :1\ncommitter ${committer(git)}\n${data(`${message}\n`)}`;
    yield* parents.map((parent, at) => `${at === 0 ? "from" : "merge"} ${parent}\n`);
    for (const file of files) {
      if ("content" in file) yield `M ${file.mode ?? FILE_MODE} inline ${quoted(file.path)}\n${data(file.content)}`;
      else yield `M ${file.mode} ${file.oid} ${quoted(file.path)}\n`;
    }
    // A branch that is reset to nothing is not stored.
    yield `\nget-mark :1\nreset ${SCRATCH_REF}\n\n`;
  }
  return fastImport(git, commands());
}

/** Writes blobs, and returns their ids. */
export function writeBlobs(git: Git, contents: readonly string[]): string[] {
  if (contents.length === 0) return [];
  const commands = contents.map((content, at) => `blob\nmark :${at + 1}\n${data(content)}get-mark :${at + 1}\n`);
  return fastImport(git, commands).split("\n");
}

function fastImport(git: Git, commands: Iterable<string>): string {
  const chunks: Buffer[] = [];
  let pending = "";
  for (const command of commands) {
    pending += command;
    if (pending.length < 1 << 16) continue;
    chunks.push(encodeBytes(pending));
    pending = "";
  }
  const input = Buffer.concat([...chunks, encodeBytes(`${pending}done\n`)]);
  // zlib's state is allocated anew for each object, and glibc would hand it back to the system each time.
  const env = { MALLOC_TRIM_THRESHOLD_: String(1 << 26) };
  // Hash directories such as `Qk` and `qk` are distinct, whatever the file system makes of them.
  return git.text(["-c", "core.ignorecase=false", "fast-import", "--quiet", "--done"], { input, env });
}

function committer(git: Git): string {
  // Servers often have no identity configured, and a log is worth recording without one.
  return git.textIfAny(["var", "GIT_COMMITTER_IDENT"]) ?? `annex <annex> ${Math.floor(Date.now() / 1000)} +0000`;
}

function data(content: string): string {
  return `data ${byteLength(content)}\n${content}\n`;
}

function quoted(path: string): string {
  return /["\n]|^$/.test(path) ? `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"` : path;
}

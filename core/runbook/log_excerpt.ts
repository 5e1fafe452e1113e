import { statSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { basename, join } from "@std/path";
import { causeOf, UserError } from "../cli/errors.ts";
import { didYouMean } from "../cli/suggest.ts";
import { hasCode, unlessMissing } from "../platform/errno.ts";
import { listDir } from "../store/files.ts";
import { decodeText, splitLines } from "../text/decode.ts";
import { printable } from "../text/terminal.ts";
import { LIMIT_BYTES, readSourceBytes, tooLarge } from "./source_file.ts";

/** The log that `wanted` names: `last`, a name in `folder`, or a path. `.gz` may be left out. */
export function findLog(wanted: string, folder: string): string {
  if (wanted === "last") return newestLog(folder);
  const places = basename(wanted) === wanted ? [join(folder, wanted), wanted] : [wanted, join(folder, wanted)];
  const found = places.flatMap((path) => [path, `${path}.gz`]).find((path) => unlessMissing(() => statSync(path)));
  if (found) return found;
  throw new UserError(`${wanted}: no such log in ${folder}${didYouMean(wanted, ["last", ...logNames(folder)])}`);
}

function logNames(folder: string): string[] {
  return (unlessMissing(() => listDir(folder)) ?? []).map(({ name }) => name).filter((name) => !name.startsWith("."));
}

function newestLog(folder: string): string {
  const logs = logNames(folder).flatMap((name) => {
    const path = join(folder, name);
    const facts = unlessMissing(() => statSync(path));
    return facts?.isFile() ? [{ path, changed: facts.mtimeMs }] : [];
  });
  if (logs.length === 0) throw new UserError(`there is no log in ${folder}`);
  return logs.reduce((newest, log) => log.changed >= newest.changed ? log : newest).path;
}

/** A log's text, gzipped or not. */
export function readLog(path: string): string {
  const bytes = readSourceBytes(path);
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return decodeText(bytes);
  try {
    return decodeText(gunzipSync(bytes, { maxOutputLength: LIMIT_BYTES }));
  } catch (error) {
    if (hasCode(error, "ERR_BUFFER_TOO_LARGE")) throw tooLarge(path);
    throw new UserError(`${path}: damaged gzip file: ${causeOf(error)}`);
  }
}

/** Text as the lines of an OUTPUT-EXAMPLE section. */
export function asOutputExample(text: string): string {
  return splitLines(text).map((line) => `# O: ${printable(line)}\n`).join("");
}

import { createHash, type Hash } from "node:crypto";
import { statSync } from "node:fs";
import { UserError } from "../../cli/errors.ts";
import { didYouMean } from "../../cli/suggest.ts";
import { hashFile } from "../../store/hash_file.ts";
import { byteLength, decodeBytes, encodeBytes, exact } from "../git/bytes.ts";
import { keyBackend, parseKey } from "./key.ts";

const ALGORITHMS = new Map([
  ...[256, 512, 224, 384].flatMap((bits) => [[`SHA${bits}`, `sha${bits}`], [`SHA3_${bits}`, `sha3-${bits}`]] as const),
  ["SHA1", "sha1"],
  ["MD5", "md5"],
]);

/** The backend of new keys, unless another is configured. */
export const DEFAULT_BACKEND = "SHA256E";

/** The backends that can make a key for a file. */
export const BACKENDS: readonly string[] = [...[...ALGORITHMS.keys()].flatMap((name) => [`${name}E`, name]), "WORM"];

const LONGEST_NAME = 64;

/** Refuses a backend that cannot make a key. */
export function checkBackend(backend: string): void {
  if (BACKENDS.includes(backend)) return;
  throw new UserError(`the backend '${backend}' is not supported for new files${didYouMean(backend, BACKENDS)}`);
}

/** Whether a backend's hash is cryptographically secure. */
export function isSecureBackend(backend: string): boolean {
  return /^(SHA(3_)?(224|256|384|512)|SKEIN(256|512)|BLAKE2(B|BP|S|SP)(160|224|256|384|512))E?$/.test(backend);
}

/** A new hash of a backend's kind; undefined when it has none, or one that opsbox lacks. */
export function backendHash(backend: string): Hash | undefined {
  const algorithm = ALGORITHMS.get(backend.replace(/E$/, ""));
  return algorithm === undefined ? undefined : createHash(algorithm);
}

/** What a key is made from, beside the content. */
export interface KeySource {
  backend: string;
  /** The file's path from the top of the repository, which gives the extension, or the name of a WORM key. */
  name: string;
  /** `annex.maxextensionlength`. */
  longestExtension?: number;
}

/** The key of content with this size and digest. */
export function hashKey({ backend, name, longestExtension }: KeySource, size: number, hexDigest: string): string {
  return `${backend}-s${size}--${hexDigest}${backend.endsWith("E") ? keyExtension(name, longestExtension) : ""}`;
}

/** The key of the file at `path`. */
export function keyOfFile(path: string, source: KeySource, onBytes?: (count: number) => void): string {
  checkBackend(source.backend);
  const hash = backendHash(source.backend);
  if (hash) return hashKey(source, hashFile(exact(path), hash, onBytes), hash.digest("hex"));
  const { size, mtimeMs } = statSync(exact(path));
  return `WORM-s${size}-m${Math.floor(mtimeMs / 1000)}--${keyName(source.name)}`;
}

/** The key of content that is known only by its address. */
export function urlKey(url: string, size?: number): string {
  return `URL${size === undefined ? "" : `-s${size}`}--${keyName(url)}`;
}

/** Whether content of this size and digest is a key's. Without a digest only the size is compared. */
export function matchesKey(key: string, size: number, hexDigest?: string): boolean {
  const fields = parseKey(key);
  if (!fields || (fields.size !== undefined && fields.size !== size)) return false;
  return hexDigest === undefined || fields.name.replace(/^\\|\..*$/gs, "") === hexDigest;
}

/** The SHA-256 of a key's content, when the key itself tells it. */
export function sha256OfKey(key: string): string | undefined {
  return /^SHA256E?$/.test(keyBackend(key)) ? /--([0-9a-f]{64})/.exec(key)?.[1] : undefined;
}

/** The last one or two short extensions of a file, as the backends that end in E keep them. */
export function keyExtension(path: string, longest = 4): string {
  const parts = path.slice(path.lastIndexOf("/") + 1).replace(/^\.+/, "").split(".").slice(1);
  const short = parts.slice(parts.findLastIndex((part) => byteLength(part) > longest) + 1);
  const kept = short.filter((part) => /^[A-Za-z0-9\x80-\uffff]*$/.test(part)).slice(-2);
  return kept.filter(Boolean).map((part) => `.${part}`).join("");
}

function keyName(text: string): string {
  const escape = (character: string) => character === "," ? ",," : `,${character.codePointAt(0)}`;
  const name = text.replace(/[^A-Za-z0-9._/%:-]/gu, escape);
  if (name.length <= LONGEST_NAME) return name;
  const digest = createHash("md5").update(exact(text)).digest("hex");
  return `${decodeBytes(encodeBytes(name), 0, LONGEST_NAME - digest.length - 1)}-${digest}`;
}

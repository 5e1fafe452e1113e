/** The fields of a key. Keys are passed around as the text `BACKEND[-sSIZE][-mTIME][-SCHUNKSIZE-CNUMBER]--NAME`. */
export interface KeyFields {
  backend: string;
  size?: number;
  mtime?: number;
  chunkSize?: number;
  chunkNumber?: number;
  name: string;
}

const KEY = /^([^-\s/\0]+)(?:-s(\d+))?(?:-m(\d+))?(?:-S(\d+))?(?:-C(\d+))?--([^\n\0]+)$/;
const ESCAPES: Record<string, string> = { "&": "&a", "%": "&s", ":": "&c", "/": "%" };
const UNESCAPES: Record<string, string> = { "&a": "&", "&s": "%", "&c": ":", "%": "/" };

/** Whether text is a key, of whichever backend. */
export function isKey(text: string): boolean {
  return KEY.test(text);
}

/** The fields of a key; undefined for other text. */
export function parseKey(text: string): KeyFields | undefined {
  const match = KEY.exec(text);
  if (!match) return undefined;
  const [size, mtime, chunkSize, chunkNumber] = match.slice(2, 6).map((digits) => digits ? Number(digits) : undefined);
  return { backend: match[1], size, mtime, chunkSize, chunkNumber, name: match[6] };
}

/** The size of a key's content, if the key records it. */
export function keySize(key: string): number | undefined {
  const digits = /^[^-]+-s(\d+)-/.exec(key)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The name of a key's backend. */
export function keyBackend(key: string): string {
  return key.slice(0, key.indexOf("-"));
}

/** A key as one part of a path. It has no `/`, so it cannot lead out of a folder. */
export function keyToFileName(key: string): string {
  return /[&%:/]/.test(key) ? key.replace(/[&%:/]/g, (character) => ESCAPES[character]) : key;
}

/** The key that a file is named after, if any. */
export function keyFromFileName(name: string): string | undefined {
  const key = name.replace(/&[asc]|%/g, (escape) => UNESCAPES[escape]);
  return isKey(key) ? key : undefined;
}

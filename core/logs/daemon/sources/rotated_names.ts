const COMPRESSION = /\.(gz|xz|bz2|zst)$/;
const DATE = String.raw`[._-](?:19|20)\d\d-?[01]\d-?[0-3]\d(?:[T._-]?\d+){0,4}`;
const SUFFIX = new RegExp(String.raw`(?:${DATE}|\.\d{1,4}|\.old)$`);
const DATE_BEFORE_EXTENSION = new RegExp(String.raw`${DATE}(?=\.[A-Za-z]+$)`);

/** A name without the ending that compression gave it. */
export function uncompressedName(name: string): string {
  return name.replace(COMPRESSION, "");
}

/** Whether a file of this name can be read: it is plain, or gzipped. */
export function isReadableName(name: string): boolean {
  return name.endsWith(".gz") || !COMPRESSION.test(name);
}

/** The names of which this one may be a rotation: `a.log` for `a.log.2.gz`, `a.log-20250131` or `a-2025-01-31.log`. */
export function rotatedFrom(name: string): string[] {
  const plain = uncompressedName(name);
  const origins = [plain, plain.replace(SUFFIX, ""), plain.replace(DATE_BEFORE_EXTENSION, "")];
  return [...new Set(origins)].filter((origin) => origin !== name);
}

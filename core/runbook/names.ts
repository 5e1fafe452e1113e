/** The file that gives a menu its title and documentation. */
export const TITLE_FILE = "_title";

// Windows allows no colon in a file name. Cygwin, MSYS2 and WSL store one as U+F03A, and `+` can be typed anywhere.
const KEYED_NAME = /^(?:([^\s:\uf03a._][^\s:\uf03a]*)[:\uf03a]|([A-Za-z\d]+)\+(?!\+))(.+)$/s;

/** The parts of `KEY:name`. */
export interface KeyedName {
  key: string;
  name: string;
}

/** The key and name of a menu or menu point; undefined for any other file name. */
export function parseName(fileName: string): KeyedName | undefined {
  const match = KEYED_NAME.exec(fileName);
  const isBackup = fileName.endsWith(".sav") || fileName.endsWith("~");
  return match && !isBackup ? { key: match[1] ?? match[2], name: match[3] } : undefined;
}

/** A file name as it is shown: `KEY:name`, however the colon is stored. */
export function labelOf(fileName: string): string {
  const parts = parseName(fileName);
  return parts ? `${parts.key}:${parts.name}` : fileName;
}

/** Whether `text` names this file. The extension, which Windows needs, may be left out. */
export function isNameOf(fileName: string, text: string): boolean {
  if (text === fileName) return true;
  const label = labelOf(fileName);
  const given = labelOf(text);
  return given === label || given === label.replace(/\.\w+$/, "");
}

/** Menu order: numbers by value, then the other keys. */
export function compareKeys(first: string, second: string): number {
  const value = (key: string): number => /^\d+$/.test(key) ? Number(key) : Infinity;
  return value(first) - value(second) || (first < second ? -1 : first > second ? 1 : 0);
}

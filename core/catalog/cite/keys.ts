import { nameIn } from "../record/identification.ts";
import { parseDate } from "./dates.ts";
import { parseNames, shortName } from "./names.ts";

const PLAIN_LETTERS: Record<string, string> = { ß: "ss", æ: "ae", Æ: "Ae", ø: "o", Ø: "O", ł: "l", Ł: "L", đ: "d" };

/** What a citation key is made from. */
export interface KeyParts {
  authors: readonly string[];
  title: string;
  date: string;
  path: string;
  checksum: string;
}

function ascii(text: string): string {
  return text.normalize("NFKD").replace(/[^\x00-\x7f]/g, (letter) => PLAIN_LETTERS[letter] ?? "");
}

/** A key such as `Doe1990-3fa2c1`. Its tail is from the checksum, so it depends on no other record. */
export function generateKey({ authors, title, date, path, checksum }: KeyParts): string {
  const sources = [...parseNames(authors.slice(0, 1)).map(shortName), title, nameIn(path).replace(/\.\w+$/, "")];
  const word = /\b(?!(?:the|an?|on|der|die|das)\b)[a-z]{2,}/i.exec(ascii(sources.join(" ")).replaceAll("'", ""))?.[0];
  return `${word?.slice(0, 20) ?? "doc"}${parseDate(date)?.year ?? ""}-${checksum.slice(0, 6)}`;
}

/** Whether a `Ref` looks as `generateKey` made it. */
export function isGeneratedRef(ref: string): boolean {
  return /^(\[?[A-Za-z]+\d*-[0-9a-f]{6}\]?|\[\]|)$/.test(ref);
}

/** The key in a `Ref` such as `[Doe 1990]`, in the characters that every citation format allows. May be empty. */
export function keyIn(ref: string): string {
  return ref.replace(/[^\p{L}\p{N}_:./+-]/gu, "");
}

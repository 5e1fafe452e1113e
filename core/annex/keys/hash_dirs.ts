import { createHash } from "node:crypto";
import { exact } from "../git/bytes.ts";

const MIXED_DIGITS = "0123456789zqjxkmvwgpfZQJXKMVWGPF";

/** The two folders, as `f87/4d5/`, of a key in the git-annex branch, in bare repositories and on special remotes. */
export function hashDirLower(key: string): string {
  const hex = digest(key);
  return `${hex.slice(0, 3)}/${hex.slice(3, 6)}/`;
}

/** The two folders, as `pX/1J/`, of a key's object in a repository with a work tree. */
export function hashDirMixed(key: string): string {
  const word = parseInt(digest(key).slice(0, 8).replace(/(..)(..)(..)(..)/, "$4$3$2$1"), 16);
  const digit = (place: number) => MIXED_DIGITS[(word >>> (6 * place)) & 31];
  return `${digit(1)}${digit(0)}/${digit(3)}${digit(2)}/`;
}

function digest(key: string): string {
  // A chunk lies where the whole would.
  const whole = key.includes("-S") ? key.replace(/^([^-]+(?:-[sm]\d+)*)-S\d+-C\d+--/, "$1--") : key;
  return createHash("md5").update(exact(whole)).digest("hex");
}

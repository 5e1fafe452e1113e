import { UserError } from "../../cli/errors.ts";
import { byteLength } from "../git/bytes.ts";

/** How `addurl` names a file. */
export interface Naming {
  /** The parts of the URL to skip, or from the end to keep, as folders. Without it, all go into one name. */
  pathDepth?: number;
  /** The name that the server suggests. */
  suggested?: string;
  /** Takes that name as it is, or refuses it. */
  keepsSuggested?: boolean;
  prefix?: string;
  suffix?: string;
}

const LONGEST_NAME = 255;

/** The file for a URL. Neither the URL nor the server can make it hidden, an option, or a path to elsewhere. */
export function fileNameOf(
  url: URL,
  { pathDepth, suggested, keepsSuggested, prefix = "", suffix = "" }: Naming,
): string {
  if (suggested !== undefined && keepsSuggested) {
    if (/^[.-]|[/\\:\p{C}]/u.test(suggested)) throw new UserError(`the server suggests the unsafe name '${suggested}'`);
    return prefix + suggested + suffix;
  }
  const whole = url.hostname + url.pathname + url.search;
  const parts = whole.split("/").filter(Boolean);
  const chosen = pathDepth === undefined ? [suggested ?? whole] : parts.slice(Math.min(pathDepth, parts.length - 1));
  const room = LONGEST_NAME - byteLength(prefix + suffix);
  return prefix + chosen.map((part) => harmless(part, room)).join("/") + suffix;
}

function harmless(text: string, room: number): string {
  const characters = [...text.replace(/^[.-]|[^\p{L}\p{M}\p{N}.-]/gu, "_")].slice(0, room);
  while (characters.length > 0 && byteLength(characters.join("")) > room) characters.pop();
  return characters.join("");
}

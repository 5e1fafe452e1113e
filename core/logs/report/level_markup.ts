import { type Markup, markup } from "../../text/html.ts";
import { STANDARD_LEVELS } from "../levels.ts";

/** The CSS class that gives a level its colour. */
export function levelClass(level: string): string {
  return STANDARD_LEVELS.includes(level) ? level.toLowerCase() : "own";
}

/** A level's name in its colour. */
export function badge(level: string): Markup {
  return markup`<b class="badge ${levelClass(level)}">${level}</b>`;
}

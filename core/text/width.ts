import { eastAsianWidth } from "get-east-asian-width";

/** How many terminal columns text takes: two for a wide character, none for a combining one. */
export function displayWidth(text: string): number {
  if (!/[^\x00-\xff]/.test(text)) return text.length;
  let width = 0;
  let previous = "";
  for (const character of text) {
    // After a joiner or as a skin tone, an emoji merges into the one before it.
    const isMerged = previous === "\u200d" || /[\p{Mn}\p{Me}\p{Cf}\p{Emoji_Modifier}]/u.test(character);
    if (!isMerged) width += eastAsianWidth(character.codePointAt(0)!);
    previous = character;
  }
  return width;
}

/** Pads text with blanks to a number of columns. */
export function pad(text: string, columns: number, align: "left" | "right" = "left"): string {
  const blanks = " ".repeat(Math.max(0, columns - displayWidth(text)));
  return align === "left" ? text + blanks : blanks + text;
}

/** Cuts text to a number of columns, ending it with `…` if anything went. */
export function truncate(text: string, columns: number): string {
  if (displayWidth(text) <= columns) return text;
  let kept = "";
  let width = 0;
  for (const character of text) {
    width += displayWidth(character);
    if (width >= columns) break;
    kept += character;
  }
  return `${kept}…`;
}

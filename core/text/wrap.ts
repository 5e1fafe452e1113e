import { displayWidth } from "./width.ts";

/** Breaks text at blanks into at least one line. Only a single word can be wider than `columns`. */
export function wrap(text: string, columns: number): string[] {
  const lines = [""];
  for (const word of text.split(/[ \t\n]+/).filter(Boolean)) {
    const last = lines[lines.length - 1];
    if (last !== "" && displayWidth(last) + 1 + displayWidth(word) > columns) lines.push(word);
    else lines[lines.length - 1] = last === "" ? word : `${last} ${word}`;
  }
  return lines;
}

import { escape } from "@std/html";
import { printable } from "./terminal.ts";

/** Text that is already HTML. Anything else that goes into `markup` is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

/** What can stand in a `markup` template. False and undefined give nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Escapes text for an element or a quoted attribute. Control characters but newline and tab are spelled out. */
export function escapeHtml(text: string): string {
  // Most text needs no change, and one test is cheaper than two replacements.
  if (!/[^ -~]|[&<>"']/.test(text)) return text;
  return escape(text.replace(/[^\n]+/g, printable));
}

/** A template tag that escapes what is put into it. (The formatter would reflow a tag named `html`.) */
export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(strings.reduce((text, literal, at) => text + render(values[at - 1]) + literal));
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return "";
  return typeof content === "object" ? content.map(render).join("") : escapeHtml(String(content));
}

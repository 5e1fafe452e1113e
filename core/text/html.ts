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
  // Most text is printable ASCII without `"&'<>`, and a test is cheaper than a replacement.
  if (!/[^ !#-%(-;=?-~]/.test(text)) return text;
  return escape(/[^ -~]/.test(text) ? text.replace(/[^\n]+/g, printable) : text);
}

/** A template tag that escapes what is put into it. (The formatter would reflow a tag named `html`.) */
export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  let text = strings[0];
  for (let at = 0; at < values.length; at++) text += render(values[at]) + strings[at + 1];
  return new Markup(text);
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return "";
  if (typeof content !== "object") return escapeHtml(String(content));
  // Unlike `join`, adding strings does not copy them at each level of nesting.
  let text = "";
  for (const part of content) text += render(part);
  return text;
}

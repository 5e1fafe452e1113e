import type { Buffer } from "node:buffer";
import { type Matcher, not, type Vocabulary } from "./expression.ts";
import { parseFieldCondition } from "./field_condition.ts";
import { compileGlob } from "./glob.ts";
import { type Mime, mimeOfFile } from "./mime.ts";
import { parseSize } from "./size.ts";

/** How the terms learn about a subject. Each is asked only when a term needs it; what is undefined matches nothing. */
export interface FileFacts<T> {
  /** What globs are matched against, with `/` between its parts. */
  name(subject: T): string | undefined;
  size(subject: T): number | undefined;
  /** Where the content can be read. */
  contentPath(subject: T): string | Buffer | undefined;
  /** Called once a term, with the field as typed. The result gives that field's values. */
  field(name: string): (subject: T) => readonly string[];
}

/** The terms that make sense for any file with metadata. */
export function fileTerms<T>(facts: FileFacts<T>): Vocabulary<T> {
  const byGlob = (glob: string, textOf: (subject: T) => string | undefined): Matcher<T> => {
    const matches = compileGlob(glob);
    return (subject) => {
      const text = textOf(subject);
      return text !== undefined && matches(text);
    };
  };
  const byMime = (part: keyof Mime) => (glob: string) =>
    byGlob(glob, (subject) => {
      const path = facts.contentPath(subject);
      return path && mimeOfFile(path)?.[part];
    });
  const bySize = (sign: number) => (text: string) => {
    const limit = parseSize(text);
    return (subject: T) => Math.sign((facts.size(subject) ?? limit) - limit) === sign;
  };
  return {
    include: (glob) => byGlob(glob, facts.name),
    exclude: (glob) => not(byGlob(glob, facts.name)),
    largerthan: bySize(1),
    smallerthan: bySize(-1),
    mimetype: byMime("type"),
    mimeencoding: byMime("encoding"),
    metadata(text) {
      const { field, accepts } = parseFieldCondition(text);
      const valuesOf = facts.field(field);
      const verdicts = new Map<string, boolean>();
      const isAccepted = (value: string) => verdicts.get(value) ?? verdicts.set(value, accepts(value)).get(value)!;
      return (subject) => valuesOf(subject).some(isAccepted);
    },
    anything: () => () => true,
    nothing: () => () => false,
  };
}

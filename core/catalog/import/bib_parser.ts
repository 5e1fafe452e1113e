import { UserError } from "../../cli/errors.ts";
import { MONTHS } from "../cite/dates.ts";

/** An entry of a BibTeX file. Its values are still LaTeX, with the `@string`s put in. */
export interface BibEntry {
  /** In lower case, as are the names of the fields. */
  type: string;
  key: string;
  fields: Map<string, string>;
  line: number;
}

/** A BibTeX file. An entry with a mistake is left out, and the mistake is in `problems` with its place. */
export interface BibFile {
  entries: BibEntry[];
  comments: string[];
  problems: string[];
}

const LONGEST_VALUE = 1 << 20;
// As in BibTeX, what stands between entries is a comment. So is a line that starts with `%`.
const NEXT_ENTRY = /^[ \t]*%.*|@[ \t]*([a-z]+)\s*([{(])/gim;
const BLANKS = /(?:\s+|%.*){0,1000}/y;
const NAME = /[^\s"#%'(),={}]+/y;
const KEY = /[^\s,{}]*/y;

/** Reads the text of a BibTeX or BibLaTeX file. */
export function parseBib(text: string, path: string): BibFile {
  return new BibParser(text, path).parse();
}

class BibParser {
  private readonly file: BibFile = { entries: [], comments: [], problems: [] };
  private readonly strings = new Map(MONTHS.map((month) => [month, month]));
  private at = 0;
  private counted = { at: 0, line: 1 };

  constructor(private readonly text: string, private readonly path: string) {}

  parse(): BibFile {
    for (let start = this.match(NEXT_ENTRY); start; start = this.match(NEXT_ENTRY)) {
      if (!start[1]) continue;
      try {
        this.readEntry(start[1].toLowerCase(), start[2] === "{" ? "}" : ")", this.lineAt(start.index));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        this.file.problems.push(error.message);
      }
    }
    return this.file;
  }

  private readEntry(type: string, closing: string, line: number): void {
    if (type === "comment" || type === "preamble") {
      this.file.comments.push(this.readUntil(closing));
      return;
    }
    this.match(BLANKS);
    const key = type === "string" ? "" : this.match(KEY)![0];
    const fields = type === "string" ? this.strings : new Map<string, string>();
    for (let isSeparated = type === "string" || this.take(","); !this.take(closing); isSeparated = this.take(",")) {
      if (!isSeparated) this.fail(`expected ',' or '${closing}'`);
      const name = this.match(NAME)?.[0] ?? this.fail("expected the name of a field");
      if (!this.take("=")) this.fail(`expected '=' after '${name.slice(0, 40)}'`);
      fields.set(name.toLowerCase(), this.readValue());
    }
    if (type !== "string") this.file.entries.push({ type, key, fields, line });
  }

  private readValue(): string {
    let value = "";
    do {
      if (this.take("{")) value += this.readUntil("}");
      else if (this.take('"')) value += this.readUntil('"');
      else {
        const word = this.match(NAME)?.[0] ?? this.fail("expected a value");
        value += this.strings.get(word.toLowerCase()) ?? word;
      }
      if (value.length > LONGEST_VALUE) this.fail("a value may have a million characters at most");
    } while (this.take("#"));
    return value;
  }

  /** Reads past a closing mark outside braces. An entry that starts a line shows that the mark is missing. */
  private readUntil(closing: string): string {
    const start = this.at;
    const marks = /\\"|[{})"]|\n@\w+[ \t]*\{[^\s,]*,/g;
    for (let depth = 0, found = this.match(marks); found && found[0][0] !== "\n"; found = this.match(marks)) {
      if (depth === 0 && found[0] === closing) return this.text.slice(start, found.index);
      depth += found[0] === "{" ? 1 : found[0] === "}" ? -1 : 0;
    }
    const error = new UserError(`${this.path}:${this.lineAt(start)}: the '${closing}' that ends this value is missing`);
    const next = this.text.indexOf("\n@", start);
    this.at = next < 0 ? this.text.length : next;
    throw error;
  }

  private take(mark: string): boolean {
    this.match(BLANKS);
    const isThere = this.text[this.at] === mark;
    if (isThere) this.at++;
    return isThere;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** Places are asked for in the order of the text, so the count goes on from the last. */
  private lineAt(at: number): number {
    const line = this.counted.line + this.text.slice(this.counted.at, at).split("\n").length - 1;
    this.counted = { at: Math.max(at, this.counted.at), line };
    return line;
  }

  private fail(cause: string): never {
    throw new UserError(`${this.path}:${this.lineAt(this.at)}: ${cause}`);
  }
}

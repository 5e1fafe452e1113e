/** Shell text that cannot be followed, and where the trouble starts. */
export class ScanError extends Error {
  constructor(message: string, readonly offset: number) {
    super(message);
  }
}

const DEEPEST_NESTING = 200;
const WORD_ENDS = " \t\n;&|<>()";

/** Steps over the words of shell text: quotes, expansions, comments and here-documents. It evaluates nothing. */
export abstract class WordScanner {
  protected at = 0;
  private depth = 0;
  private hereDocuments: { delimiter: string; stripsTabs: boolean; offset: number }[] = [];

  constructor(protected readonly text: string) {}

  /** Steps over the commands in parentheses, and over the closing one. */
  protected abstract subshell(): void;

  /** Steps over what a sticky expression matches here, and returns it. */
  protected take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    if (found) this.at += found.length;
    return found || undefined;
  }

  /** Steps over blanks and a comment, up to the end of the line. */
  protected blanks(): void {
    this.take(/(?:[ \t]+|\\\n)*(?:#[^\n]*)?/y);
  }

  /** Steps over blanks, comments and line ends, with the here-documents that follow those. */
  protected gaps(): void {
    for (this.blanks(); this.text[this.at] === "\n"; this.blanks()) {
      this.at++;
      this.hereDocumentBodies();
    }
  }

  /** Steps over one word, and returns it as written. */
  protected word(): string {
    const start = this.at;
    while (this.at < this.text.length) {
      const character = this.text[this.at];
      // An array, `a=(…)`, or an extended pattern, `@(…)`.
      if (character === "(" && this.at > start && "=@!+*?".includes(this.text[this.at - 1])) this.bracketed("(", ")");
      else if (WORD_ENDS.includes(character)) break;
      else this.piece();
    }
    return this.text.slice(start, this.at);
  }

  /** Steps over the delimiter after `<<` or `<<-`. The body starts on the next line. */
  protected hereDocument(stripsTabs: boolean): void {
    this.blanks();
    const offset = this.at;
    this.hereDocuments.push({ delimiter: this.word().replace(/["'\\]/g, ""), stripsTabs, offset });
  }

  /** Steps from an opening bracket to behind its partner. */
  protected bracketed(open: string, close: string): void {
    this.nested(() => {
      const start = this.at++;
      while (this.text[this.at] !== close) {
        if (this.at >= this.text.length) throw new ScanError(`this ${open} is never closed`, start);
        if (open === "(" && this.text[this.at] === open) this.bracketed(open, close);
        else if (open !== "(" || !this.take(/\s#[^\n]*/y)) this.piece();
      }
      this.at++;
    });
  }

  protected nested<T>(scan: () => T): T {
    if (++this.depth > DEEPEST_NESTING) throw new ScanError(`nested more than ${DEEPEST_NESTING} deep`, this.at);
    const result = scan();
    this.depth--;
    return result;
  }

  private piece(): void {
    if (this.text[this.at] === "'") this.quoted("'", () => this.at++);
    else if (this.text[this.at] === '"') this.quoted('"', () => this.expansion());
    else if (this.take(/\$(?=')/y)) this.quoted("'", () => this.character());
    else this.expansion();
  }

  /** One step inside double quotes, or outside any. */
  private expansion(): void {
    if (this.text[this.at] === "`") this.quoted("`", () => this.character());
    else if (this.text[this.at] !== "$") this.character();
    else if (this.take(/\$(?=\(\()/y)) this.bracketed("(", ")");
    else if (this.take(/\$(?=\{)/y)) this.bracketed("{", "}");
    else if (this.take(/\$\(/y)) this.subshell();
    else this.take(/\$\$?/y);
  }

  private character(): void {
    this.at += this.text[this.at] === "\\" ? 2 : 1;
  }

  private quoted(quote: string, step: () => void): void {
    const start = this.at++;
    while (this.text[this.at] !== quote) {
      if (this.at >= this.text.length) throw new ScanError(`this ${quote} is never closed`, start);
      step();
    }
    this.at++;
  }

  private hereDocumentBodies(): void {
    for (const { delimiter, stripsTabs, offset } of this.hereDocuments.splice(0)) {
      for (;;) {
        const line = this.take(/[^\n]*\n?/y)?.replace("\n", "");
        if (line === undefined) {
          throw new ScanError(`this here-document never ends; no line holds just '${delimiter}'`, offset);
        }
        if ((stripsTabs ? line.replace(/^\t+/, "") : line) === delimiter) break;
      }
    }
  }
}

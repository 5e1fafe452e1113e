import { ScanError, WordScanner } from "./shell_words.ts";

/** A stretch of the text, by offsets. */
export interface Span {
  start: number;
  end: number;
}

/** One arm of a `case`, from its patterns to its `;;`. */
export interface Arm extends Span {
  patterns: string[];
  /** The comment after the patterns, without its `#`. */
  comment: string;
}

/** A `case` statement. Its end is infinite when no `esac` was found. */
export interface CaseStatement extends Span {
  subject: Span;
  arms: Arm[];
}

/** An assignment to a variable whose name starts with `JOBSTART_` or `JOBRUN_`. */
export interface Assignment extends Span {
  /** As written, in any letter case. */
  key: string;
  /** As written, with its quotes. */
  value: string;
}

/** What jobstart needs to know of shell text. After an error it holds what came before. */
export interface Outline {
  cases: CaseStatement[];
  assignments: Assignment[];
  error?: ScanError;
}

const BEFORE_COMMAND = /^(?:[{}!]|if|then|elif|else|fi|while|until|do|done|time|export|readonly)$/;

/** Finds the `case` statements and settings of shell text. Judging its syntax is left to the shell. */
export function outlineShell(text: string): Outline {
  const scanner = new CommandScanner(text);
  try {
    scanner.all();
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
    scanner.outline.error = error;
  }
  return scanner.outline;
}

class CommandScanner extends WordScanner {
  readonly outline: Outline = { cases: [], assignments: [] };

  all(): void {
    const stop = this.commands();
    if (stop) throw new ScanError(`unexpected '${stop}'`, this.at - stop.length);
  }

  protected subshell(): void {
    const start = this.at - 1;
    if (this.nested(() => this.commands()) !== ")") throw new ScanError("this ( is never closed", start);
  }

  /** Steps over commands and over what ends them, which it returns: `;;` or its kin, `)`, `esac`, or nothing. */
  private commands(): string | undefined {
    let startsCommand = true;
    for (this.blanks(); this.at < this.text.length; this.blanks()) {
      const stop = this.take(/;;&?|;&|\)/y);
      if (stop) return stop;
      if (this.separator()) startsCommand = true;
      else if (this.redirection() || (startsCommand && this.assignment())) continue;
      else {
        const word = this.word();
        if (!startsCommand) continue;
        if (word === "esac") return word;
        startsCommand = this.compound(word);
      }
    }
  }

  /** Steps over something after which a reserved word can stand. */
  private separator(): boolean {
    if (this.text[this.at] === "\n") this.gaps();
    else if (this.text.startsWith("((", this.at)) this.bracketed("(", ")");
    else if (this.take(/\(/y)) this.subshell();
    else return this.take(/[;&|]/y) !== undefined;
    return true;
  }

  private redirection(): boolean {
    const operator = this.take(/<<<|<<-?|[<>][&|]?/y);
    if (operator === "<<" || operator === "<<-") this.hereDocument(operator === "<<-");
    return operator !== undefined;
  }

  private assignment(): boolean {
    const start = this.at;
    const left = this.take(/JOB(?:START|RUN)_\w+[ \t]*=(?:[ \t]+(?=[^\s#]))?/iy);
    if (!left) return false;
    const value = this.word();
    this.outline.assignments.push({ start, end: this.at, key: left.split(/[\s=]/)[0], value });
    return true;
  }

  /** Steps over the rest of what the first word of a command opens. True when a reserved word can follow. */
  private compound(word: string): boolean {
    if (word === "case") this.nested(() => this.caseStatement());
    else if (word === "[[") this.condition();
    else if (word === "function") this.take(/[ \t]+[^\s(]+/y);
    else return BEFORE_COMMAND.test(word);
    return true;
  }

  private condition(): void {
    const start = this.at;
    do {
      this.take(/[\s;&|<>()]+/y);
      if (this.at >= this.text.length) throw new ScanError("this [[ is never closed", start);
    } while (this.word() !== "]]");
  }

  private caseStatement(): void {
    const start = this.at - "case".length;
    this.blanks();
    const subject = { start: this.at, end: this.at + this.word().length };
    this.gaps();
    if (this.word() !== "in") throw new ScanError("this 'case' lacks its 'in'", start);
    const statement: CaseStatement = { start, end: Infinity, subject, arms: [] };
    this.outline.cases.push(statement);
    for (this.gaps(); !this.take(/esac(?![^\s;&|<>)])/y); this.gaps()) {
      if (this.at >= this.text.length) throw new ScanError("this 'case' lacks its 'esac'", start);
      statement.arms.push(this.arm());
    }
    statement.end = this.at;
  }

  private arm(): Arm {
    const start = this.at;
    const patterns: string[] = [];
    this.take(/\(/y);
    do {
      this.blanks();
      patterns.push(this.word());
      this.blanks();
    } while (this.take(/\|/y));
    if (!this.take(/\)/y)) throw new ScanError("expected an arm that starts with 'NAME)'", start);
    const comment = this.take(/[ \t]*#[^\n]*/y)?.replace(/^\s*#+/, "").trim() ?? "";
    const stop = this.commands();
    if (stop === ")") throw new ScanError("unexpected ')'; does the arm above lack its ';;'?", this.at - 1);
    // The last arm needs no `;;`.
    if (stop === "esac") this.at -= stop.length;
    return { start, end: this.at, patterns, comment };
  }
}

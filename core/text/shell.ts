import { UserError } from "../cli/errors.ts";

/** One word for a POSIX shell, which arrives exactly as it is. */
export function shellQuote(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A command line for a POSIX shell. */
export function shellLine(words: readonly string[]): string {
  return words.map(shellQuote).join(" ");
}

/** One string for PowerShell, which also takes the typographic single quotes as quotes. */
export function powerShellQuote(word: string): string {
  return `'${word.replace(/['\u2018-\u201b]/g, "$&$&")}'`;
}

/** A line of a Windows batch file that starts a program with exactly these arguments. None may hold a line break. */
export function batchLine([program, ...args]: readonly string[]): string {
  const isPlain = (word: string): boolean => /^[\w@+:./\\-]+$/.test(word);
  // The program's runtime undoes the backslashes and quotes, and cmd the carets.
  const quoted = (word: string): string =>
    `"${word.replace(/(\\+)(?="|$)/g, "$1$1").replaceAll('"', '\\"')}"`.replace(/["^&|<>()]/g, "^$&");
  const words = [isPlain(program) ? program : `"${program}"`, ...args.map((arg) => isPlain(arg) ? arg : quoted(arg))];
  return words.join(" ").replaceAll("%", "%%");
}

/** The words of a line as a POSIX shell unquotes them. Nothing is expanded, and no character is an operator. */
export function splitShellWords(line: string): string[] {
  const piece = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\]+)|(\s+)|./gs;
  const words: string[] = [];
  let word: string | undefined;
  for (const [whole, single, double, escaped, plain, blanks] of line.matchAll(piece)) {
    const text = single ?? double?.replace(/\\([$`"\\])/g, "$1") ?? escaped ?? plain;
    if (text !== undefined) word = (word ?? "") + text;
    else if (blanks === undefined) throw new UserError(`${whole} is not closed in: ${line}`);
    else {
      if (word !== undefined) words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : [...words, word];
}

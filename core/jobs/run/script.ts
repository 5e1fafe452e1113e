import { shellQuote } from "../../text/shell.ts";
import type { Definitions } from "../config/definitions.ts";
import type { Span } from "../config/shell_outline.ts";

const NOTE_END = '; __jobstart_note end "$?"';

/**
 * The script that runs the job named by `$JOBNAME`. Its lines are those of the configuration, so the shell's messages
 * point to the right one. Exit codes go to a file, because a variable would be lost in a pipeline or subshell.
 */
export function jobScript({ text, outline, statement }: Definitions, notes: string, library?: string): string {
  const prelude = `__jobstart_note() { echo "$1 $2" >>${shellQuote(notes)}; [ "$1" = set ] || return "$2"; }; ` +
    `set_exitcode() { __jobstart_note set "\${1-}"; }; ${library ? `. ${shellQuote(library)}; ` : ""}`;
  // The shell allows no blanks around `=`, where other `.cfg` files do.
  const edits = outline.assignments.map(({ start, end, key, value }) => ({ start, end, text: `${key}=${value}` }));
  if (statement) {
    edits.push({ ...statement.subject, text: '"$JOBNAME"' });
    const endsLine = /^[ \t]*(#.*)?(\n|$)/.test(text.slice(statement.end));
    if (endsLine && !outline.error) edits.push({ start: statement.end, end: statement.end, text: NOTE_END });
  }
  return prelude + applyEdits(text, edits);
}

/** A job's exit code, from its shell's and from the notes that the script left. NaN when it set an impossible one. */
export function jobExitCode(shellCode: number, notes: string): number {
  const last = (kind: string): string | undefined =>
    notes.split("\n").findLast((line) => line.startsWith(`${kind} `))?.slice(kind.length + 1);
  const [set, end] = [last("set"), last("end")];
  // A job that fails before its end has failed, whatever it set earlier.
  if (end === undefined && shellCode !== 0) return shellCode;
  if (set === undefined) return Number(end ?? 0) || shellCode;
  return /^\d+$/.test(set) && Number(set) <= 255 ? Number(set) : NaN;
}

function applyEdits(text: string, edits: (Span & { text: string })[]): string {
  let result = "";
  let copied = 0;
  for (const edit of edits.sort((a, b) => a.start - b.start)) {
    if (edit.start < copied) continue;
    result += text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return result + text.slice(copied);
}

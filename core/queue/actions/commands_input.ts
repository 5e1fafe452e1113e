import { spawnSync } from "node:child_process";
import { UserError } from "../../cli/errors.ts";
import { readAtMost } from "../../cli/input.ts";
import { warn, writeStderr } from "../../cli/output.ts";
import { isTerminal, STDIN } from "../../platform/descriptors.ts";
import { type Dialect, shell } from "../../platform/shell/mod.ts";
import { decodeText } from "../../text/decode.ts";
import { LARGEST_SCRIPT } from "../spool/job_folder.ts";

/** Each dot that more commands follow costs a run of the shell. */
const MOST_DOTS_CHECKED = 50;

/** The commands of a new job: typed at the prompt, or piped in. */
export async function readCommands(dialect: Dialect): Promise<string> {
  const text = isTerminal(STDIN) ? await prompt() : upToDot(decodeText(readBounded()), dialect);
  if (text.includes("\0")) throw new UserError("stdin is binary data, not commands; nothing was enqueued");
  if (text.trim() === "") throw new UserError("no commands were given; nothing was enqueued");
  return text.endsWith("\n") ? text : `${text}\n`;
}

async function prompt(): Promise<string> {
  const { createInterface } = await import("node:readline");
  writeStderr("Type the job's commands. End with Ctrl-D or a line with only a dot; Ctrl-C aborts.\n");
  const reader = createInterface({ input: process.stdin, output: process.stderr, prompt: "job>" });
  return new Promise((resolve, reject) => {
    let text = "";
    let isOver = false;
    const end = (settle: () => void): void => {
      if (isOver) return;
      isOver = true;
      reader.close();
      settle();
    };
    const abort = (): void => end(() => (writeStderr("\n"), reject(new UserError("aborted; nothing was enqueued"))));
    process.on("SIGINT", abort);
    reader.on("SIGINT", abort).on("close", () => end(() => (writeStderr("\n"), resolve(text))));
    reader.on("line", (line) => {
      if (line.trim() === ".") return end(() => resolve(text));
      text += `${line}\n`;
      if (!isOver) reader.prompt();
    }).prompt();
  });
}

function readBounded(): Uint8Array {
  const bytes = readAtMost(STDIN, LARGEST_SCRIPT);
  if (bytes) return bytes;
  throw new UserError(`a job can have ${LARGEST_SCRIPT >> 20} MiB of commands at most; put them in a script`);
}

/** A line with only a dot ends the commands, unless it is part of a here-document or a quoted text. */
function upToDot(text: string, dialect: Dialect): string {
  let checked = 0;
  for (const dot of text.matchAll(/^[ \t]*\.[ \t]*$/gm)) {
    const [before, after] = [text.slice(0, dot.index), text.slice(dot.index + dot[0].length)];
    if (after.trim() === "") return before;
    if (dialect !== "sh" || ++checked > MOST_DOTS_CHECKED || !isCompleteScript(before)) continue;
    warn(`the dot in line ${before.split("\n").length} ends the job; the lines after it are left out`);
    return before;
  }
  return text;
}

/** The shell tolerates an open here-document, but then it does not object to a stray `fi` either. */
function isCompleteScript(script: string): boolean {
  const parses = (input: string): boolean => spawnSync(shell.posixShell()!, ["-n"], { input }).status === 0;
  return parses(script) && !parses(`${script}fi\n`);
}

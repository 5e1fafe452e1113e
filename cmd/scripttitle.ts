import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { print } from "../core/cli/output.ts";
import { caller } from "../core/platform/caller/mod.ts";
import { findEntry } from "../core/runbook/locate.ts";
import { type Entry, entryAt, readEntry } from "../core/runbook/menu.ts";
import { parseName } from "../core/runbook/names.ts";
import { scriptTitle } from "../core/runbook/title.ts";
import { isFile } from "../core/store/file_facts.ts";
import { painter, printable } from "../core/text/terminal.ts";

export const command: Command = {
  name: "scripttitle",
  summary: "print a menu point's name, description and expected duration",
  synopsis: ["[SCRIPT | KEY]"],
  description: [
    "Takes the description from the script's header, '# KEY:name - description', and the duration from its '# T:' " +
    "lines. Without an argument it describes the script that calls it.",
  ],
  options: [],
  exits: { usage: 4, version: 5, failure: 2 },
  exitCodes: { 0: "done", 2: "no such menu point, or it could not be read", 4: "wrong usage, or -h", 5: "-V" },
  environment: { EDRC_ENTRY_DIR: "the folder of the current menu" },
  isBrief: true,
  examples: { 'scripttitle "$0"': "announce the running script" },
  run({ operands }) {
    if (operands.length > 1) throw new UsageError("give one script or key");
    const entry = operands[0] ? findEntry(operands[0]) : callingScript();
    print(painter()("bold", printable(scriptTitle(entry.fileName, readEntry(entry)))));
    return 0;
  },
};

function callingScript(): Entry {
  // A shell may read its script from a pipe, which must not be read again.
  const path = caller.scriptCandidates().find(isFile);
  const script = path === undefined ? undefined : entryAt(path);
  if (script && (parseName(script.fileName) || readEntry(script).header)) return script;
  throw new UsageError('cannot tell which menu point is running; name it, as in: scripttitle "$0"');
}

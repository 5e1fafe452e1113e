import { basename } from "@std/path";
import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { write } from "../core/cli/output.ts";
import { writePaged } from "../core/cli/pager.ts";
import { STDIN } from "../core/platform/descriptors.ts";
import { findHeader } from "../core/runbook/comments.ts";
import { headline } from "../core/runbook/model.ts";
import { renderSheet, SHEET_FORMATS } from "../core/runbook/render/sheet_formats.ts";
import { parseSheet } from "../core/runbook/sheet.ts";
import { readLimited, readSource } from "../core/runbook/source_file.ts";
import { decodeText } from "../core/text/decode.ts";
import { paintAnsi, painter } from "../core/text/terminal.ts";

export const command: Command = {
  name: "vsdfml",
  summary: "show an information sheet, laid out as it was typed",
  synopsis: [`FILE|- [${SHEET_FORMATS.join("|")}]`],
  description: [
    "Lines that start with # are comments, lines that start in the first column are bold, and repeated empty lines " +
    "become one. <b>, <i>, <u> and <so> (inverse) select fonts. An executable file whose first line is " +
    "'#!/usr/bin/env vsdfml' shows itself.",
    "MAN, the default, is a page for reading, with a pager if it is long. TTY is the text with escape sequences for " +
    "its fonts. TROFF is the body of a man page.",
  ],
  options: [],
  exits: { usage: 4, version: 5, failure: 2 },
  exitCodes: { 0: "done", 2: "the file could not be read", 4: "wrong usage, or -h", 5: "-V" },
  environment: { PAGER: "shows long MAN output on a terminal", TERM: "dumb turns fonts off" },
  examples: {
    "vsdfml 0:contacts": "read a sheet",
    "vsdfml - MEDIAWIKI < 0:contacts": "convert it for a wiki",
  },
  async run({ operands }) {
    if (operands.length < 1 || operands.length > 2) {
      throw new UsageError("give a file, or - for stdin, and at most a format");
    }
    const [path, wanted = "MAN"] = operands;
    const format = SHEET_FORMATS.find((each) => each === wanted.toUpperCase());
    if (!format) throw new UsageError(`the format is one of ${SHEET_FORMATS.join(", ")}, not '${wanted}'`);

    const text = path === "-" ? decodeText(readLimited(STDIN, "stdin")) : readSource(path);
    const header = findHeader(text, basename(path));
    const isStyled = format === "TTY" ? process.env.TERM !== "dumb" : painter() === paintAnsi;
    const shown = await renderSheet(
      { title: header ? headline(header) : "", lines: parseSheet(text) },
      format,
      isStyled,
    );
    if (format === "MAN") await writePaged(shown);
    else write(shown);
    return 0;
  },
};

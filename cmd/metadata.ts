import { DESKTOP_OPTIONS } from "../core/catalog/actions/from_desktop.ts";
import { runMetadata } from "../core/catalog/actions/main.ts";
import type { Command } from "../core/cli/command.ts";
import { FILE_MATCHING_OPTIONS } from "../core/match/options.ts";

export const command: Command = {
  name: "metadata",
  summary: "describe a document once, and find the description wherever the file turns up",
  synopsis: [
    "[-n | -c] [--copy WHAT] [FILE...]",
    "[-g FIELD] [-s FIELD=VALUE] [-r FIELD] [-t TAG] [--unset TAG] [--json] FILE...",
    "--find [DIR] MATCHING... | --search WORDS | --duplicates [DIR]",
    "[-n] -e | --import FILE.bib | --batch | -i | -u",
  ],
  description: [
    "Reads what a document says about itself, and opens that record in an editor for you to complete. The record " +
    "is kept in a repository under the SHA-256 of the content, and as FILE.meta beside the file or in a folder .meta " +
    "there. The document is never changed.",
    "A FILE may be a .meta file, which opens the current record, or a folder, whose files get records without the " +
    "editor. Without a FILE, a dialog asks for one. Edits from two editors or from a colleague's .meta file are " +
    "merged by field; where they disagree, the other value is kept under [CONFLICTS].",
  ],
  options: [
    { short: "n", long: "non-interactive", help: "open no editor, and wait for no key after -e" },
    { short: "c", long: "computed", help: "print the record as it would be, and store nothing" },
    {
      long: "copy",
      value: "WHAT",
      choices: ["short", "table", "wide", "none"],
      help: "what goes to the clipboard: a citation, or the fields in 80 columns or unwrapped",
    },
    {
      short: "e",
      long: "export",
      help: "write the repository as CSV, TAB, SQLite, BibTeX, Word XML, CSL-JSON and RIS",
    },
    { long: "import", value: "FILE.bib", help: "fill the records of the files that a JabRef library links to" },
    ...DESKTOP_OPTIONS,
    { short: "g", long: "get", value: "FIELD", help: "print the values of a field, one a line" },
    { short: "s", long: "set", value: "FIELD=VALUE", help: "set a field; += adds, ?= sets if empty, -= takes away" },
    { short: "r", long: "remove", value: "FIELD", help: "remove all values of a field" },
    { short: "t", long: "tag", value: "TAG", help: "add a tag" },
    { long: "unset", value: "TAG", help: "remove a tag" },
    { long: "remove-all", help: "empty every field but Ref and File" },
    { long: "force", help: "allow changes to all files of a folder" },
    { long: "json", help: "print each record as a line of JSON" },
    { long: "batch", help: 'answer lines such as {"file":"a.pdf","fields":{"tag":["read"]}} from stdin' },
    { long: "find", help: "list the known files, below DIR if given, that fit the matching options" },
    { long: "search", value: "WORDS", help: "list the records that hold all these words in any fields" },
    { long: "duplicates", help: "list the known files, below DIR if given, that have equal content" },
    { long: "print0", help: "end each listed file with a NUL, for xargs -0" },
    { long: "reindex", help: "build the index of the queries again" },
    ...FILE_MATCHING_OPTIONS,
    { long: "hold-clipboard", help: "serve the content on stdin as the X11 clipboard", hidden: true },
  ],
  exits: { usage: 4, version: 5, failure: 1 },
  exitCodes: {
    0: "success",
    1: "a file or record could not be read or written; the others were handled",
    4: "usage was shown",
    5: "the version was shown",
    6: "an output of the export is locked",
  },
  files: {
    "etc/metadata.cfg": "DATABASEDIR, FASTPDFRESOLUTION, HIDEMETAFILE, WRITEMETAFILE and CSVSEPARATOR",
    "etc/metadata.SUFFIX.meta": "the template of new records for files with this suffix; default for all others",
    "etc/metadata.TYPE.bib": "the BibTeX template for this Type; default for the unknown ones",
    "var/db/metadata/1/CHECKSUM/meta": "a record",
    "var/db/metadata/metadata-1.*": "the exports",
  },
  environment: { "VISUAL, EDITOR": "the editor, which must stay until the file is closed" },
  examples: {
    "metadata paper.pdf": "describe a document, and get its citation on the clipboard",
    "metadata -n ~/Documents": "catalog a folder",
    "metadata -s Author+='Ada Lovelace' -t read paper.pdf": "change a record from a script",
    "metadata --find --metadata tag=read --not --mimetype 'image/*'": "list files by their records",
    "metadata -n -e": "export for LaTeX, Word and Excel",
  },
  run: runMetadata,
};

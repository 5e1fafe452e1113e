import { UserError } from "../../cli/errors.ts";
import { cleanValue, type Field, fieldKey, GENERAL, type MetaRecord, oneLine } from "./record.ts";

const NAME_COLUMNS = 32;
const CONTINUATION = " ".repeat(NAME_COLUMNS + 2);
const HEADER = /^\[([^\[\]:]+)\]$/;
// Pasting often shifts lines a little. Such a line is still known by its padded name, its brackets or its mark.
const SHIFTED_LINE = /^(?: {1,4}|\t)(?:[^\s:][^:]{0,31}\s\s:|\[[A-Z]+\]\s*$|#\s)/;

interface OpenField extends Field {
  values: string[];
  comments: string[];
}

/** Reads the text of a `.meta` file. A mistake is a `UserError` that starts with `path:line`. */
export function parseRecord(text: string, path: string): MetaRecord {
  const sections = new Map<string, Map<string, OpenField>>();
  let section = "";
  let comments: string[] = [];
  let current: OpenField | undefined;
  let lineBreak = "\n";

  function open(name: string): OpenField {
    if (!sections.has(section)) sections.set(section, new Map());
    const fields = sections.get(section)!;
    const key = fieldKey(name);
    if (!fields.has(key)) fields.set(key, { section, name, values: [], comments: [] });
    const field = fields.get(key)!;
    for (const comment of comments) field.comments.push(comment);
    comments = [];
    return field;
  }

  function closeSection(): void {
    if (comments.length > 0 || (section !== "" && !sections.has(section))) open("");
    current = undefined;
  }

  text.split("\n").forEach((raw, index) => {
    const line = cleanValue(raw);
    const colon = line.indexOf(":");
    const header = HEADER.exec(line)?.[1].trim();
    if (line === "") {
      lineBreak = "\n\n";
      return;
    } else if (current && /^\s/.test(raw) && !SHIFTED_LINE.test(raw)) {
      current.values[current.values.length - 1] += lineBreak + line;
    } else if (line.startsWith("#")) {
      comments.push(line.replaceAll("\n", " "));
    } else if (header) {
      closeSection();
      section = oneLine(header).toUpperCase();
    } else if (colon > 0 && section !== "" && !line.startsWith("[")) {
      current = open(line.slice(0, colon).trim().replace(/\s+/g, " "));
      current.values.push(line.slice(colon + 1));
    } else {
      const expected = section === ""
        ? `a section such as [${GENERAL}]`
        : "'Name : value', a [SECTION] or an indented line that continues a value";
      throw new UserError(`${path}:${index + 1}: expected ${expected}, not '${line.slice(0, 60)}'`);
    }
    lineBreak = "\n";
  });
  closeSection();
  return [...sections.values()].flatMap((fields) => finished([...fields.values()]));
}

function finished(fields: OpenField[]): Field[] {
  for (const field of fields) field.values = field.values.map((value) => value.trim()).filter(Boolean);
  const closing = fields.filter(({ name, comments }) => name === "" && (comments.length > 0 || fields.length === 1));
  return [...fields.filter(({ name }) => name !== ""), ...closing];
}

/** The text of a `.meta` file. */
export function formatRecord(record: MetaRecord): string {
  let text = "";
  let current = "";
  for (const { section, name, values, comments } of record) {
    if (section !== current) text += `${text && "\n"}[${section}]\n`;
    current = section;
    for (const comment of comments) text += `${comment}\n`;
    if (name === "") continue;
    const label = `${name.padEnd(NAME_COLUMNS)}:`;
    if (values.length === 0) text += `${label}\n`;
    for (const value of values) text += `${label} ${value.replace(/\n(?!\n)/g, `\n${CONTINUATION}`)}\n`;
  }
  return text;
}

/** Whether a field may have this name. */
export function isFieldName(name: string): boolean {
  return /^[^#\[:][^:]*$/.test(name) && name === oneLine(name);
}

import { parse } from "@std/csv";
import { UserError } from "../cli/errors.ts";
import { didYouMean } from "../cli/suggest.ts";

/** A header and its rows, all of one length and without blanks around the cells. */
export interface CsvTable {
  header: string[];
  rows: string[][];
}

/** Reads CSV with a header. Its cells are separated by `;`, unless Excel's `sep=` line or the header says otherwise. */
export function parseTable(text: string, source: string): CsvTable {
  const declared = /^sep=([^"\n])\n/i.exec(text);
  // An empty line in its place keeps the line numbers right.
  const body = declared ? text.slice(declared[0].length - 1) : text;
  const firstLine = /^.*\S.*$/m.exec(body.slice(0, 1 << 16))?.[0].replace(/"[^"]*"/g, "") ?? "";
  const separator = declared?.[1] ?? [";", "\t", ","].find((each) => firstLine.includes(each)) ?? ";";
  let records: string[][];
  try {
    records = parse(body, { separator, trimLeadingSpace: separator.trim() !== "" })
      .map((cells) => cells.map((cell) => cell.trim()));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new UserError(`${source}: ${error.message}`);
  }
  const [header = [], ...rows] = records.filter((cells) => cells.some((cell) => cell !== ""));
  const overlong = rows.findIndex((cells) => cells.slice(header.length).some((cell) => cell !== ""));
  if (overlong >= 0) {
    throw new UserError(
      `${source}: row ${overlong + 1} has ${rows[overlong].length} cells, the header ${header.length}`,
    );
  }
  return {
    header,
    rows: rows.map((cells) => header.map((_, at) => cells[at] ?? "")),
  };
}

/** The rows in which some cell contains a text, in any letter case. */
export function rowsWith({ header, rows }: CsvTable, text: string): CsvTable {
  const wanted = text.toLowerCase();
  return { header, rows: rows.filter((cells) => cells.some((cell) => cell.toLowerCase().includes(wanted))) };
}

/** The columns that `A;B` names, in that order. */
export function columnsNamed({ header, rows }: CsvTable, list: string): CsvTable {
  const places = list.split(";").map((name) => name.trim()).filter(Boolean).map((name) => {
    if (header.includes(name)) return header.indexOf(name);
    const place = header.findIndex((title) => title.toLowerCase() === name.toLowerCase());
    if (place >= 0) return place;
    throw new UserError(`there is no column '${name}'${didYouMean(name, header) || `; there are ${header.join(";")}`}`);
  });
  if (places.length === 0) throw new UserError("name at least one column");
  return { header: places.map((at) => header[at]), rows: rows.map((cells) => places.map((at) => cells[at])) };
}

import type { Listing } from "../../cli/listing.ts";
import { splitLines } from "../../text/decode.ts";

/** A shell function that jobs can call. */
export interface LibraryFunction {
  name: string;
  arguments: string;
  description: string;
}

/** The functions of a library in name order, each with what its comment `# NAME ARGUMENTS -- DESCRIPTION` says. */
export function parseFunctions(library: string): LibraryFunction[] {
  const names = new Set<string>();
  const comments = new Map<string, LibraryFunction>();
  for (const line of splitLines(library).map((raw) => raw.trim())) {
    const definition = /^(?:function\s+([\w.:-]+)(?=\s*(?:[({#]|$))|([\w.:-]+)\s*\(\s*\))/.exec(line);
    if (definition) names.add(definition[1] ?? definition[2]);
    const [, name, rest, description] = /^#+\s*([\w.:-]+)(?:\(\))?(\s.*?|)\s--\s(.*)$/.exec(line) ?? [];
    if (name) comments.set(name, { name, arguments: rest.trim(), description: description.trim() });
  }
  return [...names].sort().map((name) => comments.get(name) ?? { name, arguments: "", description: "" });
}

/** `fun`: one row a function. */
export function functionsListing(rows: readonly LibraryFunction[]): Listing<LibraryFunction> {
  return {
    rows,
    columns: { FUNCTION: (row) => row.name, ARGUMENTS: (row) => row.arguments, DESCRIPTION: (row) => row.description },
    json: (row) => row,
  };
}

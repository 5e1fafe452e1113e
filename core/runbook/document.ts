import { isExpected } from "../cli/errors.ts";
import type { Place } from "./locate.ts";
import { type Entry, listMenu, readEntry } from "./menu.ts";
import { type Document, headline, plainBlock } from "./model.ts";
import { labelOf } from "./names.ts";
import type { Documentation } from "./script.ts";

/** What stands between the names of a menu path. */
export const MENU_ARROW = " -> ";

/** A menu path as it is shown. */
export function formatMenuPath(menuPath: readonly string[]): string {
  return menuPath.join(MENU_ARROW);
}

/** An entry's whole document: the generated sections, its own, and for a menu the `points` in it. */
export function composeDocument(entry: Entry, own: Documentation, place: Place, points: string[]): Document {
  const title = { name: labelOf(entry.fileName), description: own.description };
  const generated = (title: string, lines: string[]) => ({ title, blocks: [plainBlock("lines", lines)] });
  return {
    ...title,
    sections: [
      generated("NAME", [headline(title)]),
      generated("AVAILABILITY", [place.baseFolder, formatMenuPath(place.menuPath)]),
      ...own.sections,
      ...points.length > 0 ? [generated("MENU POINTS", points)] : [],
    ],
  };
}

/** A line for each entry of a menu, with its description if it can be read. */
export function describeMenu(menu: Entry): string[] {
  return listMenu(menu.path).map((entry) => {
    const name = labelOf(entry.fileName) + (entry.isMenu ? "/" : "");
    try {
      return headline({ name, description: readEntry(entry).description });
    } catch (error) {
      if (isExpected(error)) return name;
      throw error;
    }
  });
}

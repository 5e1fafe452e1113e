import type { Matcher } from "../../match/expression.ts";
import { compileGlob } from "../../match/glob.ts";
import { fieldReader } from "../metadata/fields.ts";
import type { Repository } from "../repository.ts";
import { valueFolder } from "./names.ts";
import type { Component } from "./view.ts";

/** Gives the folders of a view in which a file appears, each empty or ending in `/`. `origin` gives its real folders. */
export type Layout = (key: string, origin: () => readonly string[]) => string[];

/** Whether a field, such as `podcasts/`, stands for the folder that a file has below that one. */
export function isLocationField(field: string): boolean {
  return field.endsWith("/");
}

/** Compiles the components of a view. */
export function compileLayout(repo: Repository, components: readonly Component[]): Layout {
  const steps = components.map((each) => ({
    ...each,
    id: each.field.toLowerCase(),
    accepts: acceptor(each),
    valuesOf: fieldReader(repo, each.field),
  }));
  return (key, origin) => {
    let folders = [""];
    for (const { id, kind, accepts, valuesOf, isVisible, unsetFolder } of steps) {
      const found = (isLocationField(id) ? folderBelow(id, origin()) : valuesOf(key)).filter(accepts);
      if (found.length === 0 && unsetFolder !== undefined) found.push(unsetFolder);
      if ((found.length > 0) === (kind === "exclude")) return [];
      if (!isVisible) continue;
      const deeper: string[] = [];
      for (const folder of folders) {
        for (const value of found) {
          deeper.push(value === "" || value === "." ? folder : `${folder}${valueFolder(value)}/`);
        }
      }
      folders = deeper;
    }
    return folders;
  };
}

function acceptor({ kind, values }: Component): Matcher<string> {
  const tests = values.map((wanted): Matcher<string> => {
    const isGlob = kind === "glob" || (kind === "exclude" && /[*?]/.test(wanted));
    return isGlob ? compileGlob(wanted, "any") : (value) => value === wanted;
  });
  return (value) => tests.some((test) => test(value));
}

function folderBelow(id: string, origin: readonly string[]): string[] {
  const depth = id === "/" ? 0 : id.split("/").length - 1;
  const isInside = depth === 0 || `${origin.slice(0, depth).join("/").toLowerCase()}/` === id;
  return isInside ? [origin[depth] ?? ""] : [];
}

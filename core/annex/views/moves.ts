import type { FieldChange } from "../../match/field_changes.ts";
import type { Context } from "../commands/subcommand.ts";
import type { Difference, Entry } from "../git/objects.ts";
import { readKeys } from "../index/pointers.ts";
import { prefetchLogs } from "../logs/key_logs.ts";
import { changeMetadata, isComputedField, isFieldName } from "../metadata/fields.ts";
import { folderValue } from "./names.ts";
import { levels, type View } from "./view.ts";

/** Turns the files that are being committed to a view into metadata: each loses its old folders and gains its new. */
export function recordMoves({ repo, report }: Context, view: View, differences: readonly Difference[]): void {
  const sides = (["before", "after"] as const).map((side) => differences.flatMap((each) => each[side] ?? []));
  const keys = readKeys(repo.git, sides.flat());
  prefetchLogs(repo, [...keys.values()].filter(Boolean), "metadata");
  // Removals come first, so that a move from x/a/ to x/b/ keeps x.
  const apply = (entries: Entry[], operator: FieldChange["operator"]) => {
    for (const { oid, path } of entries) {
      const key = keys.get(oid);
      const changes = placeAsChanges(view, path, operator);
      if (!key || changes.length === 0) continue;
      changeMetadata(repo, key, changes);
      const details = changes.map(({ field, value }) => field + operator + value).join("\n");
      report.result({ key, file: repo.shown(path) }, { details }, "metadata");
    }
  };
  apply(sides[0], "-=");
  apply(sides[1], "+=");
}

function placeAsChanges(view: View, path: string, operator: FieldChange["operator"]): FieldChange[] {
  const values = path.split("/").slice(0, -1).map(folderValue);
  return levels(view.components).slice(0, values.length).flatMap(({ field, unsetFolder }, at) => {
    const isStored = isFieldName(field) && !isComputedField(field) && values[at] !== unsetFolder;
    return isStored ? [{ field, operator, value: values[at] }] : [];
  });
}

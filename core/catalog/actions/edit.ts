import { mkdtempSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "@std/path";
import { describeError, isExpected, UserError } from "../../cli/errors.ts";
import { readLine } from "../../cli/input.ts";
import { warn } from "../../cli/output.ts";
import { isTerminal, STDIN } from "../../platform/descriptors.ts";
import { desktop, type HeldKey } from "../../platform/desktop/mod.ts";
import { editFile } from "../../platform/editor/mod.ts";
import { selfCommand } from "../../platform/invocation.ts";
import { ensureDir, remove } from "../../store/files.ts";
import type { Catalog } from "../catalog.ts";
import { clipboardContent, type CopyMode } from "../cite/citation.ts";
import { CONFLICTS, type MetaRecord } from "../record/record.ts";
import { formatRecord } from "../record/syntax.ts";
import { readRecordFile, signatureOf } from "../store/record_file.ts";

/** What is copied, by the keys that are held as the editor closes. */
export function copyModeFor(keys: readonly HeldKey[]): CopyMode {
  if (keys.includes("alt")) return "none";
  if (keys.includes("right-control")) return "wide";
  if (keys.includes("left-control")) return "table";
  return keys.includes("shift") ? "none" : "short";
}

/** Opens the record of each file in the editor in turn, and then fills the clipboard. */
export async function editRecords(catalog: Catalog, paths: readonly string[], chosen?: CopyMode): Promise<void> {
  const records: MetaRecord[] = [];
  let mode = chosen;
  for (const path of paths) {
    await catalog.messages.attempt(async () => {
      const { checksum, record: opened } = await catalog.visit(path);
      const draft = writeDraft(catalog, path, opened);
      const heldKeys = chosen ? undefined : desktop.watchKeys();
      const edited = editDraft(draft, () => heldKeys?.sample());
      mode = chosen ?? copyModeFor(await heldKeys?.result ?? []);
      // The document may have moved meanwhile, so the edit is stored by checksum before the sidecar follows.
      const stored = await catalog.changeRecord(checksum, (revisions) => {
        revisions.takeEdit(opened, edited ?? opened);
        catalog.messages.showConflicts(path, revisions.conflicts);
      });
      if (!stored) throw new UserError(`${path}: its record was removed meanwhile; your edit is in ${draft}`);
      remove(dirname(draft));
      records.push((await catalog.visit(path)).record);
      if (stored.record.some(({ section }) => section === CONFLICTS)) {
        catalog.messages.inform(`${path}: open it again to settle what stands under [${CONFLICTS}]`);
      }
    });
  }
  if (records.length > 0) await copy(catalog, records, mode ?? "short", chosen !== undefined);
}

/** Puts records on the clipboard. Having no clipboard is worth a word only if copying was asked for. */
export async function copy(catalog: Catalog, records: MetaRecord[], mode: CopyMode, isAsked: boolean): Promise<void> {
  if (mode === "none") return;
  const problem = await desktop.copy(clipboardContent(records, mode), [...selfCommand("metadata"), "--hold-clipboard"]);
  if (problem && isAsked) catalog.messages.warn(`nothing was copied: ${problem}`);
}

/** Each editor gets a copy of its own, so that two of them never write over each other. */
function writeDraft({ settings }: Catalog, path: string, record: MetaRecord): string {
  const drafts = join(settings.databaseDir, "drafts");
  ensureDir(drafts);
  const name = [...basename(path).replace(/\.meta$/i, "")].slice(0, 60).join("");
  const draft = join(mkdtempSync(join(drafts, "edit-")), `${name}.meta`);
  writeFileSync(draft, formatRecord(record));
  return draft;
}

/** The draft after editing; undefined if it was emptied. One that cannot be taken in is kept. */
function editDraft(draft: string, onClose: () => void): MetaRecord | undefined {
  const untouched = signatureOf(draft);
  for (;;) {
    const problem = editFile(draft);
    onClose();
    if (problem && signatureOf(draft) === untouched) {
      remove(dirname(draft));
      throw new UserError(`${problem}; -n makes the record without an editor`);
    }
    try {
      if (problem) throw new UserError(problem);
      return readRecordFile(draft);
    } catch (error) {
      if (!isExpected(error)) throw error;
      const kept = new UserError(`${describeError(error)}; nothing was changed, and your edit is in ${draft}`);
      if (!isTerminal(STDIN)) throw kept;
      warn(describeError(error));
      if (/^\s*n/i.test(readLine("Edit it again? [Y/n] ") ?? "n")) throw kept;
    }
  }
}

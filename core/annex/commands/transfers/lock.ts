import { readlinkSync, type Stats, statSync } from "node:fs";
import { UserError } from "../../../cli/errors.ts";
import { decodeBytes, exact } from "../../git/bytes.ts";
import { writeBlobs } from "../../git/import.ts";
import { FILE_MODE, SYMLINK_MODE } from "../../git/objects.ts";
import { listStaged, stageEntries, stageFiles } from "../../git/staging.ts";
import { formatPointer, linkTarget, parsePointer } from "../../keys/pointer.ts";
import { RepositoryStore } from "../../remotes/repository_store.ts";
import type { Item } from "../../select/item.ts";
import { selectItems } from "../../select/items.ts";
import { fileSource, hasChecksumOf, isCopyOf, readChunksSync } from "../../transfer/content.ts";
import { refreshIndex } from "../../unlocked/staged.ts";
import type { Context } from "../subcommand.ts";

/** An annexed file, as the work tree and git's index have it. An interrupted run leaves the two in different forms. */
interface AnnexedFile extends Item {
  path: string;
  seen: Stats;
  isStagedAsLink: boolean;
}

/** `annex unlock`. */
export async function unlock(context: Context): Promise<void> {
  const { repo } = context;
  const isDue = ({ seen, isStagedAsLink }: AnnexedFile) => isStagedAsLink || seen.isSymbolicLink();
  const done = await convert(context, isDue, ({ files }, file, object) => {
    const { key, path, seen } = file;
    const isReference = seen.isSymbolicLink() ? linkedKey(context, path) === key : files.pointerAt(path, seen) === key;
    if (!isReference && !(object && seen.isFile() && isCopyOf(repo.absolute(path), object, key))) {
      throw new UserError("it is no longer the file that git has; add it first");
    }
    if (isReference && object) files.writeContent(path, seen, object, (statSync(exact(object)).mode & 0o100) !== 0);
    else if (isReference) files.writePointer(path, seen, key);
  });
  if (done.length === 0) return;
  const oids = writeBlobs(repo.git, done.map(({ key }) => formatPointer(key)));
  const modeOf = (path: string) => statSync(exact(repo.absolute(path))).mode & 0o100 ? "100755" : FILE_MODE;
  stageEntries(repo.git, done.map(({ path }, at) => ({ path, mode: modeOf(path), oid: oids[at] })));
  refreshIndex(repo);
}

/** `annex lock`. */
export async function lock(context: Context): Promise<void> {
  const { repo, args } = context;
  if (repo.config.boolean("core.symlinks") === false) {
    throw new UserError("this file system has no symbolic links, so files stay unlocked");
  }
  const done = await convert(context, (file) => !file.isStagedAsLink, async (store, { key, path, seen }, object) => {
    if (seen.isSymbolicLink() && linkedKey(context, path) === key) return;
    const full = repo.absolute(path);
    const isSafe = store.files.pointerAt(path, seen) === key ||
      (object && seen.isFile() && isCopyOf(full, object, key));
    if (!isSafe && seen.isFile() && hasChecksumOf(key, readChunksSync(full))) {
      // The file is the only good copy here.
      if (object) await store.setAside(key);
      await store.put(key, fileSource(full));
    } else if (!isSafe && !args.has("force")) {
      throw new UserError("locking would discard its changes; add it first, or use --force");
    }
    store.files.writeLink(path, seen, key);
  });
  // Staging would write each link as a loose object, unless it finds it in a pack.
  writeBlobs(repo.git, done.map(({ path, key }) => linkTarget(path, key)));
  stageFiles(repo.git, done.map(({ path }) => path));
}

/** Runs `change` on the chosen files that are due, and returns those for which it succeeded. */
async function convert(
  context: Context,
  isDue: (file: AnnexedFile) => boolean,
  change: (store: RepositoryStore, file: AnnexedFile, object?: string) => void | Promise<void>,
): Promise<AnnexedFile[]> {
  const { repo, args, report } = context;
  repo.absolute("");
  const items = await selectItems(context);
  const modes = new Map(listStaged(repo.git, items.map(({ path }) => path!)).map(({ path, mode }) => [path, mode]));
  const store = new RepositoryStore(repo, "here", args.has("force"));
  const done: AnnexedFile[] = [];
  try {
    for (const item of items) {
      const seen = store.files.inspect(item.path!);
      const file = seen && { ...item, path: item.path!, seen, isStagedAsLink: modes.get(item.path!) === SYMLINK_MODE };
      if (!file || !isDue(file)) continue;
      await report.attempt(file, async () => {
        await change(store, file, store.locate(file.key));
        done.push(file);
        return {};
      });
    }
  } finally {
    await store.close();
  }
  report.wasRecorded ||= done.length > 0;
  return done;
}

function linkedKey({ repo }: Context, path: string): string | undefined {
  return parsePointer(decodeBytes(readlinkSync(exact(repo.absolute(path)), "buffer")));
}

import { closeSync, fstatSync, lstatSync, openSync, unlinkSync } from "node:fs";
import { dirname } from "@std/path";
import { UserError } from "../../cli/errors.ts";
import { describeSize, parseSize } from "../../match/size.ts";
import { writeAll } from "../../platform/descriptors.ts";
import { unlessMissing } from "../../platform/errno.ts";
import { freeBytes } from "../../store/file_facts.ts";
import { exact } from "../git/bytes.ts";
import type { GitConfig } from "../git/config.ts";
import { isSecureBackend } from "../keys/backends.ts";
import { keyBackend, keySize } from "../keys/key.ts";
import { setWritable } from "../objects.ts";
import { BadContent, hasForeignChecksum, readChunks, type Source, Verifier } from "./content.ts";

/** What a place accepts. */
export interface Admission {
  /** The bytes that must stay free; undefined skips the check. */
  reserve: number | undefined;
  withChecksum: boolean;
  secureHashesOnly: boolean;
}

const DEFAULT_RESERVE = "1 megabyte";

/** The bytes that the transfers of this process have yet to write. */
let promised = 0;

/** What a repository's configuration accepts. `--force` does without the free space. */
export function admissionOf(config: GitConfig, isForced = false): Admission {
  return {
    reserve: isForced ? undefined : parseSize(config.get("annex.diskreserve") ?? DEFAULT_RESERVE),
    withChecksum: config.boolean("annex.verify") !== false,
    secureHashesOnly: config.boolean("annex.securehashesonly") === true,
  };
}

/** Refuses to write `bytes` below a folder when that would cut into the reserve. */
export function checkSpace(folder: string, bytes: number, { reserve }: Admission): void {
  const lacking = reserve === undefined ? 0 : bytes + promised + reserve - freeBytes(folder);
  if (lacking <= 0) return;
  throw new UserError(
    `not enough free space, need ${describeSize(lacking)} more; see annex.diskreserve and --force`,
  );
}

/** Completes the file `partial` from a source. A failure leaves it to be resumed, unless its content is bad. */
export async function receive(key: string, source: Source, partial: string, admission: Admission): Promise<void> {
  refuseKey(key, admission);
  const size = keySize(key) ?? source.size;
  const offset = resumableBytes(partial, size);
  let left = Math.max(0, (size ?? 0) - offset);
  checkSpace(dirname(partial), left, admission);
  const verifier = new Verifier(key, admission.withChecksum);
  if (offset > 0) { for await (const chunk of readChunks(partial)) verifier.take(chunk); }
  const fd = openSync(exact(partial), "a");
  promised += left;
  try {
    for await (const chunk of source.read(offset)) {
      if (!verifier.take(chunk)) break;
      writeAll(fd, chunk);
      promised -= Math.min(left, chunk.length);
      left -= Math.min(left, chunk.length);
    }
    // git-annex uses the same file, under a lock that does not exclude this process.
    const written = fstatSync(fd);
    const isUndisturbed = written.size === verifier.size && written.ino === lstatSync(exact(partial)).ino;
    if (!verifier.matches() || !isUndisturbed) throw new BadContent(undefined, offset > 0);
  } catch (error) {
    if (error instanceof BadContent || verifier.size === 0) unlessMissing(() => unlinkSync(exact(partial)));
    throw error;
  } finally {
    promised -= left;
    closeSync(fd);
  }
}

function refuseKey(key: string, { withChecksum, secureHashesOnly }: Admission): void {
  const backend = keyBackend(key);
  if (secureHashesOnly && !isSecureBackend(backend)) {
    throw new UserError(`annex.securehashesonly does not allow ${backend} keys`);
  }
  if (withChecksum && hasForeignChecksum(key)) {
    throw new UserError(`opsbox cannot compute ${backend} checksums; to go by size alone, set annex.verify to false`);
  }
}

function resumableBytes(partial: string, size = Infinity): number {
  const facts = lstatSync(exact(partial), { throwIfNoEntry: false });
  if (!facts) return 0;
  // Writing through a link of either kind would change some other file.
  if (facts.isFile() && facts.nlink === 1 && facts.size <= size) {
    setWritable(partial, true);
    return facts.size;
  }
  unlinkSync(exact(partial));
  return 0;
}

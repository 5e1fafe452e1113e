import { closeSync, constants, ftruncateSync, mkdirSync, readSync, writeSync } from "node:fs";
import { describeError, isExpected } from "../../cli/errors.ts";
import { warn } from "../../cli/output.ts";
import { ignoring } from "../../platform/errno.ts";
import { parseId } from "../job.ts";
import { readLedger } from "./ledger.ts";
import type { Spool } from "./spool.ts";
import { userFolders } from "./user_folder.ts";
import { factsOf, openCommon, PUBLIC_FOLDER } from "./wary_files.ts";

const BEFORE_FIRST = 10_000;
/** A larger number was planted, and would use up the ids. */
const LARGEST_CREDIBLE = 1e12;

/** Takes the next id by creating its folder, which only one submitter can do. `.seq` just says where to start. */
export function takeId(spool: Spool): number {
  const counter = openCounter(spool);
  const bytes = new Uint8Array(32);
  const length = counter === undefined ? 0 : readSync(counter, bytes, 0, bytes.length, 0);
  const hint = parseId(String.fromCharCode(...bytes.subarray(0, length)).trim());
  let id = hint && hint < LARGEST_CREDIBLE && factsOf(spool.at(hint)) ? hint : highestId(spool);
  do id++; while (!ignoring(["EEXIST"], () => mkdirSync(spool.at(id), PUBLIC_FOLDER) ?? true));
  if (counter !== undefined) {
    const written = writeSync(counter, `${id}\n`, 0);
    if (written < length) ftruncateSync(counter, written);
    closeSync(counter);
  }
  return id;
}

function openCounter(spool: Spool): number | undefined {
  try {
    return openCommon(spool.at(".seq"), constants.O_RDWR)?.fd;
  } catch (error) {
    if (!isExpected(error)) throw error;
    warn(`${describeError(error)}; have root run 'job --setup'`);
  }
}

/** Pruned jobs count too, so that the accounting never has an id twice. */
function highestId(spool: Spool): number {
  const recorded = userFolders(spool).flatMap((user) => [...readLedger(user).keys()]);
  return [...spool.names().map((name) => parseId(name) ?? 0), ...recorded]
    .reduce((highest, id) => id > highest && id < LARGEST_CREDIBLE ? id : highest, BEFORE_FIRST);
}

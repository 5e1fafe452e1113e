import { buildExecutable } from "../../../tools/release/executable.ts";
import { TARGETS } from "../../../tools/release/targets.ts";

/** Builds one executable into a folder, exactly as a release does. */
export const buildFor = (name, folder) => buildExecutable(TARGETS.find((target) => target.name === name), folder);

import { Buffer } from "node:buffer";
import { UserError } from "../../cli/errors.ts";
import { unlessMissing } from "../../platform/errno.ts";
import { decodeLine, decodeText, detectEncoding, readTextFile } from "../../text/decode.ts";
import { EXIT } from "../exit_codes.ts";
import type { Instance } from "../instance.ts";
import { type Definitions, parseDefinitions } from "./definitions.ts";

/** An instance with its configuration, as it was when the command started. */
export interface Setup {
  instance: Instance;
  /** Undefined when there is no configuration file. */
  definitions?: Definitions;
}

/** Reads the configuration of an instance. */
export function readSetup(instance: Instance): Setup {
  const source = unlessMissing(() => readTextFile(instance.config, decodeShell));
  const definitions = source === undefined ? undefined : parseDefinitions(instance.config, source);
  if (instance.name !== "jobstart" && definitions?.config.text("JOBSTART_SYSTEM")) {
    definitions.warnings.push(`${instance.config}: JOBSTART_SYSTEM is ignored; ${instance.name} reads JOBRUN_SYSTEM`);
  }
  return { instance, definitions };
}

/** The configuration, which must exist but may be broken. */
export function existingDefinitions({ instance, definitions }: Setup): Definitions {
  if (definitions) return definitions;
  const message = `no jobs are defined: there is no ${instance.config}; '${instance.name} -e' creates it`;
  throw new UserError(message, EXIT.undefinedJob);
}

/** The configuration, which must be readable as jobs. */
export function soundDefinitions(setup: Setup): Definitions {
  const definitions = existingDefinitions(setup);
  if (definitions.problem) throw new UserError(definitions.problem, EXIT.syntax);
  return definitions;
}

/** The text of the instance's library of functions, if it has one. */
export function readLibrary({ library }: Instance): string | undefined {
  return unlessMissing(() => readTextFile(library, decodeShell));
}

/** One stray byte in a comment must not change the UTF-8 of the paths that the jobs work on. */
function decodeShell(bytes: Buffer): string {
  const isUtf16 = detectEncoding(bytes).encoding !== "bytes";
  return decodeText(isUtf16 ? bytes : Buffer.from(decodeLine(bytes, 0, bytes.length)));
}

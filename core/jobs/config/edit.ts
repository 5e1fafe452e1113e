import { existsSync } from "node:fs";
import { dirname } from "@std/path";
import { UserError } from "../../cli/errors.ts";
import { readLine } from "../../cli/input.ts";
import { info, reportError, warn } from "../../cli/output.ts";
import { isTerminal, STDIN } from "../../platform/descriptors.ts";
import { editFile } from "../../platform/editor/mod.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { ensureDir } from "../../store/files.ts";
import { counted } from "../../text/numbers.ts";
import { EXIT } from "../exit_codes.ts";
import type { Instance } from "../instance.ts";
import { syntaxProblem } from "../run/syntax_check.ts";
import { existingDefinitions, readSetup } from "./configuration.ts";
import skeleton from "./skeleton.cfg" with { type: "text" };
import { saveVersion } from "./versions.ts";

/** `-e`: saves a version of the configuration or creates one, opens the editor, and checks the result. */
export function editConfiguration(instance: Instance): number {
  const version = existsSync(instance.config) ? saveVersion(instance, instance.config) : createSkeleton(instance);
  for (;;) {
    const editorFailure = editFile(instance.config);
    const definitions = existingDefinitions(readSetup(instance));
    definitions.warnings.forEach(warn);
    if (!definitions.statement) warn(`${instance.config} has no 'JOBS FOLLOW' marker, and so no jobs`);
    const problem = syntaxProblem(instance, definitions);
    if (!problem) {
      if (editorFailure) throw new UserError(editorFailure);
      info(`${instance.config} is sound and defines ${counted(definitions.jobs.length, "job")}`);
      return 0;
    }
    reportError(`${problem}\nNo job starts until this is mended.${version ? ` The version before is ${version}` : ""}`);
    if (editorFailure || !wantsToEditAgain()) return EXIT.syntax;
  }
}

function createSkeleton({ name, config }: Instance): undefined {
  const systemKey = name === "jobstart" ? "JOBSTART_SYSTEM" : "JOBRUN_SYSTEM";
  ensureDir(dirname(config));
  writeFileAtomic(config, skeleton.replaceAll("@NAME@", () => name).replace("@SYSTEM@", systemKey));
}

function wantsToEditAgain(): boolean {
  return isTerminal(STDIN) && /^\s*(y|$)/i.test(readLine("Edit it again? [Y/n] ") ?? "no");
}

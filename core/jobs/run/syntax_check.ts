import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "@std/path";
import { remove } from "../../store/files.ts";
import type { Definitions } from "../config/definitions.ts";
import type { Instance } from "../instance.ts";
import { Workspace } from "./workspace.ts";

/** What would keep the jobs from running, with its place. It needs no right to write to the instance. */
export function syntaxProblem(instance: Instance, definitions: Definitions): string | undefined {
  const scratch = mkdtempSync(join(tmpdir(), "jobstart-"));
  try {
    return new Workspace(instance, definitions, scratch).syntaxProblem();
  } finally {
    remove(scratch);
  }
}

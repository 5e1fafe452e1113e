import { UsageError } from "../../cli/errors.ts";
import { initialize } from "../init.ts";
import { SUPPORTED_VERSIONS } from "../repository.ts";
import type { Context } from "./subcommand.ts";

/** `annex init [DESCRIPTION]`. */
export async function init({ repo, args, report }: Context): Promise<void> {
  const version = args.value("annex-version");
  if (version !== undefined && !SUPPORTED_VERSIONS.includes(version)) {
    throw new UsageError(`--version takes one of ${SUPPORTED_VERSIONS.join(", ")}, not '${version}'`);
  }
  const description = args.operands.join(" ");
  await initialize(repo, description, version);
  report.result({ label: description, input: args.operands });
}

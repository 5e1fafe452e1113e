import { isWithin, pathspecs } from "../../git/staging.ts";
import { resolveOperands } from "../../select/operands.ts";
import type { Context } from "../subcommand.ts";

/** `annex status [PATH...]`: one letter for each file that differs from the last commit. */
export function status({ repo, args, report }: Context): void {
  const paths = args.operands.length > 0 ? resolveOperands(repo, report, args.operands).map(({ path }) => path) : [""];
  const submodules = args.values("ignore-submodules").map((when) => `--ignore-submodules=${when}`);
  const words = ["status", "--porcelain", "-z", "--untracked-files=all", "--no-renames", ...submodules];
  for (const record of repo.git.records([...words, ...pathspecs(paths)])) {
    const path = record.slice(3);
    if (!paths.some((folder) => isWithin(path, folder))) continue;
    const [letter, file] = [record[1] === " " ? record[0] : record[1], repo.shown(path)];
    if (report.isJson) report.json({ "error-messages": [], file, status: letter });
    else report.text(`${letter} ${file}\n`);
  }
}

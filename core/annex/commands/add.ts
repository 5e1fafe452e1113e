import { UsageError } from "../../cli/errors.ts";
import { matcherFromOptions } from "../../match/options.ts";
import { Adder } from "../add/adder.ts";
import { findAddable } from "../add/candidates.ts";
import { batches } from "../git/bytes.ts";
import { makeLinksResolve } from "../git_folder.ts";
import { checkBackend } from "../keys/backends.ts";
import { serveBatch } from "../select/batch.ts";
import { assignToOperands, type Operand, resolveOperands, statInWorkTree } from "../select/operands.ts";
import { contentTerms } from "../select/terms.ts";
import type { Context } from "./subcommand.ts";

const FILES_PER_COMMIT = 25_000;

/** `annex add [PATH...]`. */
export async function add(context: Context): Promise<void> {
  const { repo, args, report } = context;
  if (args.has("force-large") && args.has("force-small")) {
    throw new UsageError("--force-large and --force-small exclude each other");
  }
  if (args.has("backend")) checkBackend(args.value("backend")!);
  if (!args.has("dry-run")) makeLinksResolve(repo);
  if (args.has("batch")) {
    return serveBatch(context, (names) => {
      // The empty request must not mean the current folder, and no path has a NUL.
      const paths = names.map((name) => /^$|\0/.test(name) ? undefined : repo.fromTyped(name));
      const isFile = (path?: string) => path !== undefined && statInWorkTree(repo, path)?.isDirectory() === false;
      return addOperands(
        context,
        paths.map((path, at) => ({ path: isFile(path) ? path! : ".git", input: [names[at]] })),
      );
    });
  }
  const operands = resolveOperands(repo, report, args.operands);
  for (const { path, input } of operands) if (!statInWorkTree(repo, path)) report.fail(`${input[0]} not found`);
  if (operands.length > 0) await addOperands(context, operands);
}

async function addOperands(context: Context, operands: readonly Operand[]): Promise<void> {
  const { repo, args, report } = context;
  const matches = matcherFromOptions(args.options, contentTerms({ repo, logs: new Set(), name: "file" }));
  const found = findAddable(repo, {
    paths: operands.map(({ path }) => path),
    withNew: !args.has("update"),
    withIgnored: args.has("force") || args.has("no-check-gitignore"),
  });
  repo.attributes.expect(found.map(({ path }) => path));
  const adder = new Adder(context);
  let unrecorded = 0;
  try {
    for (const { operand: { input }, files } of assignToOperands(operands, found)) {
      const answered = report.results;
      for (const batch of batches(files, FILES_PER_COMMIT)) {
        for (const each of batch) {
          const file = repo.shown(each.path);
          if (matches?.({ path: each.path, file }) !== false) {
            await report.attempt({ file, input: input.length > 0 ? input : [file] }, () => adder.add(each));
          }
        }
        unrecorded += batch.length;
        if (unrecorded < FILES_PER_COMMIT) continue;
        unrecorded = 0;
        await adder.record();
      }
      if (args.has("batch") && report.results === answered) report.text("\n");
    }
  } finally {
    await adder.record();
  }
}

import { Buffer } from "node:buffer";
import { describeError, isExpected, UsageError } from "../../../cli/errors.ts";
import { reportError, write } from "../../../cli/output.ts";
import { readSome, STDIN } from "../../../platform/descriptors.ts";
import { Filter } from "../../filter/filter.ts";
import { Packets } from "../../filter/packets.ts";
import { RepositoryStore } from "../../remotes/repository_store.ts";
import type { Context } from "../subcommand.ts";

/** `annex smudge`: git's filter for one file, or with `--update` the filling of pointer files. */
export async function smudge(context: Context): Promise<void> {
  const { repo, args } = context;
  if (args.has("update")) return fillPointers(context);
  const path = args.operands.length === 1 ? repo.fromTyped(args.operands[0]) : undefined;
  if (path === undefined) throw new UsageError("smudge takes --update, or one file of the work tree");
  const filter = new Filter(repo);
  filter[args.has("clean") ? "clean" : "smudge"](path, stdinChunks(), (chunks) => {
    for (const chunk of chunks) write(chunk);
  });
  await filter.finish();
}

/** `annex filter-process`: git's filter for all files of one git command. */
export async function filterProcess({ repo }: Context): Promise<void> {
  const packets = new Packets((into) => readSome(STDIN, into), write);
  if (!packets.lines().includes("git-filter-client")) throw new UsageError("only git runs filter-process");
  packets.sendLines("git-filter-server", "version=2");
  packets.lines();
  packets.sendLines("capability=clean", "capability=smudge");
  const filter = new Filter(repo);
  try {
    while (!packets.isAtEnd()) answer(packets, filter);
  } finally {
    await filter.finish();
  }
}

function answer(packets: Packets, filter: Filter): void {
  const request = packets.lines();
  const path = request.find((line) => line.startsWith("pathname="))?.slice("pathname=".length) ?? "";
  const payloads = packets.payloads();
  // Without a `return`, a failure leaves the rest of the content to be read.
  const input = { [Symbol.iterator]: () => ({ next: () => payloads.next() }) };
  let hasBegun = false;
  try {
    filter[request.includes("command=clean") ? "clean" : "smudge"](path, input, (chunks) => {
      hasBegun = true;
      packets.sendLines("status=success");
      packets.sendContent(chunks);
    });
    packets.sendLines();
  } catch (error) {
    if (!isExpected(error)) throw error;
    reportError(`${path}: ${describeError(error)}`);
    while (!payloads.next().done);
    if (hasBegun) packets.sendContent([]);
    packets.sendLines("status=error");
  }
}

async function fillPointers({ repo, report }: Context): Promise<void> {
  if (!repo.isInitialized) return;
  const store = new RepositoryStore(repo);
  try {
    await store.fillAll(report);
  } finally {
    await store.close();
  }
}

function* stdinChunks(): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(1 << 16);
  for (let count; (count = readSome(STDIN, buffer)) > 0;) yield buffer.subarray(0, count);
}

// Whole-process times beside git-annex, on 10,000 small files with three fields each; ANNEX_BENCH_FILES sets another
// number. Each program adds the files and sets the fields once, in a repository of its own. The queries and the view
// then run on the repository that git-annex made, so ours reads a real one. git-annex's long queries run once, and
// ours are medians. Each pair must print the same answer. With fewer files, start-up weighs more than the
// targets allow for.
import { strictEqual } from "node:assert";
import { rmSync } from "node:fs";
import { OURS, THEIRS } from "../support/annex_repo.ts";
import { queries, unaddedRepository, writeRequests } from "./annex_inputs.ts";

const FILES = Number(process.env.ANNEX_BENCH_FILES ?? 10_000);

export default function (bench) {
  const [ours, theirs] = [[OURS, "ours"], [THEIRS, "theirs"]]
    .map(([program, name]) => unaddedRepository(bench.folder, name, program, FILES));
  const lines = () => bench.lastOutput().split("\n").length - 1;
  const time = (repo, program, words, extra, runs = 1) =>
    bench.time([{ ...repo.options, words: [...program, ...words], ...extra }], runs)[0];
  const compare = (work, seconds, peerSeconds, target) =>
    bench.compare(work, seconds, "git-annex", peerSeconds, target);
  const write = (work, words, extra, fasterBy) => {
    const [seconds, peerSeconds] = [[ours, OURS], [theirs, THEIRS]].map(([repo, program]) => {
      const taken = time(repo, program, words, extra);
      strictEqual(bench.lastOutput().match(/ok$|"success":true/gm).length, FILES);
      return taken;
    });
    compare(work, seconds, peerSeconds, { fasterBy });
  };

  write("`add .`", ["add", "."], {}, 15);
  strictEqual(ours.git("write-tree"), theirs.git("write-tree"));
  theirs.git("commit", "-qm", "add", "--no-verify");
  write("`metadata --batch --json`, setting all", ["metadata", "--batch", "--json"], {
    stdin: writeRequests(bench.folder, FILES),
  }, 10);

  const { byMetadata, byMetadataCount, byCopies, view, oneFile } = queries(FILES);
  const dropIndex = () => rmSync(theirs.path(".git/annex/opsbox/index"), { force: true, recursive: true });
  const query = (words, count, rows) => {
    const peerSeconds = time(theirs, THEIRS, words);
    const expected = bench.lastOutput();
    strictEqual(lines(), count);
    for (const [work, fasterBy, before] of rows) {
      if (!before) time(theirs, OURS, words);
      const seconds = time(theirs, OURS, words, { before }, before ? 3 : 5);
      strictEqual(bench.lastOutput(), expected);
      compare(work, seconds, peerSeconds, { fasterBy });
    }
  };
  // Git would pack so many objects by itself, in the background.
  theirs.git("repack", "-aq", "--window=0");
  // git-annex's first query after a commit brings its own database up to date.
  theirs.must(THEIRS, ...oneFile);
  const byFields = "`find --metadata 'year>2010' --metadata tag=t3`";
  query(byMetadata, byMetadataCount, [[`${byFields}, no index`, 4, dropIndex], [`${byFields}, warm`, 20]]);
  query(byCopies, FILES, [["`find --not --copies=2`, warm", 15]]);

  const [peerOne, one] = bench.time(
    [THEIRS, OURS].map((each) => ({ ...theirs.options, words: [...each, ...oneFile] })),
    21,
  );
  strictEqual(lines(), 1);
  compare("`metadata -g year FILE`", one, peerOne, { atMost: 1.5 });

  // Ours goes first, so that it finds none of the view's objects in the repository.
  const [[seconds, tree], [peerSeconds, peerTree]] = [OURS, THEIRS].map((program) => {
    const result = [time(theirs, program, view), theirs.git("rev-parse", "HEAD^{tree}")];
    theirs.annex("vpop");
    return result;
  });
  strictEqual(tree, peerTree);
  compare("`view 'year=*' 'tag=*'`", seconds, peerSeconds, { fasterBy: 3 });
}

// Either program does random operations in two clones; then both must give the same answers to random questions.
import { renameSync, rmSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AWKWARD_NAMES, OURS, TestRepo, THEIRS } from "../../support/annex_repo.ts";
import { hasPeers } from "../../support/peers.ts";

const SEEDS = process.env.OPSBOX_SEEDS?.split(",").map(Number) ?? [1, 2, 3];
const NAMES = [...AWKWARD_NAMES, "plain", "a.tar.gz"].flatMap((
  name,
  at,
) => [name, `${at % 2 ? "sub" : "archive/ü"}/${name}`]);
const VALUES = {
  tag: ["red", "Red", "two words", "!bang", "voilà", "a\nb", ""],
  year: ["1999", "2011", "2020.5", "-3"],
};
const GROUPS = ["client", "archive", "backup", "transfer", "smallarchive", "manual", "source", "own"];
const EXPRESSIONS = [
  "standard",
  "groupwanted",
  "standard and not (largerthan=20 or metadata=tag=red)",
  "include=sub/* or copies=2 and present",
  "(not copies=archive:1)and(exclude=*.txt)",
  "lackingcopies=1 inbackend=SHA256E",
  "not inallgroup=client or metadata=year>2000",
];

/** Seeded choices. */
function chooser(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 20_000 });
  const below = (limit) => numbers.pop() % limit;
  return { below, pick: (list) => list[below(list.length)] };
}

function operate({ below, pick }, repo, other, program) {
  const file = `./${pick(repo.staged().filter((path) => path !== ".gitattributes"))}`;
  const field = pick(["tag", "year"]);
  const change = () =>
    `${pick([field, field.toUpperCase()])}${pick(["=", "+=", "+=", "?=", "-="])}${pick(VALUES[field])}`;
  const name = pick(["here", other]);
  const annex = (...words) => repo.must(program, ...words);
  pick([
    () => annex("metadata", "-s", change(), file),
    () => annex("metadata", "-s", change(), "-t", pick(VALUES.tag), "--force", "sub"),
    () => annex("metadata", ...pick([["-r", field], ["--remove-all"], ["-u", "red"]]), "-t", "red", file),
    () => repo.setFields({ [file]: { [field]: [pick(VALUES[field]), pick(VALUES[field])] } }, program),
    () => {
      rmSync(repo.path(file));
      repo.write({ [file]: "x".repeat(below(40)) });
      annex("add", `--backend=${pick(["SHA256E", "SHA1", "MD5E", "SHA3_256E", "WORM"])}`, file);
    },
    () => {
      renameSync(repo.path(file), repo.path(`sub/moved ${below(1e6)}.txt`));
      repo.git("rm", "-q", "--cached", "--", `:(literal)${file}`);
      annex("add", "sub");
    },
    () => annex(pick(["untrust", "semitrust", "trust"]), "--force", name),
    () => annex(pick(["group", "group", "ungroup"]), name, pick(GROUPS)),
    () => annex(pick(["wanted", "wanted", "required"]), name, pick(EXPRESSIONS)),
    () => annex("groupwanted", pick(GROUPS), pick(EXPRESSIONS.filter((text) => text !== "groupwanted"))),
    () => annex("numcopies", `${1 + below(3)}`),
    () => annex("describe", "here", `${pick(["größer", "disk two"])} ${below(1e6)}`),
    // git-annex overlooks an unlocked file whose name has a newline.
    () => file.includes("\n") || repo.must(THEIRS, "unlock", file),
    () => repo.attempt(THEIRS, [...pick([["get"], ["drop", "--force"]]), file]),
    () => repo.git("fetch", "-q", other),
    () => repo.must(THEIRS, "metadata", "-c", "annex.alwayscommit=false", "-s", change(), file),
  ])();
  repo.git("commit", "-q", "--allow-empty", "-m", "step");
}

function expression(choose, other, isAtTop, depth = 0) {
  const { below, pick } = choose;
  const glob = () => pick(["*.txt", "sub/*", "*a*", "?*[e-p].*", "*[!t]", "line*", "break.txt", "*ö*", "../*"]);
  const term = () =>
    pick([
      () => [`--${pick(["include", "exclude"])}=${glob()}`],
      // From a subfolder, git-annex takes a file for its own twin.
      () => [`--${pick(["include", "exclude"])}samecontent=${isAtTop ? pick(["sub/*", "*.txt"]) : "none"}`],
      () => ["--metadata", pick(["tag=red", "TAG=*o*", "tag=", "tag=b", "tag=voil?", "year=2*", "lastchanged=*"])],
      () => ["--metadata", `year${pick(["<", ">", "<=", ">="])}${pick(VALUES.year)}`],
      () => [`--in=${pick(["here", other, "web"])}`],
      () => [`--copies=${pick(["", "", "trusted:", "semitrusted+:", "untrusted:", "client:"])}${below(3)}`],
      () => [`--${pick(["", "approx"])}lackingcopies=${below(3)}`],
      () => [`--${pick(["larger", "smaller"])}than=${pick(["10", "0.02kb", "5 bytes"])}`],
      () => [`--inallgroup=${pick(GROUPS)}`],
      () => [`--inbackend=${pick(["SHA256E", "WORM"])}`],
      () => [pick(["--want-get", "--want-drop"])],
      () => [`--${pick(["want-get-by", "want-drop-by"])}=${other}`],
      () => [pick(["--securehash", "--locked", "--unlocked", "--anything", "--nothing", "--mimetype=text/*"])],
    ])();
  return Array.from({ length: 1 + below(3) }, (_, at) => [
    ...at > 0 ? pick([[], ["--and"], ["--or"], ["--or"]]) : [],
    ...below(4) === 0 ? ["--not"] : [],
    ...depth < 2 && below(5) === 0 ? ["-(", ...expression(choose, other, isAtTop, depth + 1), "-)"] : term(),
  ]).flat();
}

describe.runIf(hasPeers("git-annex"))("beside git-annex", () => {
  test.each(SEEDS)("random operations leave both programs with the same answers (seed %i)", (seed) => {
    const choose = chooser(seed);
    const one = TestRepo.create({}, seed % 2 ? OURS : THEIRS);
    one.must(THEIRS, "init");
    one.write({ ".gitattributes": "*.pdf annex.numcopies=3\n" });
    one.commitFiles(
      Object.fromEntries(NAMES.map((name, at) => [name, "ab\n".repeat(at % 11)])),
      seed % 2 ? OURS : THEIRS,
    );
    const two = one.clone("two", THEIRS);
    one.git("remote", "add", "two", two.folder);
    two.must(THEIRS, "get", "sub");
    one.must(THEIRS, "info", "--fast");
    const sides = [[one, "two"], [two, "origin"]];

    const sizes = new Set();
    for (let round = 0; round < 3; round++) {
      for (let step = 0; step < 14; step++) operate(choose, ...choose.pick(sides), choose.pick([OURS, OURS, THEIRS]));
      const [repo, other] = sides[round % 2];
      repo.git("fetch", "-q", other);
      const questions = Array.from({ length: 14 }, (_, at) => [
        at % 3 === 0 ? repo.within("sub") : repo,
        [
          ...choose.pick([["find"], ["find", "--json"], ["whereis"], ["whereis", "--json"], ["metadata"], [
            "metadata",
            "-j",
          ]]),
          ...at === 0 ? ["--anything"] : expression(choose, other, at % 3 !== 0),
          ...at % 6 === 3 ? [".."] : [],
        ],
      ]);
      // Ours answers first, because git-annex merges what was fetched and commits its journal.
      const answers = questions.map(([place, words]) => place.attempt(OURS, words));
      repo.must(THEIRS, "merge");
      questions.forEach(([place, words], at) => {
        const { code, stdout } = place.attempt(THEIRS, words);
        const asked = `${place.folder}: ${words.join(" ")}\n${answers[at].stderr}`;
        const ours = answers[at].stdout.split("\n");
        const first = stdout.split("\n").findIndex((line, number) => line !== ours[number]);
        expect.soft([answers[at].code, ours[first]], asked).toEqual([code, stdout.split("\n")[first]]);
        expect.soft(answers[at].stdout.length, asked).toBe(stdout.length);
        sizes.add(stdout.length);
      });
    }
    expect(sizes.size).toBeGreaterThan(10);
    for (const [repo, other] of sides) for (const name of ["here", other]) repo.annex("required", name, "nothing");
    // What was dropped on purpose is short of copies, and nothing else may be wrong.
    for (const [repo] of sides) repo.must(THEIRS, "fsck", "--in=here", "--not", "--lackingcopies=1");
    for (const [repo] of sides) expect(repo.attempt(THEIRS, ["fsck"]).stdout).not.toMatch(/fixing|bad file/i);
  });
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { findJob, parseDefinitions } from "../../../core/jobs/config/definitions.ts";
import { parseFunctions } from "../../../core/jobs/config/functions.ts";
import { configuration } from "../../support/jobs.ts";
import { TRICKY_BODIES } from "../../support/shell_bodies.ts";

const parse = (arms, header) => parseDefinitions("j.cfg", configuration(arms, header));
const namesOf = ({ jobs }) => jobs.map(({ name }) => name);

test("any arms are found whole, whatever their bodies hold", () => {
  const bodies = fc.array(fc.array(fc.constantFrom(...TRICKY_BODIES), { maxLength: 4 }), {
    minLength: 1,
    maxLength: 4,
  });
  fc.assert(
    fc.property(bodies, (all) => {
      const arms = all.map((body, at) => `J${at}) # job\n${body.join("\n")}\n;;`);
      const { jobs, problem } = parse(arms.join("\n"));
      expect([problem, jobs.map(({ text }) => text)]).toEqual([undefined, arms]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("any text gives jobs or a located problem", () => {
  const pieces = [..."'\"`()\\{}|&;<#$ \n", "case ", " in ", "esac", "<<E", "\nE\n", "A)", ";;", "$(", "[[ ", "$(("];
  const text = fc.array(fc.constantFrom(...pieces, "JOBSTART_TIMEOUT=", "[z-a])", "é"), { maxLength: 30 });
  fc.assert(
    fc.property(text, text, (header, arms) => {
      const definitions = parse(arms.join(""), header.join(""));
      expect(definitions.problem ?? "j.cfg:1: none").toMatch(/^j\.cfg:\d+: \S/);
      expect([undefined, ...definitions.jobs]).toContain(findJob(definitions, "A"));
      expect(parseFunctions(arms.join("")).filter(({ name }) => !arms.join("").includes(name))).toEqual([]);
    }),
    { seed: 2, numRuns: 5000 },
  );
});

const [BEGIN, END] = ["# v--- JOBS FOLLOW ---v #", "# ^--- JOBS END ---^ #"];
test.each([
  ["no case", `${BEGIN}\nA) ;;\n${END}\necho after\n`],
  ["a case around the markers", `case $1 in\n${BEGIN}\nA) ;;\n${END}\n*) echo unknown ;;\nesac\n`],
  ["a case between the markers", `${BEGIN}\n\ncase "$Job" in\nA) ;;\nesac\n${END}\n`],
  ["another case above", `case $x in B) ;; esac\n${BEGIN}\nA) ;;\n${END}\n`],
  ["no end marker", `${BEGIN}\nA) true`],
  ["loose markers", "  #jobs follow \n\n (A) ;;\n#  Jobs End\t\n"],
])("the jobs are found with %s", (_, text) => {
  const definitions = parseDefinitions("j.cfg", text);
  expect([definitions.problem, namesOf(definitions)]).toEqual([undefined, ["A"]]);
});

test.each([
  ["copy files", "copy files", ""],
  ["copy files / [OPS 7]", "copy files", "[OPS 7]"],
  ["copy files / cp(1)", "copy files", "cp(1)"],
  ["copy in / out of /srv", "copy in / out of /srv", ""],
])("the comment '%s' is split into description and reference", (comment, description, docref) => {
  expect(parse(`A)  # ${comment}\n;;`).jobs).toMatchObject([{ description, docref }]);
});

test("jobs without a marker are told what is missing", () => {
  expect(parseDefinitions("j.cfg", "A) true ;;\n").problem).toMatch(/^j\.cfg:1: unexpected .*'JOBS FOLLOW'/);
});

test("a name finds the arm that the shell would choose", () => {
  const definitions = parse('A|"B") # one\n;;\nDB_*) # two\n;;\nDB_X) # three\n;;');
  expect(["B", "DB_X", "DB_", "b", "DB_*"].map((name) => findJob(definitions, name)?.description))
    .toEqual(["one", "two", "two", undefined, undefined]);
});

test("arms that can never run, and unknown settings, are warned of", () => {
  expect(parse("A) ;;\nA) ;;\n'x y') ;;\n*) ;;\nB) ;;", "JOBSTART_TIMOUT=1").warnings).toEqual([
    "j.cfg:1: unknown setting 'JOBSTART_TIMOUT'; did you mean 'JOBSTART_TIMEOUT'?",
    "j.cfg:4: 'A' never runs: it is defined twice",
    "j.cfg:5: 'x y' never runs: a name is up to 80 letters, digits and _ . + -",
    "j.cfg:7: 'B' never runs: it stands below the arm '*)'",
  ]);
});

test("a job inherits the settings above, which may have blanks, quotes and any case", () => {
  const { jobs } = parse(
    "A) echo JOBSTART_TIMEOUT=1; cat <<E\nJOBSTART_TIMEOUT=2\nE\n;;\nB) JOBSTART_TIMEOUT=0 JOBSTART_GRACE=1h ;;",
    'export JOBSTART_TIMEOUT = "1h 30m" # long\njobstart_overlap=yes\nJOBSTART_GRACE=',
  );
  expect(jobs.map(({ settings }) => settings)).toEqual([
    { timeoutSeconds: 5400, allowsOverlap: true, graceSeconds: 300 },
    { timeoutSeconds: 0, allowsOverlap: true, graceSeconds: 3600 },
  ]);
});

test.each([
  ["A) true\nB) true ;;", "j.cfg:4: unexpected ')'; does the arm above lack its ';;'?"],
  ["A)\necho it's ;;", "j.cfg:4: this ' is never closed"],
  ["A) cat <<END\nEND \n;;", "j.cfg:3: this here-document never ends; no line holds just 'END'"],
  ["A) ;;\necho stray", "j.cfg:4: expected an arm that starts with 'NAME)'"],
  ["A) JOBSTART_OVERLAP=maybe ;;", "j.cfg:3: JOBSTART_OVERLAP must be True or False, not 'maybe'"],
  [`A) ${"$(".repeat(300)}`, "j.cfg:3: nested more than 200 deep"],
])("mistake %# is named with its line", (arms, problem) => {
  expect(parse(arms).problem).toBe(problem);
});

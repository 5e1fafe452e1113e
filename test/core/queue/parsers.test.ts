import fc from "fast-check";
import { expect, test } from "vitest";
import { Config } from "../../../core/cli/config.ts";
import { UserError } from "../../../core/cli/errors.ts";
import { banner } from "../../../core/queue/banner.ts";
import { parseTable } from "../../../core/queue/csv_table.ts";
import { STATES } from "../../../core/queue/job.ts";
import { PHRASINGS } from "../../../core/queue/run/dialects.ts";
import { settingsOf } from "../../../core/queue/settings.ts";
import { parseQueue, parseShownJob } from "../../../core/queue/slurm/client.ts";
import { mappingOf } from "../../../core/queue/slurm/mapping.ts";
import { formatEnvironment, parseEnvironment } from "../../../core/queue/spool/job_options.ts";
import { formatEntry, parseLedger } from "../../../core/queue/spool/ledger.ts";
import { decodeText } from "../../../core/text/decode.ts";
import { savedForms } from "../../support/saved_forms.ts";

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 5, numRuns: 500 });
const madeOf = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 30 }).map((all) => all.join(""));
const settings = (text) => settingsOf(new Config("job.cfg", text), "/home");

function parsesOrNamesThePlace(parse, place) {
  try {
    parse();
  } catch (error) {
    expect(error).toBeInstanceOf(UserError);
    expect(error.message).toMatch(place);
  }
}

test("job.cfg means the same however it was saved", () => {
  const text =
    `# größe\n spoolbasedir = "/srv/spül" \n\nCOLORIZE=false\nSLURM=cfd  big -L a:1 --comment="x y" # licence\n`;
  for (const [form, bytes] of Object.entries(savedForms(text))) {
    const { spool, isColored, slurm } = settings(decodeText(bytes));
    expect([spool, isColored, mappingOf(slurm, "CFD")], form).toEqual([
      "/srv/spül/job",
      false,
      { queue: "cfd", partition: "big", options: ["-L", "a:1", "--comment=x y"] },
    ]);
  }
  expect(settings("SPOOLBASEDIR=\nSLURM=").spool).toBe("/var/tmp/job");
});

test.each(["a", "a -L x", "a/b c", "a b c", "a b --comment='x"])("SLURM=%s is refused with its line", (value) => {
  expect(() => settings(`\nSLURM=${value}`)).toThrow(/^job.cfg:2: /);
});

test("any job.cfg parses, or gives a located error", () => {
  const text = madeOf("SLURM=", "RUNNERGRACE=", "COLORIZE=", "\n", " ", "a", "-L", '"', "'", "#", "5m", "/", "\t");
  check(text, (source) => parsesOrNamesThePlace(() => settings(source), /^job.cfg:\d+: /));
});

test("any CSV parses into even rows, or gives a located error", () => {
  check(madeOf(";", ",", '"', "\n", "a", " ", "\t", "sep=", "ü"), (text) =>
    parsesOrNamesThePlace(() => {
      const { header, rows } = parseTable(text, "stdin");
      for (const row of rows) expect(row).toHaveLength(header.length);
    }, /^stdin: .*(line|row) \d+/));
});

test("an environment survives its file", () => {
  const value = madeOf("\\", "n", "\n", "=", "\r", "é", " ");
  check(fc.dictionary(fc.constantFrom("A", "BASH_FUNC_f%%", "=C:", "a.b"), value), (variables) => {
    expect(parseEnvironment(formatEnvironment(variables))).toEqual({ ...variables });
  });
});

test("a ledger gives the last whole entry of a job, wherever it is torn", () => {
  const number = fc.option(fc.nat(2e9), { nil: undefined });
  const job = fc.record({
    id: fc.constant(10001),
    uid: fc.constant(7),
    queue: fc.constantFrom("default", "a.b-c"),
    state: fc.constantFrom(...STATES),
    tag: madeOf("A", "=", ",", "/"),
    enqueued: fc.nat(),
    ...{ started: number, ended: number, milliseconds: number, exitCode: number, slurmId: number },
  });
  check(job, job, fc.nat(), fc.string(), (first, second, cut, junk) => {
    const [one, two] = [first, second].map(formatEntry);
    expect(parseLedger(`${one}${junk}\n${two}`, 7).get(10001)).toEqual({ ...second });
    expect(parseLedger(one + two.slice(0, cut % (two.length - 1)), 7).get(10001)).toEqual({ ...first });
  });
});

test("an answer of Slurm that makes no sense ends no job", () => {
  check(madeOf("JobState=", "ExitCode=", "1", ":", " ", "\n", "RUNNING", "x"), (text) => {
    expect([parseShownJob(text), ...parseQueue(text).values()].some(({ isOver }) => isOver)).toBe(false);
  });
  expect(parseShownJob("JobId=1\n   JobState=FAILED Reason=x\n   Reboot=0 ExitCode=0:9\n").exitCode).toBe(137);
});

test("a banner of any length fits 80 columns", () => {
  check(fc.string({ maxLength: 100 }), (text) => {
    const drawn = banner(text).split("\n").slice(0, -1);
    expect(drawn.filter((line) => line.length > 80)).toEqual([]);
    expect(drawn.length > 0).toBe(text.trim() !== "");
  });
});

test("a batch job comes back from the suite's commands", () => {
  expect(PHRASINGS.cmd.script("jobtag A\njobs\necho job\n")).toContain("\r\ncall jobtag A\r\njobs\r\necho job\r\n");
});

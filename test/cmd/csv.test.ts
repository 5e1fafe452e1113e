import { expect, test } from "vitest";
import { opsbox } from "../support/program.ts";
import { savedForms } from "../support/saved_forms.ts";
import { tempFolder } from "../support/temp.ts";

const TEXT = 'TAG;NOTE;HOURS\nAPOLLO;"größe; ""x""";12\nGemini;a.c;3\n';
const csv = (words, input = TEXT) => opsbox(["csv", ...words], { input });

test("list prints a table, of stdin or a file, however that was saved", () => {
  const table =
    'TAG    NOTE       HOURS\n------ ---------- -----\nAPOLLO größe; "x"    12\nGemini a.c            3\n(2)\n';
  for (const [form, input] of Object.entries(savedForms(TEXT))) expect(csv(["list"], input).stdout, form).toBe(table);
  expect(opsbox(["csv", "list", "a.csv"], { cwd: tempFolder({ "a.csv": TEXT }) }).stdout).toBe(table);
});

test("where takes its text literally, in any case, and keeps the header", () => {
  expect(csv(["where", "apollo"]).stdout).toBe('TAG;NOTE;HOURS\nAPOLLO;"größe; ""x""";12\n');
  expect(csv(["where", "."]).stdout).toBe("TAG;NOTE;HOURS\nGemini;a.c;3\n");
  expect(csv(["where", "TAG"]).stdout).toBe("TAG;NOTE;HOURS\n");
});

test("select orders columns, and names one that is missing", () => {
  expect(JSON.parse(csv(["select", "hours; TAG", "--json"]).stdout)[1]).toEqual({ HOURS: "3", TAG: "Gemini" });
  expect(csv(["select", "HOURS;TAG"]).stdout).toBe("HOURS;TAG\n12;APOLLO\n3;Gemini\n");
  expect(csv(["select", "HOUR"])).toMatchObject({ code: 5, stderr: expect.stringContaining("did you mean 'HOURS'") });
});

test.each(["A,B\n1,2\n", "A\tB\n1\t2\n", "sep=|\nA|B\n1|2\n", '\nA ; B\n\n1 ; "2";\n;\n'])("%j is read", (input) => {
  expect(csv(["select", "B"], input).stdout).toBe("B\n2\n");
});

test.each([['A;B\n1;2\n"3;4\n', "line 3"], ["A;B\n1;2;3\n", "row 1 has 3 cells"]])("%j is refused", (input, place) => {
  expect(csv(["list"], input)).toMatchObject({ code: 5, stdout: "", stderr: expect.stringContaining(place) });
});

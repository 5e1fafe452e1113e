import { expect, test } from "vitest";
import { parseScript, parseTitleFile } from "../../../core/runbook/script.ts";
import { scriptTitle } from "../../../core/runbook/title.ts";
import { documentOf, script, shown } from "../../support/runbooks.ts";

const titles = (...lines) => documentOf(script(...lines)).sections.map(({ title }) => title);
const problems = (...lines) =>
  parseScript(script(...lines), "1:step").problems.map(({ line, message }) => `${line}: ${message}`);

test("sections come in the manual's order, then the declared ones in theirs", () => {
  const tagged = [..."azTSFNLORD"].map((tag) => `${tag}: text`);
  expect(titles(...tagged, "&: z:ON%CALL a:WAY%BACK").join("|")).toBe(
    "NAME|AVAILABILITY|DESCRIPTION|RE-RUN ALLOWED?|OUTPUT-EXAMPLE|LIMITATIONS|NOTES|FILES|SEE ALSO|DURATION|" +
      "ON CALL|WAY BACK",
  );
});

test("a section without text is left out", () => {
  expect(titles("&: e:EMPTY", "D:", "N: note")).toEqual(["NAME", "AVAILABILITY", "NOTES"]);
});

test("a section gathers its lines from all over the script, and only from comments", () => {
  const { sections } = parseScript('# D: Stop it.\necho "# D: no"\nf() {\n\t#D: Start it.\n}\n', "1:step");
  expect(sections[0].blocks).toEqual([{ kind: "paragraph", lines: [[{ text: "Stop it. Start it." }]] }]);
});

test("batch files document themselves in rem and :: comments", () => {
  const { description, sections } = parseScript("@rem 1:step - Flush\nREM D: one\n:: D: two\n", "1+step.cmd");
  expect([description, sections[0].blocks[0].lines]).toEqual(["Flush", [[{ text: "one two" }]]]);
});

test("a header whose key is a tag letter is not section text", () => {
  const { description, sections } = parseScript(script("D:drain - Drain it", "N: note"), "D:drain");
  expect([description, sections.map(({ tag }) => tag)]).toEqual(["Drain it", ["N"]]);
});

test("a drive letter is not a tag", () => {
  expect(titles("D:\\backup holds the dumps")).toEqual(["NAME", "AVAILABILITY"]);
});

test("prose is filled and justified but for its last line", () => {
  const lines = shown(["D: The standby takes over once the", "D: primary has been fenced off from the disks."], 28);
  expect(lines).toEqual(["The standby takes over  once", "the  primary has been fenced", "off from the disks."]);
});

test("an empty tag leaves an empty line, and <br> only breaks the line", () => {
  expect(shown(["D: one", "D:", "D: two", "D: <br>", "D: three<br>four"])).toEqual(["one", "", "two", "three", "four"]);
});

test("a dash starts an item that runs on until the next one or /-", () => {
  const lines = ["D: Check:", "D: - power", "D: and cooling of rack", "D: – cables", "D: /-", "D: Then go."];
  expect(shown(lines, 19)).toEqual(["Check:", "- power and cooling", "  of rack", "- cables", "Then go."]);
});

test("a list ends with its section", () => {
  const [, notes] = parseScript(script("D: - item", "N: note"), "1:step").sections;
  expect(notes.blocks[0].kind).toBe("paragraph");
});

test("an option at the start of a line is not an item", () => {
  expect(shown(["D: Give", "D: -f to force."])).toEqual(["Give -f to force."]);
});

test("<pre> keeps blanks, dashes, tags and backslashes", () => {
  expect(shown(["D: Run:", "D: <pre>", "D: a   <b>b</b> \\", "D:", "D:    - c", "D: </pre> ", "D: Done."], 16))
    .toEqual(["Run:", "a   <b>b</b> \\", "", "   - c", "Done."]);
});

test("fonts span lines, and italics are underlined on a terminal", () => {
  expect(shown(["D: a <b>b", "D: c</b> <i>d</i> <U>e</U>"], 76, true))
    .toEqual(["a \x1b[1mb c\x1b[0m \x1b[4md\x1b[0m \x1b[4me\x1b[0m"]);
});

test.each([..."FOS"])("font tags are text in %s:", (tag) => {
  expect(shown([`${tag}: <b>a</b> <i>b</i> <u>c</u>`], 76, true)).toEqual(["<b>a</b> <i>b</i> <u>c</u>"]);
});

test("each file has its own line", () => {
  expect(shown(["F: /etc/hosts ", "F: /var/spool/<name>"])).toEqual(["/etc/hosts", "/var/spool/<name>"]);
});

test("an output example is verbatim, however long, with .SS headings", () => {
  const wide = "a-line-that-is   much wider than the page";
  expect(shown(["O: .SS If up:", `O: ${wide}`, "O: - x\ty", "O: .SS If down:", "O:   .SS no"], 20))
    .toEqual(["If up:", wide, "- x     y", "", "If down:", "  .SS no"]);
});

test("a reference is laid out alike however its text was indented", () => {
  const lines = [
    "S: [OPS] Operations guide,",
    "S:     second edition",
    "S: [2] Operations guide,",
    "S: second edition",
  ];
  expect(shown(lines, 25))
    .toEqual([
      "[OPS]   Operations guide,",
      "        second edition",
      "[2]     Operations guide,",
      "        second edition",
    ]);
});

test("brackets mark a reference only in SEE ALSO", () => {
  expect(shown(["N: see", "N: [OPS] guide"])).toEqual(["see [OPS] guide"]);
});

test("wide characters take two columns and combining marks none", () => {
  expect(shown(["D: 東京 大阪 cafe\u0301 京都"], 16)).toEqual(["東京  大阪  cafe\u0301", "京都"]);
  expect(shown(["D: 障害が発生したら、担当者に連絡する。"], 16)).toEqual([
    "障害が発生した",
    "ら、担当者に連絡",
    "する。",
  ]);
});

test("flaws in the markup are located, and the text stays", () => {
  expect(problems("D: <b>open", "N: shut</i>", "L: <pre>", "x: lost", "d: lost", "&: Q:BIG").sort()).toEqual([
    "2: unclosed <b>; add </b>",
    "3: </i> has no <i> before it",
    "4: unclosed <pre>; add </pre>",
    "5: undeclared tag 'x:'; declare a section with '# &: x:TITLE'",
    "6: undeclared tag 'd:'; did you mean 'D:'?",
    "7: 'Q:BIG' declares no section; write a lower-case letter, ':' and the title with % for blanks",
  ]);
  expect(shown(["D: <b>open"], 76, true)).toEqual(["<b>open"]);
});

test("a title file has the title on its first line, and tags below", () => {
  const { description, sections } = parseTitleFile("Mail servers\n# &: c:CONTACT\n# c: desk\nD: Relays.\n");
  expect([description, ...sections.map(({ title }) => title)]).toEqual(["Mail servers", "DESCRIPTION", "CONTACT"]);
});

test("a script's title has the duration only if there is one", () => {
  const title = (...lines) => scriptTitle("1+step", parseScript(script("1:step - Fence", ...lines), "1+step"));
  expect(title()).toBe("1:step - Fence");
  expect(title("T: <b>~5</b>", "T: minutes")).toBe("1:step - Fence (expected duration: ~5 minutes)");
});

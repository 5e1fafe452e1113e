import fc from "fast-check";
import { expect, test } from "vitest";
import { copyModeFor } from "../../../core/catalog/actions/edit.ts";
import { clipboardContent } from "../../../core/catalog/cite/citation.ts";
import { formatDate, parseDate } from "../../../core/catalog/cite/dates.ts";
import { fromLatex, hasPairedBraces, toLatex } from "../../../core/catalog/cite/latex.ts";
import { parseNames, sortName } from "../../../core/catalog/cite/names.ts";
import { general } from "../../support/catalog.ts";

const SEEDED = { seed: 5, numRuns: 1000 };
const textOf = (...parts) => fc.array(fc.constantFrom(...parts), { maxLength: 30 }).map((all) => all.join(""));

test.each(Object.entries({
  "Ludwig van Beethoven": "van Beethoven, Ludwig",
  "van Beethoven, Ludwig Maria": "van Beethoven, Ludwig Maria",
  "John Smith III": "Smith, John, III",
  "Martin Luther King, Jr.": "King, Martin Luther, Jr.",
  "Smith, Jr., John": "Smith, John, Jr.",
  "Alexandre": "Alexandre",
  "bell hooks": "hooks, bell",
  "Gabriel {García Márquez}": "García Márquez, Gabriel",
  "Ann Lee and Bo Ek; Cy Po & Di Wu": "Lee, Ann|Ek, Bo|Po, Cy|Wu, Di",
  "Ann Lee, Bo Ek, and Cy Po": "Lee, Ann|Ek, Bo|Po, Cy",
  "Lee, A., Ek, B. C.": "Lee, A.|Ek, B. C.",
  "National Institute of Standards and Technology": "{National Institute of Standards and Technology}",
  "Food and Drug Administration": "{Food and Drug Administration}",
  "Jane Doe and Acme, Inc.": "Doe, Jane|{Acme, Inc.}",
  "{Barnes and Noble}; NASA": "{Barnes and Noble}|{NASA}",
}))("the author %s is %s", (text, names) => {
  expect(parseNames([text]).map((name) => name.organisation ? `{${name.organisation}}` : sortName(name)).join("|"))
    .toBe(names);
});

test.each(Object.entries({
  "2022-04-15T10:00": "2022-04-15",
  "2022:04:15 10:00:00": "2022-04-15",
  "04.2022": "2022-04",
  "1.2.2022": "2022-02-01",
  "01/02/2022": "2022",
  "04/15/2022": "2022-04-15",
  "April 15, 2022": "2022-04-15",
  "3. März 1999": "1999-03-03",
  "Spring 2001": "2001",
  "2019-2020": "2019",
  "31.02.2022": "2022-02",
  "soon": undefined,
}))("the date %s is %s", (text, date) => {
  expect(parseDate(text) && formatDate(parseDate(text))).toBe(date);
});

test("any text gives names that have a name, and dates that exist", () => {
  fc.assert(
    fc.property(
      textOf("{", "}", ",", ";", " ", " and ", "van", "Jr.", "Inc", "A", "1", "20", ".", "/", "-", "May"),
      (text) => {
        for (const name of parseNames([text])) expect(name.organisation ?? name.family).not.toBe("");
        const { month = 1, day = 1 } = parseDate(text) ?? {};
        expect(month >= 1 && month <= 12 && day >= 1 && day <= 31).toBe(true);
      },
    ),
    SEEDED,
  );
});

test("only words with unusual capitals are braced", () => {
  expect(toLatex("On Well-Known DNA, StrangeWord and Vitamin C: A Study", true))
    .toBe("On Well-Known {DNA}, {StrangeWord} and Vitamin {C}: A Study");
  expect(toLatex("& % $ # _ { } \\")).toBe("\\& \\% \\$ \\# \\_ \\{ \\} \\textbackslash{}");
});

test("any text goes to LaTeX with paired braces, and comes back", () => {
  fc.assert(
    fc.property(textOf(...'&%$#_{}\\~^<>"@ aAé', "DNA"), (text) => {
      expect(hasPairedBraces(toLatex(text, true))).toBe(true);
      expect(fromLatex(toLatex(text, true))).toBe(text.replace(/ +/g, " ").trim());
    }),
    SEEDED,
  );
});

test("LaTeX becomes the text that it prints", () => {
  expect(
    fromLatex(
      'M{\\"u}ller, \\\'{E}mile \\v Simon, Fran\\c{c}ois {\\ss} na\\"\\i ve \\emph{in~vivo} $\\alpha$ 1--2 \\unknown x',
    ),
  )
    .toBe("Müller, Émile Šimon, François ß naïve in vivo α 1–2 \\unknown x");
});

test("the clipboard gets a citation, or the filled fields as text and as a table", () => {
  const abstract = `${"word ".repeat(40)}${"x".repeat(100)}`;
  const record = general(
    "Ref: [K1]",
    "Title: A <b> & c",
    "Subtitle:",
    "Author: Ek, Bo",
    "Date: 04.2022",
    `Abstract: ${abstract}`,
    "[NOTES]",
    "X: secret",
  );
  expect(clipboardContent([record], "short")).toEqual({ text: "[K1] Bo Ek: A <b> & c. 2022" });
  const { text, html } = clipboardContent([record], "table");
  expect(Math.max(...text.split("\n").map((line) => line.length))).toBe(80);
  expect(text).toMatch(/^Ref {6}: \[K1\]\nTitle {4}: A <b> & c\nAuthor/);
  expect(html).toContain("Title</th><td>A &lt;b&gt; &amp; c</td>");
  expect(text + html).not.toMatch(/Subtitle|secret/);
  expect(clipboardContent([record], "wide").text).toContain(`Abstract : ${abstract}\n`);
});

test("the keys held decide what is copied", () => {
  const held = [[], ["left-control"], ["right-control"], ["right-control", "shift"], ["shift"], ["alt"]];
  expect(held.map(copyModeFor)).toEqual(["short", "table", "wide", "wide", "none", "none"]);
});

import { Buffer } from "node:buffer";
import fc from "fast-check";
import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { extract } from "../../../core/catalog/extract/extract.ts";
import { findDoi, findIsbn } from "../../../core/catalog/extract/identifiers.ts";
import { makeOffice, makePdf, makePng, makeZip, pdfUnicode, xmpPacket } from "../../support/documents.ts";
import { corpus, hasCorpus } from "../../support/peers.ts";
import { tempFolder, writeFiles } from "../../support/temp.ts";

async function factsAt(path, fast = false) {
  const { findings, problem } = await extract(path, fast);
  return {
    ...Object.fromEntries([...findings.facts].map(([name, values]) => [name, values.join("; ")])),
    ...problem && { problem },
  };
}
const factsOf = (name, content, fast) => factsAt(join(tempFolder({ [name]: content }), name), fast);

const EPUB = makeZip({
  "mimetype": "application/epub+zip",
  "META-INF/container.xml": '<container><rootfiles><rootfile full-path="b/p.opf"/></rootfiles></container>',
  "b/p.opf": `<package xmlns:dc="d"><metadata><dc:title>A  Book</dc:title><dc:creator>One</dc:creator>
    <dc:creator>Two</dc:creator><dc:identifier>urn:uuid:12</dc:identifier>
    <dc:identifier>urn:isbn:9780306406157</dc:identifier></metadata></package>`,
});

describe("PDF", () => {
  test("strings in UTF-16 and PDFDocEncoding are decoded, without mark or NUL", async () => {
    const info = {
      Title: pdfUnicode("Łódź 東京\0"),
      Author: "(J\\374rg \\223sher\\204Ng)",
      CreationDate: "(D:20220415114209+02'00')",
    };
    expect(await factsOf("a.pdf", makePdf({ info, pages: [[], []] })))
      .toEqual({ TITLE: "Łódź 東京", AUTHOR: "Jürg ﬁsher—Ng", DATE: "2022-04-15", _PAGES: "2" });
  });

  test("what programs write for want of anything is no fact", async () => {
    const info = {
      Title: "(Microsoft Word - draft.docx)",
      Author: "(anonymous)",
      Subject: "(unspecified)",
      CreationDate: "(D:70560101)",
    };
    expect(await factsOf("a.pdf", makePdf({ info }))).toEqual({ _PAGES: "1" });
  });

  test("XMP gives all authors, and the title where Info has none that is true", async () => {
    const xmp = xmpPacket(`<dc:title><rdf:Alt><rdf:li>True</rdf:li></rdf:Alt></dc:title>
      <dc:creator><rdf:Seq><rdf:li>One</rdf:li><rdf:li>Two</rdf:li></rdf:Seq></dc:creator>`);
    expect(await factsOf("no suffix", makePdf({ info: { Title: "(untitled)", Author: "(One)" }, xmp })))
      .toMatchObject({ TITLE: "True", AUTHOR: "One; Two" });
  });

  test("the first pages give a DOI and an ISBN, unless resolution is fast", async () => {
    const pdf = makePdf({ pages: [["see https://doi.org/10.1000/a_b.1."], [], ["ISBN 978-0-306-40615-7"]] });
    expect(await factsOf("a.pdf", pdf)).toMatchObject({ DOI: "10.1000/a_b.1", ISBN: "978-0-306-40615-7" });
    expect(await factsOf("a.pdf", pdf, true)).toEqual({ _PAGES: "3" });
    expect(await factsOf("a.pdf", makePdf({ pages: [["References", "doi:10.1000/cited"]] }))).toEqual({ _PAGES: "1" });
  });

  test("a large file is read in parts", async () => {
    const pdf = makePdf({ info: { Title: "(Large)" }, pages: [["doi:10.1000/x"]], picture: Buffer.alloc(6 << 20) });
    expect(await factsOf("a.pdf", pdf)).toMatchObject({ TITLE: "Large", DOI: "10.1000/x" });
  });

  test("encryption is named", async () => {
    const key = `<${"ab".repeat(32)}>`;
    const trailer = `/ID [<00> <00>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O ${key} /U ${key} >>`;
    expect(await factsOf("a.pdf", makePdf({ trailer }))).toEqual({ problem: "cannot read this PDF: it is encrypted" });
  });

  test.each(["xmp", "pages"])("decompression of its %s stops at the limit, and the rest is kept", async (part) => {
    const blanks = " ".repeat(17 << 20);
    const facts = await factsOf(
      "a.pdf",
      makePdf({ info: { Title: "(Kept)" }, [part]: part === "xmp" ? blanks : [[blanks]] }),
    );
    expect(facts).toMatchObject({ TITLE: "Kept", problem: expect.stringContaining("16 MiB") });
  });
});

test.each([["a.docx", "word", "Pages"], ["a.xlsx", "xl", "Pages"], ["a.pptx", "ppt", "Slides"]])(
  "%s gives its properties",
  async (name, folder, count) => {
    const core =
      "<dc:title>R &amp; D</dc:title><dc:creator>A B;C D</dc:creator><dcterms:created>2019-03-01T10:00:00Z</dcterms:created>";
    expect(await factsOf(name, makeOffice(folder, core, `<Company>Acme</Company><${count}>12</${count}>`)))
      .toEqual({ TITLE: "R & D", AUTHOR: "A B; C D", DATE: "2019-03-01", COMPANY: "Acme", _PAGES: "12" });
  },
);

test("OpenDocument and EPUB give theirs", async () => {
  const meta = `<o:document-meta xmlns:o="o" xmlns:m="m" xmlns:dc="d"><o:meta><dc:title>Sheet</dc:title>
    <m:initial-creator>First</m:initial-creator><dc:creator>Last</dc:creator><m:keyword>a</m:keyword><m:keyword>b</m:keyword>
    <m:document-statistic m:page-count="3"/><m:user-defined m:name="Version">1.2</m:user-defined></o:meta></o:document-meta>`;
  expect(await factsOf("a.ods", makeZip({ "meta.xml": meta })))
    .toEqual({ TITLE: "Sheet", AUTHOR: "First", KEYWORDS: "a, b", _PAGES: "3", VERSION: "1.2" });
  expect(await factsOf("a.epub", EPUB)).toEqual({ TITLE: "A Book", AUTHOR: "One; Two", ISBN: "9780306406157" });
});

test("a package's part past the limit is refused, and entities are not expanded", async () => {
  expect((await factsOf("a.docx", makeOffice("word", " ".repeat(9 << 20)))).problem).toContain("larger than 8 MiB");
  const meta = '<!DOCTYPE d [<!ENTITY e "expanded">]><d><meta><title>a &e;</title></meta></d>';
  expect(await factsOf("a.odt", makeZip({ "meta.xml": meta }))).toEqual({ TITLE: "a &e;" });
});

test("a web page is read in the encoding that it declares", async () => {
  const html =
    '<html><meta charset="koi8-r"><TITLE>\xed\xc9\xd2 &amp;\n war</TITLE><meta name=citation_author content="A B">' +
    '<meta name="citation_author" content="C D"><meta name="DC.Date" content="2001/2/3"><svg><title>icon</title></svg>';
  expect(await factsOf("a.htm", Buffer.from(html, "latin1"))).toEqual({
    TITLE: "Мир & war",
    AUTHOR: "A B; C D",
    DATE: "2001-02-03",
  });
});

test("an image gives its texts, and one without any is no problem", async () => {
  expect(await factsOf("a.png", makePng({ Title: "Brücke", Author: "Ann" }))).toEqual({
    TITLE: "Brücke",
    AUTHOR: "Ann",
  });
  expect(await factsOf("a.png", makePng())).toEqual({});
});

test("a HEIC file whose end is zeros is damaged, and no endless loop", async () => {
  const image = Buffer.concat([Buffer.from("\0\0\0\x18ftypheic\0\0\0\0mif1heic")], 200);
  expect(await factsOf("a.heic", image)).toEqual({ problem: "cannot read this image: it is damaged" });
});

test.each(["a.pdf", "a.docx", "a.epub", "a.jpg", "a.bin"])(
  "%s with other content, or none, has a problem",
  async (name) => {
    for (const content of ["", "\0\x01 something else"]) {
      expect((await factsOf(name, content)).problem).toMatch(
        /cannot read|no metadata/,
      );
    }
  },
);

test("damage anywhere in a file gives facts or a problem, never a failure", async () => {
  const samples = Object.entries({
    "a.pdf": makePdf({ info: { Title: "(T)" }, xmp: xmpPacket("<dc:title>T</dc:title>"), pages: [["a"], ["b"]] }),
    "a.epub": EPUB,
    "a.docx": makeOffice("word", "<dc:title>T</dc:title>"),
    "a.png": makePng({ Title: "T" }),
  });
  const folder = tempFolder();
  const damage = fc.array(fc.tuple(fc.nat(9999), fc.nat(255)), { minLength: 1, maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...samples), damage, fc.nat(9999), async ([name, intact], edits, length) => {
      const bytes = Buffer.from(intact);
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
      writeFiles(folder, { [name]: bytes.subarray(0, length) });
      expect((await factsAt(join(folder, name))).problem ?? "").not.toContain("over a minute");
    }),
    { seed: 3, numRuns: 300 },
  );
});

test("identifiers end where the sentence goes on, and an ISBN needs its check digit", () => {
  expect(["(doi:10.1016/S0140-6736(20)30183-5).", "110.1000/x", "10.1000/"].map(findDoi))
    .toEqual(["10.1016/S0140-6736(20)30183-5", undefined, undefined]);
  expect(["ISBN-10: 0–8044–2957–x", "ISBN 978-0-306-40615-8", "9780306406157"].map(findIsbn))
    .toEqual(["0-8044-2957-X", undefined, undefined]);
});

test.runIf(hasCorpus()).each([
  ["output_with_metadata_pymupdf.pdf", "Sample PDF with XMP Metadata", "John Doe"],
  ["google-doc-document.pdf", "PDF Example Document", undefined],
  ["imagemagick-lzw.pdf", "imagemagick-lzw", undefined],
  ["inline-image.pdf", undefined, undefined],
  ["libreoffice-writer-password.pdf", undefined, undefined],
  ["testPDF_twoAuthors.pdf", "Sample Title", "Sample Author 1; Sample Author 2"],
  ["testWORD.docx", "Sample Word Document", "Keith Bennett"],
  ["testODFwithOOo3.odt", "Apache Tika", "Bart Hanssens"],
  ["testEPUB.epub", "An ePub for Tika", "Bart Hanssens"],
])("the public sample %s has its title and author", async (name, title, author) => {
  const { TITLE, AUTHOR, problem } = await factsAt(corpus("documents", name));
  expect([TITLE, AUTHOR, problem]).toEqual([
    title,
    author,
    name.includes("password") ? expect.stringContaining("encrypted") : undefined,
  ]);
});

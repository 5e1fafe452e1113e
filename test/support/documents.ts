// Small documents of each format that the catalog reads, made from their parts.
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { zipSync } from "fflate";

/** A PDF string in UTF-16, as PDF writers store text that is not Latin. */
export const pdfUnicode = (text) => `<feff${Buffer.from(text, "utf16le").swap16().toString("hex")}>`;

function stream(dictionary, content, isPacked = true) {
  const bytes = isPacked ? deflateSync(content) : Buffer.from(content);
  const head = `<< ${dictionary}${isPacked ? " /Filter /FlateDecode" : ""} /Length ${bytes.length} >>\nstream\n`;
  return Buffer.concat([Buffer.from(head), bytes, Buffer.from("\nendstream")]);
}

/** An XMP packet around some properties. */
export function xmpPacket(properties) {
  return `<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about=""
xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:prism="http://prismstandard.org/namespaces/basic/2.0/">
${properties}</rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="w"?>`;
}

/**
 * A PDF. `info` has the entries of its Info dictionary in PDF syntax, `pages` the lines of each page, `picture` bytes
 * that nothing needs to read, and `trailer` more entries for the trailer.
 */
export function makePdf({ info = {}, xmp, pages = [["Hello"]], picture, trailer = "" } = {}) {
  const pageAt = (index) => 6 + 2 * index;
  const objects = [
    `<< /Type /Catalog /Pages 2 0 R${xmp ? " /Metadata 4 0 R" : ""} >>`,
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, at) => `${pageAt(at)} 0 R`).join(" ")}] >>`,
    `<< ${Object.entries(info).map(([name, value]) => `/${name} ${value}`).join(" ")} >>`,
    xmp ? stream("/Type /Metadata /Subtype /XML", xmp, xmp.length > 10_000) : "null",
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ...pages.flatMap((lines, at) => [
      "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Resources << /Font << /F1 5 0 R >> >> " +
      `/Contents ${pageAt(at) + 1} 0 R >>`,
      stream("", `BT /F1 10 Tf 14 TL 50 800 Td ${lines.map((line) => `(${line}) '`).join("\n")} ET`),
    ]),
    ...picture ? [stream("/Type /XObject /Subtype /Image", picture, false)] : [],
  ];
  const parts = [Buffer.from("%PDF-1.4\n")];
  let length = parts[0].length;
  const offsets = objects.map((object, at) => {
    const body = typeof object === "string" ? Buffer.from(object, "latin1") : object;
    parts.push(Buffer.concat([Buffer.from(`${at + 1} 0 obj\n`), body, Buffer.from("\nendobj\n")]));
    length += parts.at(-1).length;
    return `${String(length - parts.at(-1).length).padStart(10, "0")} 00000 n \n`;
  });
  const size = objects.length + 1;
  const end = `xref\n0 ${size}\n0000000000 65535 f \n${offsets.join("")}` +
    `trailer\n<< /Size ${size} /Root 1 0 R /Info 3 0 R ${trailer} >>\nstartxref\n${length}\n%%EOF\n`;
  return Buffer.concat([...parts, Buffer.from(end)]);
}

/** A ZIP archive of these texts. */
export function makeZip(parts) {
  const entries = Object.entries(parts).map((
    [name, text],
  ) => [name, [Buffer.from(text), { level: name === "mimetype" ? 0 : 6 }]]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: "2020-01-01" }));
}

/** An Office Open XML package whose content lies in the folder `word`, `xl` or `ppt`. */
export function makeOffice(folder, core, application = "") {
  return makeZip({
    "[Content_Types].xml": "<Types/>",
    [`${folder}/main.xml`]: "<main/>",
    "docProps/core.xml": `<cp:coreProperties xmlns:cp="c" xmlns:dc="d" xmlns:dcterms="t">${core}</cp:coreProperties>`,
    "docProps/app.xml": `<Properties>${application}</Properties>`,
  });
}

/** A PNG of one pixel with these texts. */
export function makePng(texts = {}) {
  const chunk = (type, data) => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  };
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", Buffer.from("00000001000000010800000000", "hex")),
    ...Object.entries(texts).map(([name, text]) => chunk("tEXt", Buffer.from(`${name}\0${text}`, "latin1"))),
    chunk("IDAT", deflateSync(Buffer.alloc(2))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

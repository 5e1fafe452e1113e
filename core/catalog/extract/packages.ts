// Office Open XML, OpenDocument and EPUB files are ZIP archives that describe themselves in a small XML part.
import { readFileSync } from "node:fs";
import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { unzipSync } from "fflate/browser";
import { decodeText } from "../../text/decode.ts";
import type { Source } from "./extract.ts";
import type { Findings } from "./findings.ts";

const LARGEST_PACKAGE = 1 << 30;
const LARGEST_PART = 8 << 20;
// The stated size of a part may be a lie. This bounds the work that unpacking one can take.
const LARGEST_PACKED_PART = 1 << 20;

type PartReader = (name: string) => XmlElement | undefined;

/** Reads the properties of a DOCX, XLSX, PPTX, OpenDocument or EPUB file. */
export function read({ path, size, mimeType }: Source, findings: Findings): void {
  if (/ole-storage|msword|vnd\.ms-/.test(mimeType)) throw new Error("it is encrypted, or in an old binary format");
  if (size > LARGEST_PACKAGE) throw new Error("it is larger than 1 GiB");
  const archive = readFileSync(path);
  const part: PartReader = (name) => readPart(archive, name);
  const isKnown = readOffice(part, findings) || readOpenDocument(part, findings) || readEpub(part, findings);
  if (!isKnown) throw new Error("it has no document properties");
}

function readPart(archive: Uint8Array, wanted: string): XmlElement | undefined {
  let isFound = false;
  const [bytes] = Object.values(unzipSync(archive, {
    filter({ name, size, originalSize }) {
      if (isFound || name !== wanted) return false;
      if (originalSize > LARGEST_PART || size > LARGEST_PACKED_PART) {
        throw new Error(`${name} is larger than 8 MiB, or than 1 MiB as it is stored`);
      }
      return isFound = true;
    },
  }));
  return bytes && (parseXml(decodeText(bytes).trim(), { ignoreUndefinedEntities: true }).root ?? undefined);
}

function localName({ name }: XmlElement): string {
  return name.slice(name.indexOf(":") + 1);
}

function attribute(element: XmlElement | undefined, name: string): string | undefined {
  return Object.entries(element?.attributes ?? {}).find(([key]) => key === name || key.endsWith(`:${name}`))?.[1];
}

function childrenOf(element: XmlElement | undefined, name?: string): XmlElement[] {
  return (element?.children ?? []).filter((child): child is XmlElement =>
    child instanceof XmlElement && (name === undefined || localName(child) === name)
  );
}

/** Notes the simple children of an element as tags, and returns the way to their text. */
function properties(parent: XmlElement | undefined, findings: Findings): (name: string) => string[] {
  for (const child of childrenOf(parent).filter((each) => childrenOf(each).length === 0)) {
    const name = attribute(child, "name") ?? attribute(child, "property") ?? child.name;
    findings.tag(name, attribute(child, "content") ?? child.text);
  }
  return (name) => childrenOf(parent, name).map(({ text }) => text);
}

function readOffice(part: PartReader, findings: Findings): boolean {
  const relations = childrenOf(part("_rels/.rels"));
  const related = (kind: string): XmlElement | undefined => {
    const target = attribute(relations.find((each) => attribute(each, "Type")?.endsWith(kind)), "Target");
    return part(target?.replace(/^\//, "") ?? `docProps/${kind.replace("-properties", "")}.xml`);
  };
  const coreProperties = related("core-properties");
  if (!coreProperties) return false;
  const core = properties(coreProperties, findings);
  findings.offer("TITLE", core("title"));
  findings.offer("AUTHOR", core("creator").flatMap((names) => names.split(";")));
  findings.offer("SUBJECT", core("description"), core("subject"));
  findings.offer("KEYWORDS", core("keywords"));
  findings.offer("DATE", core("created"), core("modified"));
  findings.offer("BIBTEX CATEGORY", core("category"));
  findings.offer("STATE", core("contentStatus"));
  findings.offer("VERSION", core("version"));
  findings.offer("DOC-ID", core("identifier"));
  const application = properties(related("extended-properties") ?? part("docProps/app.xml"), findings);
  findings.offer("COMPANY", application("Company"));
  findings.offer("_PAGES", application("Pages"), application("Slides"));
  readCustom(childrenOf(related("custom-properties")), findings);
  return true;
}

function readCustom(elements: XmlElement[], findings: Findings): void {
  for (const element of elements) {
    const name = attribute(element, "name") ?? "";
    findings.tag(name, element.text);
    findings.offerCustom(name, element.text);
  }
}

function readOpenDocument(part: PartReader, findings: Findings): boolean {
  const [element] = childrenOf(part("meta.xml"), "meta");
  if (!element) return false;
  const meta = properties(element, findings);
  findings.offer("TITLE", meta("title"));
  // `creator` is whoever saved it last.
  findings.offer("AUTHOR", meta("initial-creator"), meta("creator"));
  findings.offer("SUBJECT", meta("description"), meta("subject"));
  findings.offer("KEYWORDS", meta("keyword"));
  findings.offer("DATE", meta("creation-date"), meta("date"));
  const pages = attribute(childrenOf(element, "document-statistic")[0], "page-count");
  findings.tag("Page Count", pages);
  findings.offer("_PAGES", pages);
  readCustom(childrenOf(element, "user-defined"), findings);
  return true;
}

function readEpub(part: PartReader, findings: Findings): boolean {
  const [rootFile] = childrenOf(childrenOf(part("META-INF/container.xml"), "rootfiles")[0]);
  const [element] = childrenOf(part(attribute(rootFile, "full-path") ?? ""), "metadata");
  if (!element) return false;
  const meta = properties(childrenOf(element, "dc-metadata")[0] ?? element, findings);
  findings.offer("TITLE", meta("title"));
  findings.offer("AUTHOR", meta("creator"));
  findings.offer("SUBJECT", meta("description").map((text) => text.replace(/<\/?[a-z][^<>]*>/gi, " ")));
  findings.offer("KEYWORDS", meta("subject"));
  findings.offer("DATE", meta("date"));
  findings.offer("COMPANY", meta("publisher"));
  findings.offer("ISBN", meta("identifier"));
  findings.offer("DOI", meta("identifier"));
  return true;
}

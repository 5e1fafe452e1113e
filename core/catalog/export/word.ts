// The sources of Microsoft Word, in the bibliography schema of ECMA-376.
import { type Content, Markup, markup } from "../../text/html.ts";
import type { Name, Person } from "../cite/names.ts";
import { fullName } from "../cite/names.ts";
import type { Reference } from "../cite/reference.ts";

const NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/bibliography";
const CONTAINER_ELEMENTS: Record<string, string> = {
  JournalArticle: "JournalName",
  BookSection: "BookTitle",
  ConferenceProceedings: "ConferenceName",
  DocumentFromInternetSite: "InternetSiteTitle",
};

/** A file for Word's source manager. */
export function formatWordSources(references: readonly Reference[]): string {
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<b:Sources xmlns:b="${NAMESPACE}" SelectedStyle="">
${references.map(source)}</b:Sources>
`.text;
}

/** An element, or nothing if it would be empty. */
function element(name: string, content: Content): Markup {
  const inner = markup`${content}`;
  return inner.text === "" ? inner : new Markup(`<b:${name}>${inner.text}</b:${name}>`);
}

function source(reference: Reference): Markup {
  const { kind, date, guid, isbn, issn } = reference;
  const elements = [
    element("Tag", reference.key),
    element("SourceType", kind.word),
    element("Guid", guid && `{${guid.replace(/[{}]/g, "")}}`),
    element("Author", [element("Author", authors(reference.authors)), element("Editor", nameList(reference.editors))]),
    element("Title", reference.title),
    element("Year", date?.year),
    element("Month", date?.month),
    element("Day", date?.day),
    element(CONTAINER_ELEMENTS[kind.word] ?? "PublicationTitle", reference.container),
    element("Publisher", reference.publisher),
    element("City", reference.city),
    element("Volume", reference.volume),
    element("Issue", reference.number),
    element("Edition", reference.edition),
    element("Pages", reference.pageRange || reference.pageCount),
    element("StandardNumber", isbn ? `ISBN ${isbn}` : issn && `ISSN ${issn}`),
    element("URL", reference.url),
    // Word has added this one to the standard's.
    element("DOI", reference.doi),
    element("Comments", reference.abstract),
  ];
  return markup`  <b:Source>\n${
    elements.filter(({ text }) => text).map((each) => markup`    ${each}\n`)
  }  </b:Source>\n`;
}

function authors(names: Name[]): Markup {
  const areOrganisations = names.every((name) => "organisation" in name);
  return areOrganisations ? element("Corporate", names.map(fullName).join("; ")) : nameList(names);
}

/** The schema allows no `Corporate` beside people, so there an organisation is a last name. */
function nameList(names: Name[]): Markup {
  const parts = (name: Name): Content => "organisation" in name ? element("Last", name.organisation) : person(name);
  return element("NameList", names.map((name) => element("Person", parts(name))));
}

function person({ given, particle, family, suffix }: Person): Content {
  const [first, ...middle] = given.split(" ");
  const last = [particle, family, suffix].filter(Boolean).join(" ");
  return [element("Last", last), element("First", first), element("Middle", middle.join(" "))];
}

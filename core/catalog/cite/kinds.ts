/** A kind of document, as each citation format calls it. */
export interface Kind {
  bibtex: string;
  /** The BibTeX fields for who published it and for what it appeared in. */
  publisherField: string;
  containerField: string;
  word: string;
  csl: string;
  ris: string;
}

const ROWS = [
  ["article", "publisher", "journal", "JournalArticle", "article-journal", "JOUR"],
  ["book", "publisher", "series", "Book", "book", "BOOK"],
  ["booklet", "publisher", "howpublished", "Book", "pamphlet", "PAMP"],
  ["inbook", "publisher", "booktitle", "BookSection", "chapter", "CHAP"],
  ["incollection", "publisher", "booktitle", "BookSection", "chapter", "CHAP"],
  ["inproceedings", "publisher", "booktitle", "ConferenceProceedings", "paper-conference", "CPAPER"],
  ["proceedings", "publisher", "series", "ConferenceProceedings", "book", "CONF"],
  ["manual", "organization", "howpublished", "Report", "book", "BOOK"],
  ["mastersthesis", "school", "howpublished", "Report", "thesis", "THES"],
  ["phdthesis", "school", "howpublished", "Report", "thesis", "THES"],
  ["techreport", "institution", "series", "Report", "report", "RPRT"],
  ["unpublished", "publisher", "howpublished", "Misc", "manuscript", "UNPB"],
  ["misc", "publisher", "howpublished", "Misc", "document", "GEN"],
];

const KINDS = new Map<string, Kind>(
  ROWS.map(([bibtex, publisherField, containerField, word, csl, ris]) => [
    bibtex,
    { bibtex, publisherField, containerField, word, csl, ris },
  ]),
);
KINDS.set("online", { ...KINDS.get("misc")!, word: "DocumentFromInternetSite", csl: "webpage", ris: "ELEC" });

const ALIASES = new Map(Object.entries({
  chapter: "incollection",
  conference: "inproceedings",
  report: "techreport",
  thesis: "phdthesis",
  electronic: "online",
  website: "online",
}));

function lookUp(type: string): Kind | undefined {
  const name = type.toLowerCase().replace(/[^a-z]/g, "");
  return KINDS.get(ALIASES.get(name) ?? name);
}

/** Whether a value of the field `Type` names a kind. */
export function isKnownType(type: string): boolean {
  return lookUp(type) !== undefined;
}

/** The kind that the field `Type` names. One that is not known is `misc`. */
export function kindOf(type: string): Kind {
  return lookUp(type) ?? KINDS.get("misc")!;
}

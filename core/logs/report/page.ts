import { type Content, type Markup, markup } from "../../text/html.ts";
import { counted, formatCount } from "../../text/numbers.ts";
import { renderPage } from "../../text/page.ts";
import { byUrgency, isCollected } from "../levels.ts";
import { chartMarkup } from "./chart_markup.ts";
import script from "./filter.js" with { type: "text" };
import { findingMarkup } from "./finding_markup.ts";
import { SHOWN_CHARACTERS } from "./findings.ts";
import { badge, levelClass } from "./level_markup.ts";
import type { FileReport, Report } from "./model.ts";
import style from "./report.css" with { type: "text" };
import { hitsOf, type Selection } from "./selection.ts";
import { trendsMarkup } from "./trend_markup.ts";

const TITLE = "Log File Check";

/** The report as one page. */
export function renderReport(report: Report, selection: Selection): string {
  const levels = byUrgency(report.levels);
  const body = markup`<h1>${TITLE} <small class="muted">${report.subtitle}</small></h1>
<nav><a href="#general">General</a> | <a href="#overview">Overview</a> | <a href="#logfiles">Logfiles</a></nav>
<h2 id="general">General</h2>
<table class="general">
${report.general.map(([name, value]) => markup`<tr><th align="left">${name}</th><td>${value}</td></tr>\n`)}</table>
${omissions(report, selection)}
<h2 id="overview">Overview</h2>
${report.chart && chartMarkup(report.chart, levels)}
${overview(report, selection, levels)}${trendsMarkup(selection.files)}
<h2 id="logfiles">Logfiles</h2>
<div id="tools"></div>
${selection.files.map((file, index) => fileSection(file, index, selection, levels))}`;
  return renderPage({ title: `${TITLE}: ${report.subtitle}`, body, style: style + (report.style ?? ""), script });
}

/** Whether the page lacks any match, or a part of one. */
export function isAbridged({ leftOut }: Selection): boolean {
  return leftOut.lines > 0 || leftOut.lineEnds > 0;
}

function omissions({ archiveName }: Report, selection: Selection): Content {
  const { files, findings, lines, lineEnds } = selection.leftOut;
  const parts = [
    lines > 0 && counted(lines, "matching line"),
    findings > 0 && `${counted(findings, "finding")} of the least urgent`,
    files > 0 && `${counted(files, "file")} of the least urgent`,
    lineEnds > 0 && `the end of ${counted(lineEnds, "line")} longer than ${formatCount(SHOWN_CHARACTERS)} characters`,
  ].filter(Boolean);
  const pointer = isAbridged(selection) &&
    markup` Every match is in <a href="./${encodeURIComponent(archiveName)}">${archiveName}</a>.`;
  return parts.length > 0 &&
    markup`<p class="note" id="left-out">Left out of this page: ${parts.join("; ")}.${pointer}</p>`;
}

function overview(report: Report, { files, shownLines }: Selection, levels: string[]): Markup {
  const cell = (level: string, count: number, target?: string): Markup => {
    const number = target ? markup`<a href="#${target}">${formatCount(count)}</a>` : formatCount(count);
    const tone = count > 0 && isCollected(level) ? `hit ${levelClass(level)}` : "muted";
    return markup`<td align="right" class="number ${tone}">${number}</td>`;
  };
  const rows = files.map((file, index) => {
    const shown = new Set(file.findings.filter((finding) => shownLines.has(finding)).map(({ level }) => level));
    const cells = levels.map((level, at) =>
      cell(level, file.counts[level] ?? 0, shown.has(level) ? `file-${index}-${at}` : undefined)
    );
    const mark = file.notes.length > 0 && markup` <span class="flag">(see note)</span>`;
    return markup`<tr><td><a href="#file-${index}">${file.name}</a>${mark}</td>${cells}</tr>\n`;
  });
  const totals = levels.map((level) =>
    cell(level, report.files.reduce((sum, { counts }) => sum + (counts[level] ?? 0), 0))
  );
  const heads = levels.map((level) => markup`<th align="right" class="number">${level}</th>`);
  return markup`<div class="scroll"><table class="overview">
<tr><th align="left">Logfile</th>${heads}</tr>
${rows}${files.length > 1 && markup`<tr><th align="left">All</th>${totals}</tr>`}
</table></div>`;
}

function fileSection(file: FileReport, index: number, { shownLines }: Selection, levels: string[]): Markup {
  const blocks = levels.map((level, at) => {
    const findings = file.findings.filter((finding) => finding.level === level);
    const shown = findings.filter((finding) => shownLines.has(finding));
    const hidden = findings.length - shown.length;
    return findings.length > 0 && markup`<div id="file-${index}-${at}">
${shown.map((finding) => findingMarkup(finding, shownLines.get(finding)!))}${
      hidden > 0 && markup`<p class="muted">${badge(level)} and ${counted(hidden, "more finding")}</p>`
    }</div>\n`;
  });
  const nothing = hitsOf(file.counts) > 0 ? "<no data available>" : "<no pattern matches>";
  return markup`<section id="file-${index}">
<h3>${file.name}${file.description && markup` <small class="muted">${file.description}</small>`}</h3>
${file.notes.map((note) => markup`<p class="note">${note}</p>\n`)}${
    file.findings.length > 0 ? blocks : markup`<p class="muted">${nothing}</p>`
  }</section>\n`;
}

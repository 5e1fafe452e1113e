import { type Content, Markup, markup } from "./html.ts";
import baseStyle from "./page.css" with { type: "text" };

/** The parts of a page. `style` follows the suite's own, and `script` runs after the body is read. */
export interface Page {
  title: string;
  body: Content;
  style?: string;
  script?: string;
}

// The page can load nothing, so even a style sheet from a user cannot send its content anywhere.
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/** A self-contained page in the look that all of the suite's pages share, light and dark. */
export function renderPage({ title, body, style = "", script }: Page): string {
  return markup`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${title}</title>
<style>${embedded(baseStyle + style)}</style>
</head>
<body>
${body}
${script !== undefined && markup`<script>${embedded(script)}</script>`}
</body>
</html>
`.text;
}

function embedded(source: string): Markup {
  return new Markup(source.replace(/<\/(style|script)/gi, "<\\/$1"));
}

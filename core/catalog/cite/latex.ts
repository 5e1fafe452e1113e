// Plain text to LaTeX and back.
const ESCAPES: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  '"': '{"}',
};

const ACCENTS = new Map(Object.entries({
  "`": "\u0300",
  "'": "\u0301",
  "^": "\u0302",
  "~": "\u0303",
  "=": "\u0304",
  "u": "\u0306",
  ".": "\u0307",
  '"': "\u0308",
  "r": "\u030a",
  "H": "\u030b",
  "v": "\u030c",
  "d": "\u0323",
  "c": "\u0327",
  "k": "\u0328",
}));

const SYMBOLS = new Map(
  (
    "ss ß ae æ AE Æ oe œ OE Œ aa å AA Å o ø O Ø l ł L Ł i ı j ȷ dh ð DH Ð th þ TH Þ dj đ DJ Đ S § P ¶ pounds £ euro € " +
    "copyright © textcopyright © textregistered ® texttrademark ™ textdegree ° ldots … dots … textellipsis … " +
    "textendash – textemdash — textquoteright ’ textquoteleft ‘ textquotedblleft “ textquotedblright ” " +
    "textquotesingle ' textquotedbl \" textbackslash \\ backslash \\ textasciitilde ~ textasciicircum ^ textless < " +
    "textgreater > textbar | textbraceleft { textbraceright } textunderscore _ textdollar $ TeX TeX LaTeX LaTeX " +
    "BibTeX BibTeX times × pm ± le ≤ leq ≤ ge ≥ geq ≥ infty ∞ to → rightarrow → sim ∼ approx ≈ cdot · alpha α beta β " +
    "gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ " +
    "phi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω"
  ).match(/\S+ \S+/g)!.map((pair) => pair.split(" ") as [string, string]),
);
const STYLES =
  /^(emph|text(bf|it|sc|sf|sl|tt|rm|up|normal|su(b|per)script)?|math\w+|[hm]box|url|ensuremath|em|bf|it|sc|sl|tt|rm|sf|relax|protect|mkbib\w+)$/;
const LIGATURES: Record<string, string> = { "---": "—", "--": "–", "``": "“", "''": "”", "~": " ", "$": "" };

/** Whether every brace has its partner. BibTeX counts them even after a backslash. */
export function hasPairedBraces(text: string): boolean {
  let depth = 0;
  for (const [brace] of text.matchAll(/[{}]/g)) if ((depth += brace === "{" ? 1 : -1) < 0) return false;
  return depth === 0;
}

/** LaTeX that prints this text. With `keepCapitals`, words such as `DNA` are braced so that no style lowers them. */
export function toLatex(text: string, keepCapitals = false): string {
  const isPaired = hasPairedBraces(text);
  return text.replace(/[\p{L}\p{M}\p{N}]+|[\\~^<>"&%$#_{}]/gu, (found, at: number) => {
    // A lone brace gets a partner that prints nothing. pandoc does not know `\textbraceleft`.
    if (!isPaired && /[{}]/.test(found)) return found === "{" ? "\\{\\vphantom{\\}}" : "\\vphantom{\\{}\\}";
    if (!/[\p{L}\p{M}\p{N}]/u.test(found)) return ESCAPES[found] ?? `\\${found}`;
    const isSpecial = /.\p{Lu}/u.test(found) || (at > 0 && /^(?!A$)\p{Lu}\d*$/u.test(found));
    return keepCapitals && isSpecial ? `{${found}}` : found;
  });
}

/** Spells out the letter that starts each word if it is not ASCII. BibTeX would cut it in two to make an initial. */
export function withSafeInitials(latex: string): string {
  return latex.replace(/(?<=^|[\s-])[^\x00-\x7f]\p{M}*/gu, (letter) => {
    const [base, mark, more] = letter.normalize("NFD");
    const accent = [...ACCENTS].find(([, each]) => each === mark)?.[0];
    if (accent && !more && /[a-z]/i.test(base)) return `{\\${accent}${/[a-z]/i.test(accent) ? " " : ""}${base}}`;
    const command = [...SYMBOLS].find(([name, each]) => each === letter && name.length <= 2)?.[0];
    return command ? `{\\${command}}` : `{\\relax ${letter}}`;
  });
}

/** The text that some LaTeX prints. A command that is not known stays as it is. */
export function fromLatex(latex: string): string {
  const piece =
    /\\(?:([`'^~=."])\s*|([urHvdck])(?:\s+|(?=\{)))(?:\{\s*\\?(\p{L})\s*\}|\\([ij])(?![a-z]) ?|(\p{L}))|\\([a-zA-Z]+)( ?)|\\([^])|---?|``|''|[~${}]/gu;
  return latex.replace(/\\vphantom\{\\[{}]\}/g, "").replace(
    piece,
    (found, mark, named, braced, dotless, bare, command, blank, escaped) => {
      if (mark ?? named) return ((braced ?? dotless ?? bare) + ACCENTS.get(mark ?? named)).normalize();
      if (command) return SYMBOLS.get(command) ?? (STYLES.test(command) ? "" : `\\${command}${blank}`);
      if (escaped) return /[\\ ,;]/.test(escaped) ? " " : /[-/!]/.test(escaped) ? "" : escaped;
      return LIGATURES[found] ?? "";
    },
  ).replace(/\s+/g, " ").trim();
}

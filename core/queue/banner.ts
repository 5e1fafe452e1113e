// Each glyph is five rows of five dots. A row is one digit in base 32, with the left dot as its highest bit.
const GLYPHS: Record<string, string> = Object.fromEntries(
  ("Aehvhh Buhuhu Cfgggf Duhhhu Evgugv Fvgugg Gfgjhe Hhhvhh Ie444e J722ic Khisih Lggggv Mhrlhh Nhpljh Oehhhe " +
    "Puhugg Qehlid Ruhuih Sfge1u Tv4444 Uhhhhe Vhhha4 Whhlrh Xha4ah Yha444 Zv248v 0ejlpe 14c44e 2u1egv 3u161u " +
    "4iiv22 5vgu1u 6eguhe 7v1244 8ehehe 9ehf1e .00004 ,00048 :04040 ;04048 !44404 ?u1604 -00e00 _0000v +04e40 " +
    "=0v0v0 /1248g \\g8421 (24442 )84448 [64446 ]c444c <24842 >84248 '44000 \"aa000 *le4el #avava %pq4bj " +
    "&cicid @ehnge $fke5u |44444").split(" ").map((glyph) => [glyph[0], glyph.slice(1)]),
);
const ROWS = [0, 1, 2, 3, 4];
const PER_LINE = 13;

/** Text in large capitals, broken at blanks to fit 80 columns, with the text itself below so that grep finds it. */
export function banner(text: string): string {
  const letters = text.toUpperCase().normalize("NFD").replace(/\p{Mn}/gu, "").replace(/\s+/g, " ");
  const lines = letters.match(new RegExp(`\\S.{0,${PER_LINE - 1}}(?= |$)|\\S{${PER_LINE}}`, "gu")) ?? [];
  const drawn = lines.map((line) => ROWS.map((row) => [...line].map((each) => dots(each, row)).join(" ").trimEnd()));
  return [...drawn.map((rows) => rows.join("\n")), text].join("\n\n");
}

/** A character without a glyph stands for itself, in the middle. */
function dots(character: string, row: number): string {
  if (!Object.hasOwn(GLYPHS, character)) return row === 2 ? `  ${character}  ` : "     ";
  return parseInt(GLYPHS[character][row], 32).toString(2).padStart(5, "0").replaceAll("0", " ").replaceAll("1", "#");
}

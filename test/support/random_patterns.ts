import fc from "fast-check";

export const joined = (part, maxLength, minLength = 0) =>
  fc.array(part, { minLength, maxLength }).map((all) => all.join(""));
export const oneOf = (words) => fc.constantFrom(...words.split(" "));
export const linesOver = (alphabet) =>
  fc.array(joined(fc.constantFrom(...alphabet), 24), { minLength: 30, maxLength: 30 });

/** Valid patterns over these atoms and assertions, each a list with blanks between. */
export function wellFormed(atoms, assertions) {
  return fc.letrec((tie) => ({
    piece: fc.oneof(
      { maxDepth: 3, depthSize: "small" },
      { weight: 6, arbitrary: fc.tuple(oneOf(atoms), tie("count")).map((pair) => pair.join("")) },
      { weight: 1, arbitrary: oneOf(assertions) },
      { weight: 2, arbitrary: fc.tuple(tie("pattern"), tie("count")).map(([inner, count]) => `(${inner})${count}`) },
    ),
    count: oneOf("     * + ? {2} {1,3} {,2} {2,} {0}"),
    pattern: fc.array(joined(tie("piece"), 4, 1), { minLength: 1, maxLength: 2 }).map((all) => all.join("|")),
  })).pattern;
}

import { levenshteinDistance } from "@std/text/levenshtein-distance";

/** `; did you mean 'X'?` for the candidate that `word` probably stands for, else nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const typed = word.toLowerCase().slice(0, 100);
  const letters = typed.replace(/^-+/, "").length;
  let best = "";
  let bestDistance = letters < 3 ? 1 : letters < 4 ? 2 : 3;
  for (const candidate of candidates) {
    const lower = candidate.toLowerCase();
    const distance = Math.min(levenshteinDistance(typed, lower), letters >= 3 && lower.startsWith(typed) ? 1 : 9);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best && `; did you mean '${best}'?`;
}

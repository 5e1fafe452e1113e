/** `; did you mean 'X'?` for the candidate that `word` probably stands for, else nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const typed = word.toLowerCase().slice(0, 100);
  const letters = typed.replace(/^-+/, "").length;
  let best = "";
  let bestDistance = letters < 3 ? 1 : letters < 4 ? 2 : 3;
  for (const candidate of candidates) {
    const lower = candidate.toLowerCase();
    const distance = Math.min(editDistance(typed, lower), letters >= 3 && lower.startsWith(typed) ? 1 : 9);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best && `; did you mean '${best}'?`;
}

/**
 * How many letters must be added, dropped, changed or swapped with a neighbour. The distance of @std knows no swap, and
 * allocates 4 MB as it loads, which every command would pay for at its start.
 */
function editDistance(first: string, second: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: second.length + 1 }, (_, at) => at);
  for (let row = 0; row < first.length; row++) {
    const costs = [row + 1];
    for (let at = 0; at < second.length; at++) {
      const isSwap = row > 0 && at > 0 && first[row] === second[at - 1] && first[row - 1] === second[at];
      const changed = above[at] + (first[row] === second[at] ? 0 : 1);
      costs.push(Math.min(above[at + 1] + 1, costs[at] + 1, changed, isSwap ? twoAbove[at - 1] + 1 : Infinity));
    }
    [twoAbove, above] = [above, costs];
  }
  return above[second.length];
}

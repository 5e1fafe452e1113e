/** The first DOI in some text, without the punctuation of the sentence around it. */
export function findDoi(text: string): string | undefined {
  let doi = /(?<![\d.])10\.\d{4,9}\/[!#-~]{1,200}/.exec(text)?.[0];
  const isOpen = (opening: string, closing: string): boolean => doi!.split(closing).length > doi!.split(opening).length;
  while (doi && (/[.,;:'\]}>]$/.test(doi) || (doi.endsWith(")") && isOpen("(", ")")))) doi = doi.slice(0, -1);
  return doi?.endsWith("/") ? undefined : doi;
}

/** The first number after the word ISBN whose check digit is right, with its hyphens. */
export function findIsbn(text: string): string | undefined {
  const candidate = /ISBN(?:[- ]?1[03](?!\d))?[^\d\n]{0,20}((?:97[89][- ]?)?(?:\d[- ]?){9}[\dX])(?!\d)/gi;
  const numbers = [...text.replace(/[\u2010-\u2015\u2212]/g, "-").matchAll(candidate)].map(([, number]) => number);
  return numbers.find(hasRightCheckDigit)?.replaceAll(" ", "-").toUpperCase();
}

function hasRightCheckDigit(isbn: string): boolean {
  const digits = [...isbn.replace(/[- ]/g, "")].map((digit) => /x/i.test(digit) ? 10 : Number(digit));
  return digits.length === 10
    ? digits.reduce((sum, digit, at) => sum + digit * (10 - at), 0) % 11 === 0
    : digits.reduce((sum, digit, at) => sum + digit * (at % 2 ? 3 : 1), 0) % 10 === 0;
}

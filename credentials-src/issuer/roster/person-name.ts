/** How alike two names of people are. */
import { isWithinEdits } from "../../core/edits.ts";

const HONORIFIC = /^(?:mr|mrs|ms|miss|mx|dr|prof|herr|frau|mme|mlle|sr|sra|dhr|mevr)$/;

/** A name's words, without case and accents, and with the given name first: "SAMPLE Ada" and "Sample, Ada" as well. */
export function wordsOf(parts: string[]): string[] {
  const written = parts.flatMap((part) => part.split(",").reverse()).join(" ");
  const words =
    written
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  const isCapitals = (word: string): number => Number(/^\p{Lu}{2,}$/u.test(word));
  return words
    .toSorted((a, b) => isCapitals(a) - isCapitals(b))
    .map((word) => word.toLowerCase())
    .filter((word) => !HONORIFIC.test(word));
}

/**
 * Whether one name may be a correction of another: it keeps the given name, gains or loses words, or mends one. A
 * surname alone is not enough, since a family shares it.
 *
 * @param isCommon Whether so many names start with a word that it tells nobody apart.
 */
export function areSimilar(before: string[], after: string[], isCommon: (word: string) => boolean): boolean {
  const [shorter, longer] = [before, after].sort((a, b) => a.length - b.length);
  if (shorter.every((word) => longer.includes(word))) return true;
  const numbersOf = (words: string[]): string => words.filter((word) => /\d/.test(word)).join();
  if (numbersOf(before) !== numbersOf(after)) return false;
  if (before.slice(0, isCommon(before[0]) ? 2 : 1).every((word, i) => word === after[i])) return true;
  return before.length === after.length && before.every((word, i) => word === after[i] || isSlip(word, after[i]));
}

/** "Ben" for "Benjamin", or "Sampel" for "Sample". One letter is all that tells "Tim" from "Tom". */
function isSlip(a: string, b: string): boolean {
  const [shorter, longer] = [a, b].sort((x, y) => x.length - y.length);
  return longer.startsWith(shorter) || (longer.length > 3 && isWithinEdits(a, b, 1));
}

/** Letters that Unicode does not split into a plain one and an accent, and what people type for them. */
const PLAIN: Record<string, string> = {
  ...{
    ß: "ss",
    æ: "ae",
    œ: "oe",
    þ: "th",
    ø: "o",
    ł: "l",
    đ: "d",
    ð: "d",
    ħ: "h",
    ı: "i",
    ŧ: "t",
    ŋ: "n",
    ə: "e",
    ς: "σ",
  },
  ...{ "’": "'", "‘": "'", ʼ: "'", ʻ: "'", "‐": "-", "–": "-", "—": "-" },
};

/** Text without case, accents and invisible characters, so that "zoe" finds Zoë and "soren" finds Søren. */
export function fold(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}\p{Cf}]/gu, "")
    .replace(/[^ -~]/gu, (letter) => PLAIN[letter] ?? letter);
}

/** What a row can be found by. */
export interface Searchable {
  /** Any part of these counts. */
  texts: (string | boolean | null | undefined)[];
  /** These count only as a whole: a row's number, or an address, which has almost any few digits in it. */
  words: string[];
}

/** Tests whether a row has every word of a search. A word that starts with 0x may be the start of one of `words`. */
export function matcher({ texts, words }: Searchable): (search: string[]) => boolean {
  const [text, whole] = [fold(texts.join("\n")), words.map(fold)];
  const isWhole = (word: string): boolean =>
    whole.some((one) => (word.startsWith("0x") ? one.startsWith(word) : one === word));
  return (search) => search.every((word) => text.includes(word) || isWhole(word));
}

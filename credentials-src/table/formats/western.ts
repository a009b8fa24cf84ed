// Any bytes are valid windows-1252, so only the words can tell whether it is the right code page. Other alphabets
// come out as runs of accents. The Latin code pages are harder, as they differ in single letters: Czech "Dvořák"
// comes out as "Dvoøák". Such a letter passes only in the surroundings that it has in Western languages.

const VOWEL = "[aeiouyáéíóúãõâêô]";
const CONSONANT = "[bcdfghj-np-tvwxzç]";
const END = String.raw`(?!\p{L})`;
const START = String.raw`(?<!\p{L})`;

/** Each with the letters that its byte is in the Central European, Turkish and Baltic code pages. */
const WESTERN_LETTER = new RegExp(
  [
    "[àáâäåéîóôöúüß]",
    "(?<!i)í", // ķ
    "ã(?=[eo])|õ(?=e)", // ă ő
    `ç(?=${VOWEL})|(?<=${VOWEL})ç`, // ē
    `(?<!${VOWEL})æ(?!w)(?=${CONSONANT})`, // ć
    `(?<=${CONSONANT}|[iu])è(?=${CONSONANT}{1,2}e|[gq]ue|s${END})`, // č
    `ê(?=[st]${END}|[mnt]e|nci)`, // ę
    "(?<=[aeiou])ë", // ė
    `(?<=${CONSONANT})[ìò]${END}`, // ě ň
    `(?<=[aou])ï(?!k)(?=${CONSONANT})`, // ď
    `(?<=${VOWEL})ñ(?=${VOWEL})`, // ń
    `(?<!${VOWEL})ø(?=${CONSONANT}|y|${END})`, // ř
    "(?<=o)[ùû]|œ(?=u)", // ů ű ś
  ].join("|"),
  "gu",
);
const WESTERN_SIGN = new RegExp(`(?<=${START}[nm]|\\d)[ºª°]|${START}[£§°©«»×µ\u00A0]${END}|(?<=\\p{L}{2})\u00A0`, "gu");

/** These are letters in the Mac and DOS code pages, where "García" and "Jörg" come out as "Garc’a" and "J”rg". */
const PUNCTUATION = /[€‘’“”„–—…´«»]/g;
const SURE_PUNCTUATION = /(?<=^[ODdLl])[’´](?=[A-Z][a-z])|^[–—€]$|(?<=\d)[€–]|€(?=\d)/g;

const UTF8_IN_DISGUISE = /[ÂÄÅ][^\0-\x7FÀ-ÿ]|â€/;

const WORD = /[0-9A-Za-z\u0080-\uFFFF]{1,100}/g;
/** A long word is cut to this many characters on either side of its first accent. */
const SHOWN = 12;
const NON_ASCII = /[^\0-\x7F]/;

/** The first word of text read as windows-1252 that suggests another code page, if any does. */
export function findUnwesternWord(text: string): { start: number; end: number } | undefined {
  const hasSmallAccents = /[A-Za-z][à-ü]/.test(text);
  // Baltic "Jānis" and "Kęstutis" come out as "Jânis" and "Kæstutis", but then the file has none of these.
  const isNotBaltic = /[ãäåéñóôöü]|ø[a-z]|jæ/i.test(text);
  for (const { 0: word, index } of text.matchAll(WORD)) {
    if (!NON_ASCII.test(word)) continue;
    const letters = word.replace(hasSmallAccents ? PUNCTUATION : SURE_PUNCTUATION, " ");
    if (!isWestern(letters) || UTF8_IN_DISGUISE.test(word) || (!isNotBaltic && /[âæî]/i.test(word))) {
      const first = word.search(NON_ASCII);
      return { start: index + Math.max(first - SHOWN, 0), end: index + Math.min(first + SHOWN, word.length) };
    }
  }
  return undefined;
}

function isWestern(word: string): boolean {
  const isMiscased = /\p{Ll}[À-Þ]|(?<!\p{L})(?:\p{Lu}[À-Þ]\p{Ll}|[çêëíîñóôúß])|\p{Lu}{2}[à-ÿ]|[à-ÿ]\p{Lu}/u.test(word);
  const isAllAccents = /[À-ÿ]{3}/.test(word) || (!/[A-Za-z]/.test(word) && /[À-ÿ]/.test(word) && !/^[àé×]$/.test(word));
  if (isMiscased || isAllAccents) return false;
  const rest = word.toLowerCase().replace(WESTERN_SIGN, " ").replace(WESTERN_LETTER, "e");
  return !NON_ASCII.test(rest);
}

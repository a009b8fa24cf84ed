/** Text that another party chose, written so that two different texts do not look alike. */

const EMOJI = String.raw`\p{Extended_Pictographic}`;
const CJK = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]`;

/** Where a joiner or a wide space changes what is seen, and belongs to ordinary spelling. */
const NEEDED = [
  // Between two Arabic letters that would otherwise join.
  String.raw`(?<=(?![ء-إاةد-زژو])[ء-يپچکگی])\u200C(?=[آ-يپچژکگی])`,
  // After the virama of an Indic script.
  String.raw`(?<=[\u094D\u09CD\u0A4D\u0ACD\u0B4D\u0BCD\u0C4D\u0CCD\u0D4D\u0DCA])[\u200C\u200D](?=\p{L})`,
  String.raw`(?<=${EMOJI}[\uFE0F\p{Emoji_Modifier}]?)\u200D(?=${EMOJI})`,
  String.raw`(?<=${EMOJI})\uFE0F`,
  String.raw`(?<=${CJK})\u3000(?=${CJK})`,
].join("|");

/** Characters that show nothing, pass for a plain space, reorder what follows or steer a terminal. */
const UNSEEN = new RegExp(String.raw`(?! |${NEEDED})[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}\u2800]`, "gu");
const LOOSE_SPACES = /(?<=^|\s) | (?=\s|$)/g;
/** Double quotes of any kind, and single ones that stand in pairs. */
const QUOTES = /(?!['‘’])[\p{Quotation_Mark}ʺ˝ˮ״″‶〃]|['‘’ʹʼ′`´]{2,}/gu;

/** Alphabets that have letters in common. Others mix in ordinary words, as Latin and Japanese do. */
const ALPHABETS = "Latin Cyrillic Greek Armenian Cherokee Coptic Lisu Tifinagh Canadian_Aboriginal"
  .split(" ")
  .map((script) => new RegExp(String.raw`\p{sc=${script}}`, "gu"));
/** Text in one case, such as a code, whose every letter is a Cyrillic or Greek one with a Latin double. */
const PASSES_FOR_LATIN = /^\P{L}*(?:(?:[АВЕКМНОРСТУХІЈЅΑΒΕΖΗΙΚΜΝΟΡΤΥΧ]\P{L}*)+|(?:[аеорсухіјѕον]\P{L}*)+)$/u;

/**
 * A value for a page, with `[U+200D]` in place of each character that could mislead: invisible ones, spaces at an end
 * or in a row, and letters that pass for those of another alphabet. A line break reads " ↵ ".
 *
 * @param isQuoted It will stand in quotes, so its own are marked too.
 */
export function visible(text: string, isQuoted = false): string {
  return replaceSuspects(text, [/\[(?=U\+)|↵/g, ...(isQuoted ? [QUOTES] : [])], toMark);
}

/** A value for a terminal: a JSON string, with an escape for each character that `visible` marks in quotes. */
export function jsonText(text: string): string {
  const escape = (character: string): string =>
    /["\\\n\r\t]/.test(character)
      ? JSON.stringify(character).slice(1, -1)
      : character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `"${replaceSuspects(text, [/\\/g, QUOTES], escape)}"`;
}

/** A whole message, in which nothing hides or starts a line of its own. The marks of its values stay as they are. */
export function printable(message: string): string {
  return message.replace(UNSEEN, toMark);
}

function toMark(character: string): string {
  return character === "\n" ? " ↵ " : `[U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}]`;
}

function replaceSuspects(text: string, more: RegExp[], replace: (character: string) => string): string {
  const isAscii = /^[ -~]*$/.test(text);
  const suspects = new Set(isAscii ? [] : lookalikesIn(text));
  for (const pattern of [LOOSE_SPACES, ...more, ...(isAscii ? [] : [UNSEEN])]) {
    for (const { index, 0: found } of text.matchAll(pattern)) {
      for (let i = 0; i < found.length; i++) suspects.add(index + i);
    }
  }
  if (suspects.size === 0) return text;
  return text.replace(/[^]/gu, (character, offset: number) => (suspects.has(offset) ? replace(character) : character));
}

/** The offsets of the letters that are not what they seem. Of a text that passes for Latin, the first is enough. */
function* lookalikesIn(text: string): Generator<number> {
  if (PASSES_FOR_LATIN.test(text)) yield text.search(/\p{L}/u);
  for (const { index, 0: word } of text.matchAll(/[\p{L}\p{M}\p{N}]+/gu)) {
    const byAlphabet = ALPHABETS.map((alphabet) => [...word.matchAll(alphabet)]).sort((a, b) => b.length - a.length);
    for (const letter of byAlphabet.slice(1).flat()) yield index + letter.index;
    // Wide, bold and other styled forms of Latin letters and digits.
    for (const styled of word.matchAll(/(?![\0-\xFF])[\p{L}\p{Nd}\p{Nl}]/gu)) {
      if (/^\w+$/.test(styled[0].normalize("NFKC"))) yield index + styled.index;
    }
  }
}

import { visible } from "../core/text.ts";

// An apostrophe goes wherever a spreadsheet could start a formula. That includes after a semicolon, tab or line break,
// where a program set to another separator starts a new cell. It also goes before digits that a spreadsheet would
// turn into a number and damage: those with a leading zero, twelve or more, or with an exponent.
const FORMULA = String.raw`[ "]*[=+\-@＝＋－＠]`;
const FRAGILE_NUMBER = String.raw`(?:0\d+|(?=[\d.]{12})\d+(?:\.\d+)?|\d+(?:[.,]\d+)?[eE][+-]?\d+)$`;
const CELL_START = String.raw`(?<=^|[;\t\r\n])`;
const UNGUARDED = new RegExp(`${CELL_START}(?='*${FORMULA})|^(?='*${FRAGILE_NUMBER})|^(?=[\\t\\r])`, "g");
const UNGUARDED_FORMULA = new RegExp(`${CELL_START}(?='*${FORMULA})|^(?=[\\t\\r])`, "g");
const GUARDS = new RegExp(`${CELL_START}'(?='*${FORMULA})|^'(?='*${FRAGILE_NUMBER})`, "g");

/** Text that a spreadsheet will neither run as a formula nor damage as a number. */
export function guard(text: string): string {
  return text.replace(UNGUARDED, "'");
}

/** Text that a spreadsheet will not run as a formula. In a letter made from it, 0017 still reads 0017. */
export function guardFormula(text: string): string {
  return text.replace(UNGUARDED_FORMULA, "'");
}

/** Undoes `guard`, and the `="000417"` that other programs write to the same end. */
export function unguard(text: string): string {
  return /^="([^"]*)"$/.exec(text)?.[1].trim() ?? text.replace(GUARDS, "");
}

/** Text in which nothing hides or steers a terminal, marked as on a page. Line breaks and tabs stay. */
export function mark(text: string): string {
  return text.replace(/[^\n\t]+/g, (piece) => visible(piece));
}

/** Undoes `mark`. Text that only looks like its work stays as it is. */
export function unmark(text: string): string {
  if (!text.includes("[U+")) return text;
  const plain = text.replace(/\[U\+((?:10|[\dA-F])?[\dA-F]{4})\]/g, (_, code: string) =>
    String.fromCodePoint(parseInt(code, 16)),
  );
  return mark(plain) === text ? plain : text;
}

/** No number or date is written with more characters than this. */
export const MAX_SPELLING = 100;

/** Text with ASCII in place of full-width and Arabic digits, typographic dashes and special spaces. */
export function toAscii(text: string): string {
  return text
    .replace(/[\uFF01-\uFF5E]/g, (character) => character.normalize("NFKC"))
    .replace(/[\u0660-\u0669\u06F0-\u06F9]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(/[\u2010-\u2013\u2212]/g, "-")
    .replace(/\s+/g, " ");
}

/** A number such as `-1.25e3` without its exponent, digit for digit. Undefined if that would be absurdly long. */
export function expand(number: string): string | undefined {
  const match = number.length <= MAX_SPELLING ? /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i.exec(number) : null;
  if (!match) return undefined;
  const [, sign, whole, fraction, exponent = "0"] = match;
  const point = whole.length + Number(exponent);
  if (Math.abs(point) > MAX_SPELLING) return undefined;
  const digits = "0".repeat(Math.max(1 - point, 0)) + (whole + fraction).padEnd(point, "0");
  const split = Math.max(point, 1);
  const rest = digits.slice(split).replace(/0+$/, "");
  return `${sign === "-" ? "-" : ""}${BigInt(digits.slice(0, split))}${rest && "."}${rest}`;
}

import { quote } from "../../core/errors.ts";
import type { Claim } from "../../schema/schema.ts";
import { unguard } from "../guard.ts";
import { CellProblem, RETYPE, type Context, type DecimalMark, type Filled } from "./context.ts";
import { expand, MAX_SPELLING, toAscii } from "./digits.ts";
import { formatCodes, isDateOrTime, storedNumber } from "./stored-number.ts";

const MARKS = [".", ","] as const;
const MARK_NAMES = { ".": "point", ",": "comma" };
const ASK = { option: "decimalMark", choices: [...MARKS] } satisfies Partial<CellProblem["details"]>;

/** Digits may be grouped in threes, or in the Indian way, by the other mark, a space or an apostrophe. */
function spelling(mark: string, group: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}(?<group>[${group} '’])(?:\d{3}\k<group>|\d\d,(?=\d+,|\d{3}))*\d{3}`;
  return new RegExp(
    String.raw`^(?<sign>[+-]?)(?<whole>\d+|${grouped}|(?=[${mark}]))(?:[${mark}](?<fraction>\d+))?(?<exponent>e[+-]?\d+)?$`,
    "i",
  );
}
const SPELLINGS = { ".": spelling(".", ","), ",": spelling(",", ".") };

/** A cell as a number with a decimal point and no grouping. */
export function readNumber(claim: Claim, cell: Filled, context: Context): string {
  if (typeof cell !== "string") {
    if (isDateOrTime(cell)) throw new CellProblem("The spreadsheet holds a date or a time here, not a number.");
    if (formatCodes(cell).includes("%")) {
      throw new CellProblem("It is a percentage, so 15% could mean 15 or 0.15. Format the cell as a plain number.");
    }
    return storedNumber(cell);
  }

  const number = chooseReading(claim, context.sheet.format === "csv" ? unguard(cell) : cell, context);
  if (/^\(|-$/.test(cell)) context.report.note("A number such as (5) or 5- was read as negative.", context.line);
  const exponent = /e/i.test(cell) && context.sheet.format !== "json";
  // From 12 digits on, a spreadsheet shows and saves only the first six.
  if (exponent && /^-?\d{11,}0$/.test(number)) throw roundedAway(cell);
  if (exponent) context.report.note("A number has an exponent. Check that it was not rounded.", context.line);
  if (context.sheet.format === "csv" && /^-?\d{15}0+$/.test(number)) {
    context.report.note("A number has only zeros after 15 digits, as when a spreadsheet cuts it.", context.line);
  }
  return number;
}

/** The decimal mark that a number shows, if it can be read with only one. */
export function decimalMarkShown(text: string): DecimalMark | undefined {
  const possible = MARKS.filter((mark) => readWith(mark, text) !== undefined);
  return possible.length === 1 ? possible[0] : undefined;
}

export function roundedAway(text: string): CellProblem {
  return new CellProblem(
    `${quote(text)} is what a spreadsheet leaves of a long number: its last digits are lost. ${RETYPE}`,
  );
}

function chooseReading(claim: Claim, text: string, { conventions, sheet, report }: Context): string {
  const readings = { ".": readWith(".", text), ",": readWith(",", text) };
  const either = readings["."] ?? readings[","];
  if (either === undefined) {
    throw new CellProblem(`${quote(text)} is not ${claim.scale ? "a number such as 12.5" : "a whole number"}.`);
  }
  const given = conventions.options.decimalMark;
  if (given) {
    const reading = readings[given];
    if (reading !== undefined) return reading;
    throw new CellProblem(`${quote(text)} is not a number with a decimal ${MARK_NAMES[given]} (--decimal-mark).`, ASK);
  }
  if (readings[","] === undefined || readings[","] === either) return either;

  const evidence = [...conventions.decimalMarks];
  if (evidence.length === 1) {
    const [mark, example] = evidence[0];
    report.note(`Numbers were read with a decimal ${MARK_NAMES[mark]}, as ${example} shows.`);
    return readings[mark] ?? either;
  }
  // Where a comma is the decimal mark, programs separate cells with something else.
  const usesPoints = sheet.separator === "," || sheet.format === "json";
  if (evidence.length === 0 && usesPoints && text.includes(".") && (claim.scale ?? 0) >= 3) {
    report.note("Numbers such as 1.234 were read with a decimal point.");
    return either;
  }
  const cause =
    evidence.length === 0 ? "no other number tells which" : `the file has both ${evidence[0][1]} and ${evidence[1][1]}`;
  throw new CellProblem(
    `${quote(text)} is ${either} with a decimal point and ${readings[","]} with a decimal comma, and ${cause}. ` +
      `Set the decimal mark (--decimal-mark . or --decimal-mark ,).`,
    ASK,
  );
}

function readWith(mark: DecimalMark, text: string): string | undefined {
  if (text.length > MAX_SPELLING) return undefined;
  // Accounting programs write -5 as (5) or 5-.
  const signed = toAscii(text).replace(/^\((.+)\)$|^(.+)-$/, "-$1$2");
  const parts = SPELLINGS[mark].exec(signed)?.groups;
  if (!parts || (parts.group && parts.exponent)) return undefined;
  return expand(`${parts.sign}${parts.whole.replace(/\D/g, "")}.${parts.fraction ?? ""}${parts.exponent ?? ""}`);
}

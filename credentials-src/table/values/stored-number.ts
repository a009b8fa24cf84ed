import { quote } from "../../core/errors.ts";
import type { NumberCell } from "../sheet.ts";
import { CellProblem, RETYPE } from "./context.ts";
import { expand } from "./digits.ts";

export function formatCodes({ style }: NumberCell): string {
  return style?.codes ?? "";
}

export function isDateOrTime(cell: NumberCell): boolean {
  return /[dmyhs]/.test(formatCodes(cell));
}

/** The digits of a number cell, with no exponent. */
export function storedNumber(cell: NumberCell): string {
  const digits = expand(cell.style ? asTyped(cell.digits) : cell.digits);
  if (digits === undefined) throw new CellProblem(`${quote(cell.digits)} is too large or too small.`);
  return digits;
}

/** Spreadsheets keep 15 digits of what is typed, and store 3.14 as 3.1400000000000001. */
function asTyped(digits: string): string {
  const number = Number(digits);
  if (Math.abs(number) < 1e15) return number.toPrecision(15);
  if (isUnrounded(digits)) return digits;
  throw new CellProblem(
    `${quote(digits)} has more than the 15 digits that a spreadsheet keeps, so its last digits may be lost. ${RETYPE}`,
  );
}

/** Whether a long integer can be neither cut to 15 digits nor the print of a double: a program wrote it in full. */
function isUnrounded(digits: string): boolean {
  if (!/^-?\d{15,40}[1-9]$/.test(digits)) return false;
  const double = Number(digits);
  const prints = [BigInt(double).toString(), expand(String(double)), expand(double.toPrecision(17))];
  return Number.isSafeInteger(double) || !prints.includes(digits);
}

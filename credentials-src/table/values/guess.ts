/** The type that a column's values suggest, by what the readers of each type accept. */
import { isAddress } from "viem";
import type { Claim } from "../../schema/schema.ts";
import { Report } from "../report.ts";
import { isEmpty, type Cell, type Sheet } from "../sheet.ts";
import type { TableOptions } from "../types.ts";
import { readBoolean } from "./boolean.ts";
import { CellProblem, type Context, type Filled } from "./context.ts";
import { readDate } from "./date.ts";
import { readNumber } from "./number.ts";
import { shownCell } from "./text.ts";

const SAMPLE_SIZE = 1000;

/** A few slips in a column of dates should show as problems later, rather than turn it into text now. */
const ENOUGH = 0.8;

export function guessType(column: Cell[], sheet: Sheet): Pick<Claim, "type" | "scale"> {
  const isFilled = (cell: Cell): cell is Filled =>
    !isEmpty(cell) && (typeof cell === "string" || cell?.kind === "number");
  const cells = column.filter(isFilled).slice(0, SAMPLE_SIZE);
  const texts = cells.map((cell) => shownCell(cell, sheet));
  const isEnough = ({ length }: unknown[]): boolean => length > 0 && length >= ENOUGH * cells.length;
  function readAll<T>(read: (cell: Filled, context: Context) => T, options: TableOptions = {}): T[] {
    const conventions = { options, dateOrders: new Map(), decimalMarks: new Map() };
    const context = { sheet, conventions, report: new Report(), line: 0 };
    return cells.flatMap((cell) => {
      try {
        return [read(cell, context)];
      } catch (error) {
        if (error instanceof CellProblem) return [];
        throw error;
      }
    });
  }

  if (isEnough(texts.filter((text) => isAddress(text, { strict: false })))) return { type: "address" };
  const readDay = (cell: Filled, context: Context): string => readDate(cell, context, "");
  if ((["dmy", "mdy"] as const).some((dateOrder) => isEnough(readAll(readDay, { dateOrder, firstYear: 2000 }))))
    return { type: "date" };

  // A leading zero or plus, or more digits than a quantity has, marks a code.
  if (texts.some((text) => /^(0\d|\+\d{6}|\d{13})/.test(text))) return { type: "text" };
  const [numbers] = ([".", ","] as const)
    .map((decimalMark) =>
      readAll((cell, context) => readNumber({ name: "", type: "decimal" }, cell, context), { decimalMark }),
    )
    .sort((a, b) => b.length - a.length);
  if (isEnough(numbers)) {
    const digits = Math.max(...numbers.map((number) => number.split(".")[1]?.length ?? 0));
    // A schema cannot change, and next year's 7.25 should fit a column that has only 7.5 today.
    return digits === 0 ? { type: "integer" } : { type: "decimal", scale: Math.min(Math.max(digits, 2), 9) };
  }

  // "F" or "NO" alone may well be a sex or a country, and "J" beside "F" a junior beside a family.
  const truths = readAll((cell) => readBoolean(shownCell(cell, sheet)));
  const letters = [...new Set(texts.map((text) => text.toLowerCase()).filter((text) => /^\p{L}$/u.test(text)))].sort();
  const isPair = new Set(truths).size === 2 && /^(?:.?|ft|jn|n[osy])$/.test(letters.join(""));
  const isPlain = isPair || texts.every((text) => text.length > 2);
  return { type: truths.length === cells.length && isEnough(truths) && isPlain ? "boolean" : "text" };
}

import { quote } from "../../core/errors.ts";
import type { Schema } from "../../schema/schema.ts";
import type { Column } from "../columns.ts";
import { cellAt, type Layout } from "../layout.ts";
import type { Report } from "../report.ts";
import type { TableOptions } from "../types.ts";
import type { Conventions, Evidence } from "./context.ts";
import { dateOrderShown, serialDate } from "./date.ts";
import { decimalMarkShown } from "./number.ts";

/** Looks through all dates and numbers for those that can be read in only one way. */
export function findConventions(schema: Schema, layout: Layout, options: TableOptions, report: Report): Conventions {
  const conventions: Conventions = { options, dateOrders: new Map(), decimalMarks: new Map() };
  const types = ["holder", ...schema.claims.map((claim) => claim.type), "date"];
  for (const [index, column] of layout.columns.entries()) {
    const isDate = types[index] === "date";
    if (!isDate && types[index] !== "integer" && types[index] !== "decimal") continue;
    if (isDate) checkHalfConverted(layout, column, report);
    for (const row of layout.rows) {
      const cell = cellAt(row, column);
      if (typeof cell !== "string" || row.fault !== undefined) continue;
      const record = <T>(evidence: Evidence<T>, way: T | undefined): Evidence<T> =>
        way === undefined || evidence.has(way) ? evidence : evidence.set(way, `${quote(cell)} in row ${row.line}`);
      const shown = isDate ? dateOrderShown(cell) : undefined;
      if (shown) {
        const { dateOrders } = conventions;
        dateOrders.set(shown.separator, record(dateOrders.get(shown.separator) ?? new Map(), shown.order));
      } else if (!isDate) {
        record(conventions.decimalMarks, decimalMarkShown(cell));
      }
    }
  }
  return conventions;
}

/**
 * A spreadsheet that expects the other date order swaps day and month wherever it can, and leaves the other dates as
 * text. The column then has text such as 25/04/2003 beside date cells that all fall on the 12th or earlier.
 */
function checkHalfConverted({ rows }: Layout, column: Column, report: Report): void {
  let hasText = false;
  const swappable: { line: number; date: string }[] = [];
  for (const row of rows) {
    const cell = cellAt(row, column);
    if (typeof cell === "string") hasText ||= dateOrderShown(cell) !== undefined;
    if (typeof cell !== "object" || cell?.kind !== "number") continue;
    const date = serialDate(cell)?.date;
    if (date === undefined) continue;
    if (date.slice(8) > "12") return;
    if (date.slice(8) !== date.slice(5, 7)) swappable.push({ line: row.line, date });
  }
  for (const { line, date } of hasText ? swappable : []) {
    const message =
      `The spreadsheet may have swapped day and month in ${date}: it left other dates in this column as text. ` +
      "Check it against the source, and write the column's text dates as 2003-04-25.";
    report.problem({ line, column: column.name, message });
  }
}

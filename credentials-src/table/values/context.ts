import type { TableProblem } from "../error.ts";
import type { Report } from "../report.ts";
import type { NumberCell, Sheet } from "../sheet.ts";
import type { TableOptions } from "../types.ts";

export type Filled = string | NumberCell;
export type DateOrder = NonNullable<TableOptions["dateOrder"]>;
export type DecimalMark = NonNullable<TableOptions["decimalMark"]>;

/** The ways of writing that a file shows, each with the first cell to show it. */
export type Evidence<T> = Map<T, string>;

/** How a file writes what could be read in two ways. Evidence of one way settles it; of none or both does not. */
export interface Conventions {
  options: TableOptions;
  /** By the separator in the date, since 25.04.2003 says nothing of 03/04/2005. */
  dateOrders: Map<string, Evidence<DateOrder>>;
  decimalMarks: Evidence<DecimalMark>;
}

/** What reading a cell takes besides the cell. */
export interface Context {
  sheet: Sheet;
  conventions: Conventions;
  report: Report;
  line: number;
}

export const RETYPE = "Format the column as text and enter the values again.";

/** Thrown for a cell that cannot be read. It is no `Error`, since a bad file would take a stack trace for each cell. */
export class CellProblem {
  readonly details: Omit<TableProblem, "line" | "column">;

  constructor(message: string, settledBy?: Pick<TableProblem, "option" | "choices">) {
    this.details = { message, ...settledBy };
  }
}

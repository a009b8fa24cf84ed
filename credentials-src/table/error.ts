import { InputError } from "../core/errors.ts";
import type { TableOptions } from "./types.ts";

export interface TableProblem {
  line?: number;
  /** `holder`, `expires`, the name of a claim, or the title of a roster's key. */
  column?: string;
  message: string;
  /** The option that settles it. */
  option?: keyof TableOptions | "key";
  /** Values of that option to choose from. */
  choices?: string[];
}

/** A table cannot be issued as it is. The message gives the first problem, and `problems` all of them. */
export class TableError extends InputError {
  override name = "TableError";

  constructor(readonly problems: TableProblem[]) {
    const count = problems.length > 1 ? `The table has ${problems.length} problems. The first: ` : "";
    super("bad-table", count + formatProblem(problems[0]));
  }
}

/** A problem as one line of text, with its row and column. */
export function formatProblem({ line, column, message }: TableProblem): string {
  if (line === undefined) return column === undefined ? message : `Column ${column}: ${message}`;
  return `Row ${line}${column === undefined ? "" : `, column ${column}`}: ${message}`;
}

/** The error for a problem that ends the reading of a file. */
export function refusal(message: string, details: Omit<TableProblem, "message"> = {}): TableError {
  return new TableError([{ ...details, message }]);
}

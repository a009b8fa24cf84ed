import type { RosterRow, Row } from "../registry/row.ts";

/** Answers to what a file may leave open. None is needed until a problem names it. */
export interface TableOptions {
  /** The encoding of a text file with no byte-order mark, such as `"windows-1250"`. */
  encoding?: string;
  /** Whether 03/04/2005 has the day or the month first. */
  dateOrder?: "dmy" | "mdy";
  /** What stands before the fraction of a number. The other mark may group thousands. */
  decimalMark?: "." | ",";
  /** The name of a workbook's sheet. */
  sheet?: string;
  /** The title of the column to read as a claim, as `holder` or as `expires`. `null` says that the file has none. */
  columns?: Record<string, string | null>;
}

/** A checked row: `holder` is a card without white space or a checksummed address, and values are canonical. */
export type TableRow = Row & {
  expires: string | null;
  /** The row's number as a spreadsheet shows it. In JSON, the line on which the row starts. */
  line: number;
};

export interface Table {
  rows: TableRow[];
  /** What was passed over or inferred, for the issuer to read before issuing. */
  notes: string[];
  /** Those of the notes that point to a likely mistake. */
  warnings: string[];
}

export interface Roster {
  /** `cells` are all of a row's own values as text, under `titles`. They are for `writeMailMerge`, and go nowhere else. */
  rows: (RosterRow & Omit<TableRow, "holder"> & { cells: string[] })[];
  notes: string[];
  warnings: string[];
  titles: string[];
  /** The title of the column that each claim, the holder and the expiry were read from. */
  columns: Record<string, string | null>;
}

/** The invitation of the row with this `line`. */
export interface RowLink {
  row: number;
  link: string;
  deadline: string;
}

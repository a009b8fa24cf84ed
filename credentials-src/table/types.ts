import type { RosterRow, Row } from "../registry/row.ts";

/** Answers to what a file may leave open. None is needed until a problem names it. */
export interface TableOptions {
  /** The encoding of a text file with no byte-order mark, such as `"windows-1250"`. */
  encoding?: string;
  /** Whether 03/04/2005 has the day or the month first. */
  dateOrder?: "dmy" | "mdy";
  /** What stands before the fraction of a number. The other mark may group thousands. */
  decimalMark?: "." | ",";
  /** The first of the hundred years that a year of two digits is in, where a column's meaning leaves that open. */
  firstYear?: number;
  /** The zone, such as `"Europe/Berlin"`, of an expiry that has a time of day and no zone. */
  timeZone?: string;
  /** The name of a workbook's sheet, or of several that make one list. */
  sheet?: string | readonly string[];
  /** The title of the column to read as a claim, as `holder` or as `expires`. `null` says that the file has none. */
  columns?: Record<string, string | null>;
}

/** A checked row: `holder` is a card without white space or a checksummed address, and values are canonical. */
export type TableRow = Row & {
  expires: string | null;
  /** The row's number as a spreadsheet shows it. In JSON, the line on which the row starts. A note says how further sheets are numbered. */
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
  /** `cells` are all of a row's own values as text, under `titles`. They are for the files of links, and go nowhere else. */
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

import { pastLimit, TABLE_LIMITS } from "./limits.ts";

/** A number that the file stores as a number, so that its point is a point. */
export interface NumberCell {
  kind: "number";
  /** As the file writes it, possibly with an exponent. */
  digits: string;
  /** Set if it comes from a workbook. */
  style?: NumberStyle;
}

export interface NumberStyle {
  format: string;
  /** The format in lower case, without its literal text, colours, conditions and locale. */
  codes: string;
  date1904: boolean;
  isStruck: boolean;
}

/** A cell with no value to be had. That matters only if its column is read. */
export interface FaultyCell {
  kind: "fault";
  message: string;
}

/** Text is trimmed. An empty cell is undefined; only JSON has `""` and `null`. */
export type Cell = string | NumberCell | FaultyCell | null | undefined;

export interface SheetRow {
  line: number;
  cells: Cell[];
  hidden?: boolean;
  /** The positions of the cells that are struck through. */
  struck?: number[];
  /** For CSV: how many cells it has as written. A long run of empty ones at its end is not in `cells`. */
  width?: number;
  /** Why the row cannot be split into cells. */
  fault?: string;
}

/** What every format is read into. It has no empty rows. */
export interface Sheet {
  format: "csv" | "workbook" | "json";
  rows: SheetRow[];
  /** For a workbook: its sheets that have a table, and which of them `rows` come from. */
  tabs?: { name: string; isRead: boolean }[];
  /** For CSV. */
  separator?: string;
  /** For CSV: the last row has no line break after it. */
  endsMidLine?: boolean;
}

export interface Header {
  /** Its index among the rows searched. */
  index: number;
  /** How many of the wanted columns it names. */
  matches: number;
}

/** Looks for a header among the rows at the top. It also decides between separators, and between a workbook's sheets. */
export type FindHeader = (rows: SheetRow[]) => Header | undefined;

/** The header is looked for in this many rows from the top, not counting empty ones. */
export const HEADER_SEARCH_ROWS = 50;

export function fault(message: string): FaultyCell {
  return { kind: "fault", message };
}

export const MERGED = fault(
  "This cell is merged with another, so it has no value of its own. Unmerge it and fill it in.",
);
export const NO_RESULT = fault("The formula has no saved result. Open the workbook and save it again.");

export function isEmpty(cell: Cell): boolean {
  return cell === undefined || cell === null || cell === "";
}

/** Whether a cell seems to hold a card, or a link to one. */
export function isCard(cell: Cell): boolean {
  return typeof cell === "string" && /(?:^|#)zkcard\d/i.test(cell);
}

/** Whether a cell seems to hold a card or an address. */
export function isHolder(cell: Cell): boolean {
  return isCard(cell) || (typeof cell === "string" && /^0x[0-9a-f]{40}$/i.test(cell));
}

const INVISIBLE_SPACE = /[\s\0\u200B\u200E\u200F\u202A-\u202C\u2060]/;

/** Text without the white space around it, including the invisible kinds that copying and padding bring along. */
export function trim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && INVISIBLE_SPACE.test(text[start])) start++;
  while (end > start && INVISIBLE_SPACE.test(text[end - 1])) end--;
  return text.slice(start, end);
}

/** Gathers rows as they are parsed, and stops the parser at the first limit passed. */
export function collectRows(source: Iterable<SheetRow>): SheetRow[] {
  const rows: SheetRow[] = [];
  let [cells, characters] = [0, 0];
  for (const row of source) {
    for (const cell of row.cells) {
      if (typeof cell !== "string") continue;
      if (cell.length > TABLE_LIMITS.valueLength) throw pastLimit("valueLength", row.line);
      characters += cell.length;
    }
    cells += row.cells.length;
    if (cells > TABLE_LIMITS.cells) throw pastLimit("cells");
    if (characters > TABLE_LIMITS.characters) throw pastLimit("characters");
    if (rows.push(row) > TABLE_LIMITS.rows + HEADER_SEARCH_ROWS) throw pastLimit("rows");
  }
  return rows;
}

/** The rows in which a header may be. It leaves the rest unparsed. */
export function topRows(source: Iterable<SheetRow>): SheetRow[] {
  const rows: SheetRow[] = [];
  for (const row of source) if (rows.push(row) === HEADER_SEARCH_ROWS) break;
  return rows;
}

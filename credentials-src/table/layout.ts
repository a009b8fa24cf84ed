import { hasUnnamedValue, headerFinder, matchColumns, noHeader, titlesOf } from "./columns.ts";
import type { Column, Columns, Wanted } from "./columns.ts";
import { refusal } from "./error.ts";
import { pastLimit, requireGrid, TABLE_LIMITS } from "./limits.ts";
import type { Report } from "./report.ts";
import { HEADER_SEARCH_ROWS, isEmpty, isHolder, type Cell, type Sheet, type SheetRow } from "./sheet.ts";
import { shownCell } from "./values/text.ts";

export interface Layout extends Columns {
  header: SheetRow;
  /** The rows that are to become credentials. Those whose cells may have slipped have a `fault`. */
  rows: SheetRow[];
}

/** Tells a sheet's header and credentials from what surrounds them. */
export function findLayout(wanted: Wanted, sheet: Sheet, report: Report): Layout {
  if (sheet.rows.length === 0) throw refusal("The file has no rows.");
  const index = headerFinder(wanted)(sheet.rows.slice(0, sheet.format === "json" ? 1 : HEADER_SEARCH_ROWS))?.index;
  if (index === undefined) throw noHeader(wanted.schema);
  const header = sheet.rows[index];
  if (header.fault) throw refusal(header.fault, { line: header.line });
  if (wanted.key !== undefined) requireGrid(titlesOf(header).length, sheet.rows.length - index - 1);
  const matched = matchColumns(wanted, sheet, index, report);
  const { columns, keys } = matched;
  report.throwIfProblems();

  for (const { line, cells } of sheet.rows.slice(0, index)) {
    if (cells.filter((cell) => !isEmpty(cell)).length > 2 && cells.some(isHolder)) {
      report.problem({ line, message: `This looks like a credential, but is above the header in row ${header.line}.` });
    } else {
      report.note("Passed over, being above the header.", line);
    }
  }

  if (sheet.rows.length - index - 1 > TABLE_LIMITS.rows) throw pastLimit("rows");
  const body = keys ? withoutRepeats(sheet, index, report) : sheet.rows.slice(index + 1);
  if (sheet.format === "csv") checkWidths(sheet, header, body, columns, report);
  const read = [...(keys ?? []), ...columns];
  const rows = body.filter((row) => {
    const isRead = row.fault !== undefined || read.some((column) => !isEmpty(cellAt(row, column)));
    if (!isRead && (sheet.format === "json" || row.cells.some(isHolder))) return true;
    if (!isRead) report.note("Passed over, having values only in ignored columns.", row.line);
    else if (hasUnnamedValue(header, row)) report.note("Values in a column with no name were ignored.", row.line);
    if (isRead && row.hidden) report.warn("Hidden or filtered out in the sheet, and read all the same.", row.line);
    if (read.some(({ position = -1 }) => row.struck?.includes(position))) {
      report.warn("Struck through in the sheet, and read all the same.", row.line);
    }
    return isRead;
  });
  if (rows.length === 0) report.problem({ message: "The table has a header but no rows." });
  return { ...matched, header, rows };
}

/** The rows below a list's header, without those that say again what an earlier row or the top of the page says. */
export function withoutRepeats(sheet: Sheet, index: number, report: Report): SheetRow[] {
  const firsts = new Map<string, number>();
  return sheet.rows.filter((row, position) => {
    const text = JSON.stringify(row.cells.flatMap((cell, at) => (isEmpty(cell) ? [] : [at, shownCell(cell, sheet)])));
    const first = row.fault === undefined ? firsts.get(text) : undefined;
    if (first === undefined) firsts.set(text, position);
    else if (first > index) report.note("Read once, being the same as an earlier row.", row.line);
    else if (position > index) report.note("Passed over, since it repeats the titles.", row.line);
    return first === undefined && position > index;
  });
}

export function cellAt(row: SheetRow, { position }: Column): Cell {
  return position === undefined ? undefined : row.cells[position];
}

/** A separator too many or too few moves values into other columns, where they may well be valid. */
function checkWidths(sheet: Sheet, header: SheetRow, body: SheetRow[], columns: Column[], report: Report): void {
  const width = header.cells.length;
  const namedWidth = header.cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
  const widthOf = (row: SheetRow): number => Math.max(row.cells.length, Math.min(row.width ?? 0, width));
  const narrowest = body.reduce((least, row) => Math.min(least, widthOf(row)), Infinity);
  const separator = sheet.separator === "\t" ? "tab" : `"${sheet.separator}"`;

  for (const row of body) {
    const [{ cells }, length] = [row, widthOf(row)];
    const refuse = (advice: string): void => {
      row.fault ??= `The header has ${width} cells and this row has ${length}. ${advice}`;
    };
    if (length > width) {
      if (length === narrowest && body.length > 1 && cells.slice(width).every(isEmpty)) {
        report.note(`Every row has an extra ${separator} at its end, which was ignored.`);
      } else {
        refuse(`Put quotes around any value with a ${separator} in it, or remove the extra ${separator}.`);
      }
    } else if (length < namedWidth) {
      if (sheet.endsMidLine && row === body.at(-1)) {
        refuse("The file may be cut short.");
      } else if (length === namedWidth - 1 && lacksOnlyExpiry(cells, columns)) {
        report.warn(`No cell for "expires" at the end, so the credential never expires.`, row.line);
      } else {
        refuse(`Add a ${separator} for each empty cell, or delete the row if it is no credential.`);
      }
    }
  }
}

/** Had another cell been left out, the row would end in its expiry: a date, "never" or nothing. */
function lacksOnlyExpiry(cells: Cell[], columns: Column[]): boolean {
  const last = cells.at(-1);
  return columns.at(-1)?.position === cells.length && typeof last === "string" && !/\d{4}|\d[-/.]|^never$/i.test(last);
}

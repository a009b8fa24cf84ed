import type { Schema } from "../schema/schema.ts";
import { headerFinder, titlesOf, toWanted } from "./columns.ts";
import { warnOfIgnoredExpiry } from "./doubts.ts";
import { readSheet } from "./formats/detect.ts";
import { findLayout, type Layout } from "./layout.ts";
import { columnsOf, findDates } from "./profile.ts";
import { Report } from "./report.ts";
import { readRows, type ReadRow } from "./rows.ts";
import type { Sheet } from "./sheet.ts";
import type { Roster, Table, TableOptions } from "./types.ts";
import { warnOfValidity } from "./validity.ts";
import { shownCell } from "./values/text.ts";

/**
 * Reads and checks a CSV, TSV, XLSX, ODS or JSON file of credentials. It returns every row or none: a `TableError` lists
 * all that is wrong or ambiguous. Show the notes to the issuer before issuing.
 *
 * @example
 * const { rows, notes } = await readTable(schema, new Uint8Array(await file.arrayBuffer()), { dateOrder: "dmy" });
 */
export async function readTable(schema: Schema, bytes: Uint8Array, options: TableOptions = {}): Promise<Table> {
  const { rows, report, layout, sheet } = read(schema, bytes, options);
  warnOfIgnoredExpiry(sheet, layout, [], report);
  return { rows: rows.map(({ row: { holder = "", ...row } }) => ({ holder, ...row })), ...report.remarks() };
}

/**
 * Reads a file as `readTable` does, as a roster: each row has a key of its own, and needs no holder.
 *
 * @param key The title of the column that tells people apart, such as a member number or an e-mail address. A key of
 * several columns is a list of titles, or one text such as `"First name + Date of birth"`.
 * @example
 * const { rows } = await readRoster(registry.schema, bytes, "E-mail", { columns: { born: "Date of birth" } });
 */
export async function readRoster(
  schema: Schema,
  bytes: Uint8Array,
  key: string | readonly string[],
  options: TableOptions = {},
): Promise<Roster> {
  const keys = [key].flat();
  const { rows, report, layout, sheet } = read(schema, bytes, options, keys.length > 0 ? keys : [""]);
  const titles = titlesOf(layout.header);
  const titleAt = (at?: number): string | null => titles.find(({ position }) => position === at)?.title ?? null;
  const noColumnFor = layout.columns.slice(1).flatMap(({ name, position }) => (position === undefined ? name : []));
  const roster = {
    rows: rows.map(({ row, key, cells }) => {
      return { key, ...row, noColumnFor, cells: titles.map(({ position }) => shownCell(cells[position], sheet)) };
    }),
    titles: titles.map(({ title }) => title),
    columns: Object.fromEntries(layout.columns.map(({ name, position }) => [name, titleAt(position)])),
  };
  const dated = findDates(columnsOf(roster));
  warnOfValidity(roster, dated, report);
  warnOfIgnoredExpiry(
    sheet,
    layout,
    dated.map(({ title }) => title),
    report,
  );
  return { ...roster, ...report.remarks() };
}

function read(
  schema: Schema,
  bytes: Uint8Array,
  options: TableOptions,
  key?: string[],
): { rows: ReadRow[]; report: Report; layout: Layout; sheet: Sheet } {
  const report = new Report();
  const wanted = toWanted(schema, options.columns, key);
  const sheet = readSheet(headerFinder(wanted), bytes, options, key !== undefined, report);
  const layout = findLayout(wanted, sheet, report);
  const rows = readRows(schema, sheet, layout, options, report);
  report.throwIfProblems();
  return { rows, report, layout, sheet };
}

import { quote } from "../errors.ts";
import type { Schema } from "../schema/schema.ts";
import { refusal } from "./error.ts";
import { readSheet } from "./formats/detect.ts";
import { findLayout } from "./layout.ts";
import { pastLimit, TABLE_LIMITS } from "./limits.ts";
import { Report } from "./report.ts";
import { readRows } from "./rows.ts";
import type { Table, TableOptions } from "./types.ts";

/**
 * Reads and checks a CSV, TSV, XLSX or JSON file of credentials. It returns every row or none: a `TableError` lists
 * all that is wrong or ambiguous. Show the notes to the issuer before issuing.
 *
 * @example
 * const { rows, notes } = await readTable(schema, new Uint8Array(await file.arrayBuffer()), { dateOrder: "dmy" });
 */
export async function readTable(schema: Schema, bytes: Uint8Array, options: TableOptions = {}): Promise<Table> {
  if (bytes.length > TABLE_LIMITS.fileBytes) throw pastLimit("fileBytes");
  requireChoice(options, "dateOrder", "date order", ["dmy", "mdy"]);
  requireChoice(options, "decimalMark", "decimal mark", [".", ","]);

  const report = new Report();
  const sheet = readSheet(schema, bytes, options, report);
  const rows = readRows(schema, sheet, findLayout(schema, sheet, report), options, report);
  report.throwIfProblems();
  return { rows, notes: report.notes() };
}

function requireChoice(options: TableOptions, option: keyof TableOptions, noun: string, choices: string[]): void {
  const value = options[option];
  if (value === undefined || choices.includes(value)) return;
  throw refusal(`The ${noun} must be ${choices.map(quote).join(" or ")}, not ${quote(value)}.`, { option, choices });
}

import { stringToBytes, type Address } from "viem";
import { InputError, quote } from "../errors.ts";
import { looksLikeCard, parseCard } from "../identity/card.ts";
import { MAX_ROW_TEXT_BYTES } from "../registry/row.ts";
import type { Claim, Schema } from "../schema/schema.ts";
import { formatExpiry, parseExpiry } from "../schema/time.ts";
import { parseAddress, parseClaims, parseValue, type Value } from "../schema/value.ts";
import { foldTitle, type Column } from "./columns.ts";
import { cellAt, type Layout } from "./layout.ts";
import type { Report } from "./report.ts";
import { isEmpty, type Sheet, type SheetRow } from "./sheet.ts";
import type { TableOptions, TableRow } from "./types.ts";
import { readBoolean } from "./values/boolean.ts";
import { CellProblem, type Context, type Filled } from "./values/context.ts";
import { findConventions } from "./values/conventions.ts";
import { readDate, readExpiry } from "./values/date.ts";
import { readNumber } from "./values/number.ts";
import { readText } from "./values/text.ts";

const SPREADSHEET_ERROR =
  /^#(?:N\/A|NV|NAME\?|(?:DIV\/0|NULL|NUM|REF|VALUE|SPILL|CALC|ERROR|WERT|BEZUG|VALEUR)!|#{4,})$/;

/** Checks every cell of every row, and returns the rows that have no problem. */
export function readRows(
  schema: Schema,
  sheet: Sheet,
  layout: Layout,
  options: TableOptions,
  report: Report,
): TableRow[] {
  const conventions = findConventions(schema, layout, options, report);
  const rows: TableRow[] = [];
  const seen = new Set<string>();
  for (const given of layout.rows) {
    const context: Context = { sheet, conventions, report, line: given.line };
    const fault = given.fault ?? findStrayRow(given, layout.columns);
    if (fault !== undefined) report.problem({ line: given.line, message: fault });
    const row = fault === undefined ? readRow(schema, layout.columns, given, context) : undefined;
    if (!row) continue;
    const content = JSON.stringify([row.holder, Object.values(row.claims), row.expires]);
    if (seen.has(content)) report.note("The same as an earlier row.", row.line);
    seen.add(content);
    rows.push(row);
  }
  return rows;
}

/** Names a row that is plainly no credential, in one problem rather than one for each cell. */
function findStrayRow(row: SheetRow, [holder]: Column[]): string | undefined {
  if (foldTitle(cellAt(row, holder)) === "holder") return "This row repeats the header. Delete it.";
  const first = row.cells.find((cell) => !isEmpty(cell));
  const isTotal = /^(?:(?:grand|sub)?totals?|summe?|gesamt):?$/.test(foldTitle(first));
  return isTotal && (isEmpty(cellAt(row, holder)) || cellAt(row, holder) === first)
    ? "This looks like a row of totals. Delete it."
    : undefined;
}

function readRow(schema: Schema, columns: Column[], row: SheetRow, context: Context): TableRow | undefined {
  const { line, report } = context;
  let isSound = true;
  function check<T>(column: Column, read: (cell: Filled | undefined) => T): T | undefined {
    try {
      return read(filledCell(row, column, context.sheet));
    } catch (error) {
      if (!(error instanceof CellProblem || error instanceof InputError)) throw error;
      const details = error instanceof CellProblem ? error.details : { message: withoutLabel(error, column.name) };
      report.problem({ line, column: column.name, ...details });
      isSound = false;
      return undefined;
    }
  }

  const holder = check(columns[0], readHolder);
  const values = schema.claims.map((claim, position) => {
    const value = check(columns[position + 1], (cell) => readClaim(claim, cell, holder?.address, context));
    return [claim.name, value] as const;
  });
  const expires = check(columns[columns.length - 1], (cell) =>
    cell ? formatExpiry(parseExpiry(readExpiry(cell, context))) : null,
  );
  const textBytes = values.reduce(
    (sum, [, value], position) =>
      sum + (schema.claims[position].type === "text" && value ? stringToBytes(String(value)).length : 0),
    0,
  );
  if (textBytes > MAX_ROW_TEXT_BYTES) {
    report.problem({ line, message: `This row has ${textBytes} bytes of text. The limit is ${MAX_ROW_TEXT_BYTES}.` });
  } else if (isSound && holder) {
    const claims = parseClaims(schema, Object.fromEntries(values), holder.address);
    return { holder: holder.text, claims, expires: expires ?? null, line };
  }
  return undefined;
}

function filledCell(row: SheetRow, column: Column, sheet: Sheet): Filled | undefined {
  const cell = cellAt(row, column);
  if (cell === undefined && sheet.format === "json") {
    // In JSON every row has its own header, and so its own typos.
    const twin = column.lookalikes.find(({ position }) => row.cells[position] !== undefined);
    const advice = `rename it to "${column.name}". If not, add "${column.name}": null.`;
    if (twin) throw new CellProblem(`It is missing. If ${quote(twin.title)} is meant, ${advice}`);
  }
  if (cell === undefined || cell === null) return undefined;
  if (typeof cell !== "string" && cell.kind === "fault") throw new CellProblem(cell.message);
  if (typeof cell === "string" && sheet.format !== "json" && SPREADSHEET_ERROR.test(cell)) {
    throw new CellProblem(`${quote(cell)} is a spreadsheet's error, not a value.`);
  }
  return cell;
}

function readHolder(cell: Filled | undefined): { text: string; address: Address } {
  if (!cell) throw new CellProblem("It is empty. Every row needs a card or an address.");
  const text = written(cell);
  if (looksLikeCard(text)) return { text: text.replace(/[\s\u200B\u00AD]/g, ""), address: parseCard(text).address };
  if (!/^0x/i.test(text)) throw new CellProblem(`${quote(text)} is neither a card (zkcard1.…) nor an address (0x…).`);
  const address = parseAddress(text, "holder");
  return { text: address, address };
}

function readClaim(claim: Claim, cell: Filled | undefined, holder: Address | undefined, context: Context): Value {
  if (cell === undefined || (cell === "" && claim.type !== "text")) {
    if (claim.optional || claim.fromHolder) return null;
    throw new CellProblem("It is empty, and this claim is required.");
  }
  const value = parseValue(claim, respell(claim, cell, context));
  if (claim.fromHolder && holder !== undefined && value !== holder) {
    throw new CellProblem(`${quote(value)} is not the holder's address, ${holder}.`);
  }
  return value;
}

/** A cell in the one spelling that `parseValue` takes for its type. */
function respell(claim: Claim, cell: Filled, context: Context): string | boolean {
  switch (claim.type) {
    case "text":
      return readText(cell, context);
    case "integer":
    case "decimal":
      return readNumber(claim, cell, context);
    case "date":
      return readDate(cell, context);
    case "boolean":
      return readBoolean(written(cell));
    case "address":
      return written(cell);
  }
}

function written(cell: Filled): string {
  return typeof cell === "string" ? cell : cell.digits;
}

function withoutLabel({ message }: Error, label: string): string {
  return message.startsWith(`${label}: `) ? message.slice(label.length + 2) : message;
}

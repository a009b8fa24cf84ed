import { stringToBytes, type Address } from "viem";
import { InputError, listSome, quote } from "../core/errors.ts";
import { cardIn, looksLikeCard, parseCard } from "../identity/card.ts";
import { findKeyProblems, KEY_JOINER, MAX_ROW_TEXT_BYTES, withoutZeros } from "../registry/row.ts";
import { doubtAbout } from "../schema/doubt.ts";
import type { Claim, Schema } from "../schema/schema.ts";
import { parseExpiry } from "../schema/time.ts";
import { parseAddress, parseClaims, parseValue, type Value } from "../schema/value.ts";
import type { Column } from "./columns.ts";
import { warnOfSharedHolders } from "./doubts.ts";
import { cellAt, type Layout } from "./layout.ts";
import type { Report } from "./report.ts";
import { isEmpty, type Cell, type Sheet, type SheetRow } from "./sheet.ts";
import { foldTitle, isBirthTitle } from "./titles.ts";
import type { TableOptions, TableRow } from "./types.ts";
import { readBoolean } from "./values/boolean.ts";
import { CellProblem, type Context, type Filled } from "./values/context.ts";
import { findConventions } from "./values/conventions.ts";
import { readDate, readExpiry } from "./values/date.ts";
import { readNumber } from "./values/number.ts";
import { readText } from "./values/text.ts";

const SPREADSHEET_ERROR =
  /^#(?:N\/A|NV|NAME\?|(?:DIV\/0|NULL|NUM|REF|VALUE|SPILL|CALC|ERROR|WERT|BEZUG|VALEUR)!|#{4,})$/;

export interface ReadRow {
  row: Omit<TableRow, "holder"> & { holder?: string };
  /** Empty unless the file is read as a roster. */
  key: string;
  cells: Cell[];
  /** That of its holder. */
  address?: Address;
}

const STATUSES = ["valid", "revoked", "expired"] as const;

/** Checks every cell of every row, and returns the rows that have no problem. */
export function readRows(
  schema: Schema,
  sheet: Sheet,
  layout: Layout,
  options: TableOptions,
  report: Report,
): ReadRow[] {
  const conventions = findConventions(schema, layout, options, report);
  const rows: ReadRow[] = [];
  const seen = new Set<string>();
  const byHolder = new Map<Address, number[]>();
  for (const given of layout.rows) {
    const context: Context = { sheet, conventions, report, line: given.line };
    const fault = given.fault ?? findStrayRow(schema, given, layout);
    if (fault !== undefined) report.problem({ line: given.line, message: fault });
    const read = fault === undefined ? readRow(schema, layout, given, context) : undefined;
    if (!read) continue;
    const { holder, claims, expires, status, line } = read.row;
    const content = JSON.stringify([read.key, holder, Object.values(claims), expires]);
    if (status === "revoked") report.note("Marked as revoked, and so not issued.", line);
    else if (seen.has(content)) report.note("The same as an earlier row.", line);
    else {
      seen.add(content);
      if (read.address)
        byHolder
          .set(read.address, byHolder.get(read.address) ?? [])
          .get(read.address)
          ?.push(line);
    }
    rows.push(read);
  }
  warnOfSharedHolders(byHolder, report);
  const keyed = layout.keys?.length ? rows.map(({ key, row }) => ({ key, ...row })) : [];
  const column = layout.keys?.map(({ name }) => name).join(KEY_JOINER);
  for (const { row: line, message } of findKeyProblems(keyed)) report.problem({ line, column, message });
  return rows;
}

/** Names a row that is plainly no credential, in one problem rather than one for each cell. */
function findStrayRow({ claims }: Schema, row: SheetRow, { columns, keys = [], header }: Layout): string | undefined {
  const [key = columns[0]] = keys;
  const isRepeat = key.position !== undefined && foldTitle(cellAt(row, key)) === foldTitle(cellAt(header, key));
  if (isRepeat) return "This row repeats the header. Delete it.";
  const [first, holder] = [row.cells.find((cell) => !isEmpty(cell)), cellAt(row, columns[0])];
  const isTotal = /^(?:(?:grand|sub)?totals?|summe?|gesamt):?$/.test(foldTitle(first));
  if (isTotal && (isEmpty(holder) || holder === first)) return "This looks like a row of totals. Delete it.";

  const required = columns.filter((_, i) => claims[i - 1] && !claims[i - 1].optional && !claims[i - 1].fromHolder);
  const empty = required.filter((column) => isEmpty(cellAt(row, column)));
  if (!isEmpty(cellAt(row, key)) || !isEmpty(holder) || empty.length === 0 || 2 * empty.length < required.length)
    return undefined;
  const names = listSome([key, ...empty].map(({ name }) => name));
  return `This row seems to be no person: it has nothing for ${names}. Delete it, or fill it in.`;
}

function readRow(schema: Schema, layout: Layout, row: SheetRow, context: Context): ReadRow | undefined {
  const { columns } = layout;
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

  const needsHolder = !layout.keys || schema.claims.some(({ fromHolder }) => fromHolder);
  const holder = check(columns[0], (cell) => (cell || needsHolder ? readHolder(cell, layout) : undefined));
  const status = STATUSES.find((word) => layout.status && foldTitle(cellAt(row, layout.status)) === word);
  const values = schema.claims.map((claim, position) => {
    const column = columns[position + 1];
    const title = isBirthTitle(claim.name) ? claim.name : String(cellAt(layout.header, column));
    const value = check(column, (cell) => readClaim(claim, title, cell, holder?.address, context));
    return [claim.name, value] as const;
  });
  const expires = check(columns[columns.length - 1], (cell) => {
    const expiry = cell ? readExpiry(cell, context) : null;
    parseExpiry(expiry);
    return expiry;
  });
  const { keys = [] } = layout;
  const parts = keys.map((column) => {
    // A card changes with its keys, and its address does not.
    if (column.position === columns[0].position) return holder?.address ?? "";
    // Beside other columns, a date is the same key however a file writes it.
    const claim = keys.length > 1 ? columns.findIndex(({ position }) => position === column.position) - 1 : -1;
    return String((values[claim] ? values[claim][1] : check(column, (cell) => cell && readText(cell, context))) ?? "");
  });
  const key = parts.length > 1 && parts.some(Boolean) ? parts.map(withoutZeros).join(KEY_JOINER) : (parts[0] ?? "");
  const textBytes = values.reduce(
    (sum, [, value], position) =>
      sum + (schema.claims[position].type === "text" && value ? stringToBytes(String(value)).length : 0),
    0,
  );
  if (textBytes > MAX_ROW_TEXT_BYTES) {
    report.problem({ line, message: `This row has ${textBytes} bytes of text. The limit is ${MAX_ROW_TEXT_BYTES}.` });
  } else if (isSound) {
    const claims = parseClaims(schema, Object.fromEntries(values), holder?.address);
    const read = {
      ...(holder && { holder: holder.text }),
      claims,
      expires: expires ?? null,
      ...(status && { status }),
      line,
    };
    return { row: read, key, cells: row.cells, address: holder?.address };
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

function readHolder(cell: Filled | undefined, { keys }: Layout): { text: string; address: Address } {
  if (!cell && keys)
    throw new CellProblem("It is empty. A claim holds the holder's own address, so every row needs a card.");
  if (!cell)
    throw new CellProblem(
      "It is empty. Every row needs a card or an address, unless the file is read with a key column.",
    );
  const text = written(cell);
  if (looksLikeCard(text)) return { text: cardIn(text), address: parseCard(text).address };
  if (!/^0x/i.test(text)) throw new CellProblem(`${quote(text)} is neither a card (zkcard1.…) nor an address (0x…).`);
  const address = parseAddress(text, "holder");
  return { text: address, address };
}

function readClaim(
  claim: Claim,
  title: string,
  cell: Filled | undefined,
  holder: Address | undefined,
  context: Context,
): Value {
  if (cell === undefined || (cell === "" && claim.type !== "text")) {
    if (claim.optional || claim.fromHolder) return null;
    throw new CellProblem("It is empty, and this claim is required.");
  }
  const value = parseValue(claim, respell(claim, title, cell, context));
  if (claim.fromHolder && holder !== undefined && value !== holder) {
    throw new CellProblem(`${quote(value)} is not the holder's address, ${holder}.`);
  }
  const doubt = doubtAbout(claim, value);
  if (doubt) context.report.warn(doubt, context.line);
  return value;
}

/** A cell in the one spelling that `parseValue` takes for its type. */
function respell(claim: Claim, title: string, cell: Filled, context: Context): string | boolean {
  switch (claim.type) {
    case "text":
      return readText(cell, context);
    case "integer":
    case "decimal":
      return readNumber(claim, cell, context);
    case "date":
      return readDate(cell, context, title);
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

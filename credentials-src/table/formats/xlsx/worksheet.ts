import { quote } from "../../../core/errors.ts";
import { pastLimit, TABLE_LIMITS } from "../../limits.ts";
import { collectRows, fault, MERGED, NO_RESULT, type Cell, type NumberStyle, type SheetRow } from "../../sheet.ts";
import { finishString, isStrike, isStringPiece } from "./strings.ts";
import { isTrue, streamXml, type Attributes } from "../xml.ts";
import { numberCell } from "../workbook.ts";
import { damaged, type Zip } from "../zip.ts";

/** What the sheets of a workbook share. */
export interface Shared {
  zip: Zip;
  strings: string[];
  struckStrings: Set<number>;
  /** By the index that a cell names. The first is the default. */
  styles: NumberStyle[];
}

interface OpenCell {
  attributes: Attributes;
  value?: string;
  hasFormula?: boolean;
  isStruck?: boolean;
}

/** All rows of a sheet. */
export function readWorksheet(shared: Shared, path: string): SheetRow[] {
  const merges: string[] = [];
  const rows = collectRows(streamRows(shared, path, merges));
  markMerged(rows, merges);
  return rows;
}

/** Yields the rows that are not empty, and adds the ranges of merged cells to `merges` after the last. */
export function* streamRows(shared: Shared, path: string, merges: string[] = []): Generator<SheetRow> {
  const ready: SheetRow[] = [];
  let row: SheetRow = { line: 0, cells: [] };
  let column = -1;
  let cell: OpenCell | undefined;

  const pieces = streamXml(shared.zip, path, {
    open(name, attributes, parent) {
      if (name === "row" && parent === "sheetData") {
        const line = Number(attributes.r ?? row.line + 1);
        if (!Number.isSafeInteger(line) || line <= row.line) throw damaged();
        [row, column] = [{ line, cells: [], hidden: isTrue(attributes.hidden) }, -1];
      } else if (name === "c" && parent === "row") {
        const place = attributes.r === undefined ? { column: column + 1, line: row.line } : parsePlace(attributes.r);
        if (place.column <= column || place.line !== row.line) throw damaged();
        [cell, column] = [{ attributes }, place.column];
      } else if (cell && name === "f") {
        cell.hasFormula = true;
      } else if (cell && isStrike(name, attributes)) {
        cell.isStruck = true;
      } else if (cell && (name === "v" || name === "is")) {
        cell.value = "";
      } else if (name === "mergeCell" && merges.push(attributes.ref ?? "") > TABLE_LIMITS.rows) {
        throw pastLimit("cells");
      }
    },
    text(text, open) {
      if (cell && (open.at(-1) === "v" || isStringPiece(open))) cell.value = (cell.value ?? "") + text;
    },
    close(name, parent) {
      if (name === "row" && parent === "sheetData" && row.cells.length > 0) ready.push(row);
      if (name !== "c" || !cell) return;
      const [value, struck] = [readCell(shared, cell), isStruck(shared, cell)];
      cell = undefined;
      if (value === undefined || value === "") return;
      if (column >= TABLE_LIMITS.columns) throw pastLimit("columns", row.line);
      row.cells[column] = value;
      if (struck) (row.struck ??= []).push(column);
    },
  });
  while (!pieces.next().done) yield* ready.splice(0);
}

function isStruck(
  { styles, struckStrings }: Shared,
  { attributes: { s = "0", t }, value, isStruck }: OpenCell,
): boolean {
  return Boolean(isStruck || styles[Number(s)]?.isStruck || (t === "s" && struckStrings.has(Number(value))));
}

function readCell({ strings, styles }: Shared, { attributes, value, hasFormula }: OpenCell): Cell {
  const type = attributes.t ?? "n";
  if (value === undefined || (value === "" && type !== "str" && type !== "inlineStr")) {
    return hasFormula ? NO_RESULT : undefined;
  }
  switch (type) {
    case "s":
      if (strings[Number(value)] === undefined) throw damaged();
      return strings[Number(value)];
    case "str":
    case "inlineStr":
      return finishString(value);
    case "d":
      return finishString(value).replace(/T00:00:00(?:\.0+)?Z?$|Z$/, "");
    case "b":
      if (!/^(?:0|1|true|false)$/.test(value)) throw damaged();
      return isTrue(value) ? "TRUE" : "FALSE";
    case "e":
      return fault(`${quote(value)} is a spreadsheet's error, not a value.`);
    case "n":
      return numberCell(value, styles[Number(attributes.s)] ?? styles[0]);
    default:
      throw damaged();
  }
}

function parsePlace(reference: string): { column: number; line: number } {
  const match = /^([A-Z]{1,3})(\d{1,9})$/.exec(reference);
  if (!match) throw damaged();
  const column = [...match[1]].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
  return { column, line: Number(match[2]) };
}

/** A merged range seems to give its value to every row, but only its first cell has it. */
function markMerged(rows: SheetRow[], merges: string[]): void {
  const byLine = new Map(rows.map((row) => [row.line, row]));
  const lastLine = rows.at(-1)?.line ?? 0;
  const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  let work = 0;
  for (const range of merges) {
    const [first, last = first] = range.split(":").map(parsePlace);
    const lastColumn = Math.min(last.column, width - 1);
    const isBlank = byLine.get(first.line)?.cells[first.column] === undefined;
    for (let line = first.line; line <= Math.min(last.line, lastLine); line++) {
      work += Math.max(lastColumn, 0) + 1;
      if (work > TABLE_LIMITS.cells) throw pastLimit("cells");
      const cells = byLine.get(line)?.cells;
      for (let column = first.column + (line === first.line ? 1 : 0); cells && column <= lastColumn; column++) {
        if (!isBlank || cells[column] !== undefined) cells[column] = MERGED;
      }
    }
  }
}

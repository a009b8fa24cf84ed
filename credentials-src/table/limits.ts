import { refusal, type TableError } from "./error.ts";

/** `readTable` refuses a file as soon as it is seen to pass one of these. */
export const TABLE_LIMITS = Object.freeze({
  fileBytes: 64 * 2 ** 20,
  /** The parts of a workbook that are read, once unzipped. */
  unzippedBytes: 256 * 2 ** 20,
  rows: 200_000,
  /** As many as a spreadsheet can have. Those that are ignored cost only their cells. */
  columns: 16_384,
  /** Cells in all rows, counting the empty ones before a row's last value. */
  cells: 10_000_000,
  /** Characters in any one cell. Claims have lower limits of their own. */
  valueLength: 32_767,
  /** Characters in all cells. A workbook can repeat a text far more often than it stores it. */
  characters: 2 ** 26,
  /** Checking stops after this many problems. */
  problems: 100_000,
});

const UNITS = {
  fileBytes: "MiB",
  unzippedBytes: "MiB when unzipped",
  rows: "rows",
  columns: "columns",
  cells: "cells",
  valueLength: "characters in one cell",
  characters: "characters in all cells",
};

/** For readings that go through every column of every row, however few of the cells are filled. */
export function requireGrid(columns: number, rows: number): void {
  if (columns * rows > TABLE_LIMITS.cells) throw pastLimit("cells");
}

export function pastLimit(limit: keyof typeof UNITS, line?: number): TableError {
  const amount = TABLE_LIMITS[limit] / (limit.endsWith("Bytes") ? 2 ** 20 : 1);
  const advice = limit === "columns" || limit === "valueLength" ? "Remove what is not needed" : "Split it";
  const message = `The file is past the limit of ${amount.toLocaleString("en")} ${UNITS[limit]}. ${advice}.`;
  return refusal(message, line === undefined ? {} : { line });
}

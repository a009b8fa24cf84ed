/** Warnings about rows that can be read, but are probably not what the issuer means. */
import type { Address } from "viem";
import { quote } from "../core/errors.ts";
import { titlesOf } from "./columns.ts";
import { cellAt, type Layout } from "./layout.ts";
import { listNames, type Report } from "./report.ts";
import { isEmpty, type Cell, type Sheet } from "./sheet.ts";
import { isLinkDeadline, mayBeExpiry } from "./titles.ts";
import { shownCell } from "./values/text.ts";

/** More holders than this share one warning. */
const LISTED_HOLDERS = 8;
const SAMPLED_ROWS = 200;

/** @param lines By holder, the rows that differ from one another. */
export function warnOfSharedHolders(lines: Map<Address, number[]>, report: Report): void {
  const shared = [...lines].filter(([, { length }]) => length > 1);
  for (const [position, [address, rows]] of shared.entries()) {
    const subject =
      position < LISTED_HOLDERS
        ? `These have the same holder, ${address},`
        : "Each of these shares its holder with another row too,";
    for (const line of rows) report.warn(`${subject} who can then present each of them.`, line);
  }
}

/**
 * Titles are in any language, so where no row has an expiry, each column of dates to come is named.
 *
 * @param dated The titles of further columns to name.
 */
export function warnOfIgnoredExpiry(
  sheet: Sheet,
  { columns, header, rows }: Layout,
  dated: string[],
  report: Report,
): void {
  const expires = columns[columns.length - 1];
  if (expires.isWaived || rows.some((row) => !isEmpty(cellAt(row, expires)))) return;
  const sample = rows.slice(0, SAMPLED_ROWS);
  const suspects = titlesOf(header).filter(({ position, title }) => {
    const cells =
      position === expires.position || isLinkDeadline(title) ? [] : sample.map((row) => row.cells[position]);
    return cells.some((cell) => (mayBeExpiry(title) ? !isEmpty(cell) : isDateToCome(cell, sheet)));
  });
  for (const { title } of suspects.slice(0, 3)) {
    report.warn(
      `These credentials never expire, though the column ${quote(title)} may say when they should. If it does, read it as "expires".`,
    );
  }
  if (suspects.length > 0 || dated.length === 0) return;
  report.warn(
    `These credentials never expire, though the list has dates: ${listNames(dated)}. Read a column as "expires", or say that there is none.`,
  );
}

/** Only the year is looked at, since the order of day and month is open. */
function isDateToCome(cell: Cell, sheet: Sheet): boolean {
  const text = isEmpty(cell) ? "" : shownCell(cell, sheet);
  const match =
    /^(\d{4})(?:[-/.年년] ?\d\d?\b|(?=[01]\d[0-3]\d$))|^(?:\d\d?|\p{L}{3,9}\.?)[-/. ](?:[\p{L}\d,.]{1,10}[-/. ]+)?(\d{4})\b/u.exec(
      text,
    );
  const years = match ? Number(match[1] ?? match[2]) - new Date().getUTCFullYear() : -1;
  return years >= 0 && years <= 100 && (years > 0 || !(Date.parse(text) < Date.now()));
}

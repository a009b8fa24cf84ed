import { pastLimit, TABLE_LIMITS } from "../limits.ts";
import { collectRows, isHolder, topRows, trim } from "../sheet.ts";
import type { Cell, FindHeader, Sheet, SheetRow } from "../sheet.ts";

const SEPARATORS = [",", ";", "\t", "|"];
/** Counting empty ones, of which a spreadsheet may save a million. */
const MAX_LINES = 2 ** 21;
/** A spreadsheet may also end each row with thousands of empty cells. */
const KEPT_EMPTY_CELLS = 500;

/** Reads separated values. The separator is the one that makes the best header. */
export function readCsv(findHeader: FindHeader, file: string): Sheet {
  // Excel obeys this line, and does not count it as a row.
  const declared = /^"?sep=([,;\t|])"?[,;\t|]*(?:\r\n?|\n)/i.exec(file);
  // Programs from the days of DOS end a file with Ctrl-Z.
  const text = file.slice(declared?.[0].length, file.endsWith("\x1A") ? -1 : undefined);
  const matches = SEPARATORS.map((separator) => findHeader(topRows(splitRows(text, separator, true)))?.matches ?? 0);
  const separator = declared?.[1] ?? SEPARATORS[matches.indexOf(Math.max(...matches))];
  const endsMidLine = !/[\r\n]/.test(text.slice(-1));
  return { format: "csv", rows: collectRows(splitRows(text, separator, false)), separator, endsMidLine };
}

/**
 * Splits as RFC 4180 says, and also takes any mix of line ends, spaces around quotes, and quotes within a bare value.
 * A trial with a separator that may be wrong ends quietly at a row that is too wide.
 */
function* splitRows(text: string, separator: string, isTrial: boolean): Generator<SheetRow> {
  const readBare = (from: number): string => {
    let end = from;
    while (end < text.length && text[end] !== separator && text[end] !== "\n" && text[end] !== "\r") end++;
    return text.slice(from, end);
  };

  for (let at = 0, line = 1; at < text.length; line++) {
    if (line > MAX_LINES) throw pastLimit("rows");
    const cells: Cell[] = [];
    let fault: string | undefined;
    let [hasValue, width] = [false, 0];
    do {
      let start = at;
      while (text[start] === " ") start++;
      let value: string;
      if (text[start] === '"') {
        const close = findClosingQuote(text, start + 1);
        value = text.slice(start + 1, close).replaceAll('""', '"');
        const rest = readBare(close + 1);
        at = close + 1 + rest.length;
        if (close === text.length) {
          [value, fault] = ["", "A quote opens here and never closes. The file may be cut short."];
        } else if (trim(rest) !== "") {
          fault ??= `Text follows a closing quote. Put quotes around the whole value, and double each one inside it.`;
        } else if (value.length <= TABLE_LIMITS.valueLength && swallowsRow(value, separator)) {
          fault ??= "A value in quotes runs on into the next row. Look for a stray quote.";
        }
      } else {
        value = readBare(start);
        at = start + value.length;
      }
      value = value === '=""' ? "" : trim(value);
      hasValue ||= value !== "";
      if (value !== "" && width >= TABLE_LIMITS.columns) {
        if (isTrial) return;
        throw pastLimit("columns", line);
      }
      if (value !== "" || width < KEPT_EMPTY_CELLS) cells[width] = value || undefined;
      width++;
    } while (text[at++] === separator);
    if (text[at - 1] === "\r" && text[at] === "\n") at++;
    if (hasValue || fault) yield { line, cells, width, fault };
  }
}

/** The position of the first quote that is not doubled, or the end of the text. */
function findClosingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at < 0 ? text.length : at;
}

function swallowsRow(value: string, separator: string): boolean {
  const lines = value.split(/[\r\n]/);
  return (
    lines.length > 1 && lines.some((line) => line.includes(separator) && line.split(separator).map(trim).some(isHolder))
  );
}

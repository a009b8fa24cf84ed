import { quote } from "../../core/errors.ts";
import { dateAt } from "../../schema/time.ts";
import { refusal } from "../error.ts";
import { pastLimit, TABLE_LIMITS } from "../limits.ts";
import type { Report } from "../report.ts";
import type { FindHeader, Sheet } from "../sheet.ts";
import type { TableOptions } from "../types.ts";
import { readCsv } from "./csv.ts";
import { decodeText } from "./encoding.ts";
import { readJsonSheet } from "./json.ts";
import { isOpenDocument, openOds } from "./ods/document.ts";
import { readWorkbook } from "./workbook.ts";
import { openXlsx } from "./xlsx/workbook.ts";
import { Zip } from "./zip.ts";

const SAVE_AS = "Save the table as .xlsx or as CSV in UTF-8.";
const OTHER_FORMATS: [start: string, description: string][] = [
  ["\xD0\xCF\x11\xE0", "an old Excel workbook (.xls), or a workbook with a password"],
  ["%PDF-", "a PDF"],
  ["{\\rtf", "a rich text document"],
  ["\x1F\x8B", "compressed with gzip"],
  ["\x89PNG", "a picture"],
  ["\xFF\xD8\xFF", "a picture"],
  ["SQLite format", "an SQLite database"],
];

/**
 * Finds a file's format from its content, and reads its cells.
 *
 * @param isList It is a list of people, which may go on over several sheets.
 */
export function readSheet(
  findHeader: FindHeader,
  bytes: Uint8Array,
  options: TableOptions,
  isList: boolean,
  report: Report,
): Sheet {
  if (bytes.length > TABLE_LIMITS.fileBytes) throw pastLimit("fileBytes");
  requireChoice(options, "dateOrder", "date order", ["dmy", "mdy"]);
  requireChoice(options, "decimalMark", "decimal mark", [".", ","]);
  const { firstYear = 1900, timeZone } = options;
  if (!Number.isInteger(firstYear) || firstYear < 1800 || firstYear > 2100) {
    throw refusal(`The first year must be from 1800 to 2100, not ${quote(firstYear)}.`, { option: "firstYear" });
  }
  dateAt(0, timeZone);

  const start = String.fromCharCode(...bytes.subarray(0, 16));
  if (start.startsWith("PK\x03\x04") || start.startsWith("PK\x05\x06")) {
    const zip = new Zip(bytes);
    const workbook = isOpenDocument(zip) ? openOds(zip) : openXlsx(zip);
    return readWorkbook(workbook, findHeader, { names: [options.sheet ?? []].flat(), isList }, report);
  }
  const other = OTHER_FORMATS.find(([magic]) => start.startsWith(magic));
  if (other) throw refusal(`The file is ${other[1]}, which cannot be read. ${SAVE_AS}`);

  const text = withoutFence(decodeText(bytes, options.encoding, report));
  const head = text.trimStart().slice(0, 1000);
  if (head === "") throw refusal("The file is empty.");
  if (/^<(?:[?!]|html|table|meta|workbook)/i.test(head)) {
    throw refusal(`The file is HTML or XML, which cannot be read. ${SAVE_AS}`);
  }
  if (options.sheet !== undefined) report.note("The file is no workbook, so the sheet's name was ignored.");
  const isJson = /^(?:\/[/*].*[\r\n]\s*)*(?:\{\s*(?:["'}/]|\w+:|$)|\[\s*(?:[[\]{"/]|null|$))/.test(head);
  return isJson ? readJsonSheet(text, report) : readCsv(findHeader, text);
}

/** Text copied from a chat or a README comes with its code fence. The lines keep their numbers. */
function withoutFence(text: string): string {
  const opening = /^```\w*(?=[\r\n])/.exec(text);
  return opening && text.trimEnd().endsWith("\n```") ? text.trimEnd().slice(opening[0].length, -3) : text;
}

function requireChoice(
  options: TableOptions,
  option: "dateOrder" | "decimalMark",
  noun: string,
  choices: string[],
): void {
  const value = options[option];
  if (value === undefined || choices.includes(value)) return;
  throw refusal(`The ${noun} must be ${choices.map(quote).join(" or ")}, not ${quote(value)}.`, { option, choices });
}

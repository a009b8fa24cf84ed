import { quote } from "../../../core/errors.ts";
import { dateToDays, DAY } from "../../../schema/time.ts";
import { fault, NO_RESULT, trim, type Cell, type NumberStyle } from "../../sheet.ts";
import { numberCell } from "../workbook.ts";
import { isTrue, type Attributes } from "../xml.ts";

const styleOf = (format: string, codes = format): NumberStyle => ({ format, codes, date1904: false, isStruck: false });
const [GENERAL, DATE, TIME, PERCENTAGE] = [
  styleOf("General", ""),
  ...["yyyy-mm-dd", "h:mm", "0%"].map((one) => styleOf(one)),
];

/** Day 0 of an .xlsx workbook's calendar, counted from 1970. */
const FIRST_SERIAL = -25_569;

/**
 * An OpenDocument cell, in the form that its twin in an .xlsx workbook has, so that the same checks apply.
 *
 * @param text What the cell shows.
 */
export function readCell(attributes: Attributes, text: string): Cell {
  const [shown, value = ""] = [trim(text), attributes["office:value"]];
  if (attributes["calcext:value-type"] === "error")
    return fault(`${quote(shown)} is a spreadsheet's error, not a value.`);
  switch (attributes["office:value-type"]) {
    case "float":
    case "currency": {
      // In place of the number's format, one that shows the same.
      const literal = `"${shown.replaceAll('"', "")}"`;
      const isPlain = shown === "" || shown.replace(",", ".") === value;
      return numberCell(value, isPlain ? GENERAL : styleOf(`${literal};${literal}`, "0"));
    }
    case "percentage":
      return numberCell(value, PERCENTAGE);
    case "time":
      return numberCell("0", TIME);
    case "date":
      return dateCell(attributes["office:date-value"] ?? "");
    case "boolean":
      return isTrue(attributes["office:boolean-value"]) ? "TRUE" : "FALSE";
    case undefined:
      return shown || (attributes["table:formula"] === undefined || text !== "" ? undefined : NO_RESULT);
    default:
      return trim(attributes["office:string-value"] ?? shown) || undefined;
  }
}

function dateCell(moment: string): Cell {
  const days = dateToDays(moment.slice(0, 10));
  const seconds = moment.length > 10 ? Date.parse(`1970-01-01${moment.slice(10)}Z`) / 1000 : 0;
  // Unlike a count of days, a date written out is plain before March 1900 too, and with a zone.
  if (days === undefined || days - FIRST_SERIAL < 61 || Number.isNaN(seconds)) return moment;
  return numberCell(String(days - FIRST_SERIAL + seconds / DAY), seconds === 0 ? DATE : styleOf("yyyy-mm-dd hh:mm:ss"));
}

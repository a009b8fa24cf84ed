import { quote } from "../../core/errors.ts";
import { dateToDays, DAY, daysToDate, formatTime, fromClock, HOUR } from "../../schema/time.ts";
import { Report } from "../report.ts";
import type { NumberCell } from "../sheet.ts";
import { withCentury } from "./century.ts";
import { CellProblem, type Context, type DateOrder, type Filled } from "./context.ts";
import { MAX_SPELLING, toAscii } from "./digits.ts";
import { monthNumber } from "./months.ts";
import { formatCodes } from "./stored-number.ts";

/** A day, and the time of day and offset from UTC in seconds where they are written. */
interface Moment {
  date: string;
  time?: number;
  offset?: number;
}

type Reading = Pick<Context, "conventions" | "report">;

const ASK = { option: "dateOrder", choices: ["dmy", "mdy"] } satisfies Partial<CellProblem["details"]>;
const ORDER_NAMES = { dmy: "day first", mdy: "month first" };

const TIME =
  /(?:T|,? )(?<hour>\d\d?):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d)(?:[.,]\d+)?)? ?(?<half>[ap]m)? ?(?<zone>Z|UTC|GMT|(?<sign>[+-])(?<hours>[01]\d)(?::?(?<minutes>[0-5]\d))?)?$/i;
const YEAR_LAST = /^(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4})\.?$/;
const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?`;
const DAY_PART = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|er)?`;
const MONTH_NAME = String.raw`(?<month>\p{L}+)`;
const GAP = String.raw`(?: de | of |[-/., ]{0,2})`;
const UNAMBIGUOUS = [
  /^(?<year>\d{4})([-/. ]) ?(?<month>\d\d?)\2 ?(?<day>\d\d?)\.?$/,
  // Read with the year last, these digits would give a year before 1300.
  /^(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)$/,
  /^(?<year>\d{4}) ?[年년] ?(?<month>\d\d?) ?[月월] ?(?<day>\d\d?) ?[日일]$/,
  new RegExp(String.raw`^${WEEKDAY}${DAY_PART}${GAP}${MONTH_NAME}${GAP}(?<year>\d{4})$`, "iu"),
  new RegExp(String.raw`^${WEEKDAY}${MONTH_NAME}${GAP}${DAY_PART}[-/., ]{1,2}(?<year>\d{4})$`, "iu"),
  new RegExp(String.raw`^(?<year>\d{4})${GAP}${MONTH_NAME}${GAP}${DAY_PART}$`, "iu"),
];

/**
 * A cell as `YYYY-MM-DD`.
 *
 * @param title What the date is called, which may settle its century.
 */
export function readDate(cell: Filled, context: Context, title: string): string {
  const { date, time } = readMoment(cell, context, title);
  if (!time) return date;
  // 2003-04-24T22:00:00Z is how a program in Berlin writes the 25th.
  throw new CellProblem(
    `${describe(cell, date)} has a time of day, so the day may depend on the zone. Give only the date.`,
  );
}

/** A cell as a date or a UTC time, or null for "never". */
export function readExpiry(cell: Filled, context: Context): string | null {
  if (typeof cell === "string" && cell.toLowerCase() === "never") return null;
  const { date, time = 0, offset } = readMoment(cell, context, "expires");
  const { report, line, conventions } = context;
  const clock = Date.parse(date) / 1000 + time;
  if (offset !== undefined) {
    const advice =
      "The expiry is at midnight, as its day begins, so that day is lost. To include it, give only the date.";
    if (time === 0) report.warn(advice, line);
    return formatTime(clock - offset);
  }
  if (time === 0 || time >= DAY - 60) return date;
  const { timeZone } = conventions.options;
  if (timeZone === undefined) {
    throw new CellProblem(
      `${describe(cell, date)} has a time of day but no time zone. Give only the date, or a time such as 2035-09-30T18:00:00Z.`,
      { option: "timeZone" },
    );
  }
  report.note(`An expiry's time of day was read as that of ${quote(timeZone)}.`);
  return formatTime(fromClock(clock, timeZone));
}

/** The day that a text is, near enough to tell what its column is for. It asks nothing and refuses nothing. */
export function roughDate(text: string, title: string): string | undefined {
  const firstYear = new Date().getUTCFullYear() - 79;
  for (const dateOrder of text.length >= 6 && /\p{N}{2}/u.test(text) ? (["dmy", "mdy"] as const) : []) {
    const conventions = { options: { dateOrder, firstYear }, dateOrders: new Map(), decimalMarks: new Map() };
    try {
      return readMoment(text, { conventions, report: new Report() }, title).date;
    } catch (error) {
      if (!(error instanceof CellProblem)) throw error;
    }
  }
  return undefined;
}

/** The order that a date with its year last shows, if it can be read in only one. */
export function dateOrderShown(text: string): { separator: string; order: DateOrder } | undefined {
  const both = text.length <= MAX_SPELLING ? readBothWays(withCentury(toAscii(text).replace(TIME, ""))) : undefined;
  if (!both || (both.dmy === undefined) === (both.mdy === undefined)) return undefined;
  return { separator: both.separator, order: both.dmy === undefined ? "mdy" : "dmy" };
}

/** The moment in a workbook's number cell that is formatted with a day or a year, if it is a real one. */
export function serialDate(cell: NumberCell): Moment | undefined {
  if (!cell.style || !/[dy]/.test(formatCodes(cell))) return undefined;
  const seconds = Math.round(Number(cell.digits) * DAY);
  const serial = Math.floor(seconds / DAY);
  // Programs disagree by a day before March 1900, since Excel counts a 29 February in that year.
  if (serial < (cell.style.date1904 ? 1 : 61)) return undefined;
  const days = serial - (cell.style.date1904 ? 24_107 : 25_569);
  return days <= Date.UTC(9999, 11, 31) / 1000 / DAY ? { date: daysToDate(days), time: seconds % DAY } : undefined;
}

function readMoment(cell: Filled, context: Reading, title: string): Moment {
  if (typeof cell !== "string" && /[dy]/.test(formatCodes(cell))) {
    const moment = serialDate(cell);
    if (moment) return moment;
    throw new CellProblem("This date is outside what spreadsheets agree on. Write it as text, such as 1899-12-31.");
  }
  const written = typeof cell === "string" ? cell : cell.digits;
  const text = written.length <= MAX_SPELLING ? toAscii(written).normalize("NFC") : "";
  const clock = TIME.exec(text);
  const date = readDay(withCentury(text.slice(0, clock?.index), { ...context, title }), written, context);
  if (!clock?.groups) return { date };

  const { hour, minute, second = 0, half, zone, sign, hours = 0, minutes = 0 } = clock.groups;
  if (Number(hour) > (half ? 12 : 23)) throw new CellProblem(`${quote(written)} has a time that does not exist.`);
  const hour24 = half ? (Number(hour) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hour);
  const offset = (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * 60);
  return { date, time: hour24 * HOUR + Number(minute) * 60 + Number(second), ...(zone && { offset }) };
}

function readDay(text: string, written: string, context: Reading): string {
  const both = readBothWays(text);
  if (both) return chooseOrder(both, written, context);
  for (const pattern of UNAMBIGUOUS) {
    const parts = pattern.exec(text)?.groups;
    const month = parts && (/\d/.test(parts.month) ? parts.month : monthNumber(parts.month));
    if (!parts || !month) continue;
    const date = toDate(parts.year, String(month), parts.day);
    if (date === undefined) throw noSuchDay(written);
    return date;
  }
  let cause = "is not a date";
  if (/^\d+([.,]\d+)?$/.test(text)) cause = "is a number, perhaps a spreadsheet's count of days, and not a date";
  if (/^\d\d?[-/. ](\d\d?|\p{L}+)[-/. ]\d\d$/u.test(text))
    cause = "has a year of two digits, which may be the first or the last";
  throw new CellProblem(`${quote(written)} ${cause}. Write it as 2003-04-25.`);
}

type BothWays = { separator: string } & Record<DateOrder, string | undefined>;

function readBothWays(text: string): BothWays | undefined {
  const match = YEAR_LAST.exec(text);
  if (!match) return undefined;
  const [, first, separator, second, year] = match;
  return { separator, dmy: toDate(year, second, first), mdy: toDate(year, first, second) };
}

function chooseOrder(both: BothWays, written: string, { conventions, report }: Reading): string {
  const either = both.dmy ?? both.mdy;
  if (either === undefined) throw noSuchDay(written);
  const given = conventions.options.dateOrder;
  if (given) {
    const date = both[given];
    if (date !== undefined) return date;
    throw new CellProblem(`${quote(written)} is not a date with the ${ORDER_NAMES[given]} (--date-order).`, ASK);
  }
  if (both.dmy === both.mdy) return either;

  const evidence = [...(conventions.dateOrders.get(both.separator) ?? [])];
  if (evidence.length === 1) {
    const [order, example] = evidence[0];
    report.note(`Dates were read with the ${ORDER_NAMES[order]}, as ${example} shows.`);
    return both[order] ?? either;
  }
  if (both.dmy === undefined || both.mdy === undefined) return either;
  const cause =
    evidence.length === 0 ? "no other date tells which" : `the file has both ${evidence[0][1]} and ${evidence[1][1]}`;
  throw new CellProblem(
    `${quote(written)} is ${both.dmy} with the day first and ${both.mdy} with the month first, and ${cause}. ` +
      "Set the date order (--date-order dmy or --date-order mdy).",
    ASK,
  );
}

function toDate(year: string, month: string, day: string): string | undefined {
  const date = `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  return dateToDays(date) === undefined ? undefined : date;
}

function noSuchDay(written: string): CellProblem {
  return new CellProblem(`${quote(written)} is not a day in the calendar.`);
}

function describe(cell: Filled, date: string): string {
  return typeof cell === "string" ? quote(cell) : `The cell with ${date}`;
}

import { InputError, quote } from "../core/errors.ts";

export const HOUR = 3600;
export const DAY = 86_400;

/** The largest time that the circuit takes: the expiry of a credential, or deadline of a request, that has none. */
export const NEVER = 2 ** 40 - 1;

/** Days since 1970-01-01 of a `YYYY-MM-DD` date in the years 1 to 9999, or undefined if there is no such day. */
export function dateToDays(date: string): number | undefined {
  if (!/^\d{4}-\d\d-\d\d$/.test(date) || date.startsWith("0000")) return undefined;
  const days = Date.parse(`${date}T00:00:00Z`) / 1000 / DAY;
  return Number.isInteger(days) && daysToDate(days) === date ? days : undefined;
}

export function daysToDate(days: number): string {
  return formatTime(days * DAY).slice(0, -10);
}

/** Seconds since 1970 of a `YYYY-MM-DDTHH:MM:SSZ` time, or undefined if there is no such time. */
export function timeToSeconds(time: string): number | undefined {
  if (!/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/.test(time)) return undefined;
  const seconds = Date.parse(time) / 1000;
  return seconds >= 0 && formatTime(seconds) === time ? seconds : undefined;
}

export function formatTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace(".000", "");
}

/** The last second at which a credential holds. One that expires on a date holds until that day ends in UTC. */
export function parseExpiry(expires: string | null | undefined): number {
  if (expires === null || expires === undefined) return NEVER;
  const days = dateToDays(expires);
  const seconds = days === undefined ? timeToSeconds(expires) : (days + 1) * DAY;
  if (seconds !== undefined && seconds > 0) return seconds;
  throw new InputError(
    "bad-value",
    `expires: ${quote(expires)} is not a date from 1970 on, such as 2035-09-30, or a time such as 2035-09-30T18:00:00Z.`,
  );
}

export function formatExpiry(seconds: number): string | null {
  if (seconds === NEVER) return null;
  return seconds % DAY === 0 ? daysToDate(seconds / DAY - 1) : formatTime(seconds);
}

/** The `YYYY-MM-DD` date of a time in seconds, in a time zone or else in this device's. */
export function dateAt(time: number, timeZone?: string): string {
  try {
    const format = new Intl.DateTimeFormat("en", { year: "numeric", month: "2-digit", day: "2-digit", timeZone });
    const parts = Object.fromEntries(format.formatToParts(time * 1000).map(({ type, value }) => [type, value]));
    return `${parts.year}-${parts.month}-${parts.day}`;
  } catch {
    throw new InputError("bad-value", `${quote(timeZone)} is not a time zone such as Europe/Berlin or UTC.`);
  }
}

/** The latest date of birth of someone who is `years` old on a date. */
export function yearsBefore(today: string, years: number): string {
  const date = String(Number(today.slice(0, 4)) - years).padStart(4, "0") + today.slice(4);
  // In a year with no 29 February, those born on 1 March are still a day short.
  return dateToDays(date) === undefined ? date.replace(/02-29$/, "02-28") : date;
}

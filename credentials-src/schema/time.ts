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

/** The last second at which a credential holds. One that expires on a date holds until that day ends in the zone. */
export function parseExpiry(expires: string | null | undefined, timeZone?: string): number {
  if (expires === null || expires === undefined) return NEVER;
  const days = dateToDays(expires);
  // West of Greenwich, the last day of 9999 ends in a year that cannot be written.
  const zone = expires === "9999-12-31" ? undefined : timeZone;
  const seconds = days === undefined ? timeToSeconds(expires) : fromClock((days + 1) * DAY, zone);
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

/**
 * Whether a stored expiry is what `expires` says. A date fits its day's end in any zone, so that a list which is run
 * again from another place changes nothing. Zones span 26 hours, so a midnight in this zone stands for its own day only.
 */
export function isSameExpiry(stored: number, expires: string | null | undefined, timeZone?: string): boolean {
  if (stored === parseExpiry(expires, timeZone)) return true;
  if (!expires || dateToDays(expires) === undefined) return false;
  const offset = parseExpiry(expires) - stored;
  if (offset < -12 * HOUR || offset > 14 * HOUR || offset % (HOUR / 4) !== 0) return false;
  return (stored + offsetAt(stored, timeZone ?? "UTC")) % DAY !== 0;
}

/** An expiry as its last day, if it is the end of one in a time zone or else in this device's. Otherwise as it is. */
export function asLastDay(expires: string, timeZone?: string): string {
  const time = timeToSeconds(expires);
  if (time === undefined) return expires;
  const day = dateAt(time - 1, timeZone);
  return day === dateAt(time, timeZone) ? expires : day;
}

/** The `YYYY-MM-DD` date of a time in seconds, in a time zone or else in this device's. */
export function dateAt(time: number, timeZone?: string): string {
  return daysToDate(Math.floor((time + offsetAt(time, timeZone)) / DAY));
}

/** The time at which a zone's clocks show `clock`, which counts seconds as if it were UTC. */
export function fromClock(clock: number, timeZone: string | undefined): number {
  if (timeZone === undefined) return clock;
  const [before, after] = [clock - DAY, clock + DAY].map((time) => offsetAt(time, timeZone));
  // Where the clocks skip this reading, it stands for the moment at which they would have shown it.
  return clock - (offsetAt(clock - after, timeZone) === after ? after : before);
}

/** The zone in which a registry's days end, for a person at this device. */
export function timeZoneOf({ profile }: { profile: { timeZone?: string } }): string {
  return profile.timeZone ?? deviceTimeZone();
}

export function deviceTimeZone(): string {
  return new Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC";
}

/** Making a format takes far longer than using it. */
const offsetFormats = new Map<string | undefined, Intl.DateTimeFormat>();

/** By how many seconds a zone's clocks are ahead of UTC. */
function offsetAt(time: number, timeZone: string | undefined): number {
  let format = offsetFormats.get(timeZone);
  try {
    format ??= new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  } catch {
    throw new InputError("bad-value", `${quote(timeZone)} is not a time zone such as Europe/Berlin or UTC.`);
  }
  // The device's own zone changes as it travels.
  if (timeZone !== undefined) offsetFormats.set(timeZone, format);
  const [, sign, hours = 0, minutes = 0] = /GMT([+−-])(\d\d):(\d\d)/.exec(format.format(time * 1000)) ?? [];
  return (sign === "+" ? 1 : -1) * (Number(hours) * HOUR + Number(minutes) * 60);
}

/** The latest date of birth of someone who is `years` old on a date. */
export function yearsBefore(today: string, years: number): string {
  const date = String(Number(today.slice(0, 4)) - years).padStart(4, "0") + today.slice(4);
  // In a year with no 29 February, those born on 1 March are still a day short.
  return dateToDays(date) === undefined ? date.replace(/02-29$/, "02-28") : date;
}

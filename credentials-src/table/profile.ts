/** What a list's columns are for, as far as their values show it. */
import { foldKey } from "../registry/row.ts";
import { findNames, type TextColumn } from "../schema/names.ts";
import { dateAt } from "../schema/time.ts";
import { isBirthTitle, isLeavingTitle, isLinkDeadline } from "./titles.ts";
import type { Roster } from "./types.ts";
import { roughDate } from "./values/date.ts";

export const MAIL_ADDRESS = /^[^\s@]+@[^\s@.]+\.[^\s@]+$/;

/** So many values tell what a column is. */
const SAMPLE_SIZE = 100;

export type DateColumn<Column = TextColumn> = Column & { dates: (string | undefined)[] };

export function columnsOf({ titles, rows }: Pick<Roster, "titles" | "rows">): TextColumn[] {
  return titles.map((title, position) => ({ title, texts: rows.map(({ cells }) => cells[position]) }));
}

/** Whether a column has values, and at least this share of them pass a test. */
export function mostly({ texts }: TextColumn, test: RegExp | ((text: string) => unknown), share = 0.5): boolean {
  const sample = texts.filter(Boolean).slice(0, SAMPLE_SIZE);
  const passing = sample.filter((text) => (test instanceof RegExp ? test.test(text.slice(0, 300)) : test(text)));
  return sample.length > 0 && passing.length >= share * sample.length;
}

export function hasMailAddresses(column: TextColumn): boolean {
  return mostly(column, MAIL_ADDRESS);
}

/** The column that is a roster's whole key, if one is. */
export function keyColumn({ rows }: Roster, columns: TextColumn[]): TextColumn | undefined {
  return columns.find(({ texts }) => rows.every(({ key }, i) => foldKey(key) === foldKey(texts[i])));
}

/** The columns of people's names, given name first, with any that stands between them for a "van" or a "de". */
export function nameColumns<Column extends TextColumn>(columns: Column[]): Column[] {
  const names = findNames(columns);
  const [first, last] = names.map((column) => columns.indexOf(column));
  const between = Math.abs(first - last) === 2 ? columns[(first + last) / 2] : undefined;
  return between && mostly(between, /^[\p{Ll}'’ ]{1,8}$/u, 1) ? [names[0], between, names[1]] : names;
}

/** Each row's name, or none at all if no column has them. */
export function namesIn(columns: TextColumn[]): string[] {
  const names = nameColumns(columns);
  return names[0]?.texts.map((_, row) => names.flatMap(({ texts }) => texts[row] || []).join(" ")) ?? [];
}

export function findDates<Column extends TextColumn>(columns: Column[]): DateColumn<Column>[] {
  return columns.flatMap((column) => {
    const { title, texts } = column;
    const isDated = !isLinkDeadline(title) && mostly(column, (text) => roughDate(text, title), 0.8);
    return isDated ? { ...column, dates: texts.map((text) => roughDate(text, title)) } : [];
  });
}

/** Some of its dates are to come, and most are no older than a lapsed membership. */
export function isToCome({ title, dates }: DateColumn): boolean {
  const today = dateAt(Date.now() / 1000);
  const sorted = dates.filter((date) => date !== undefined).sort();
  const isRecent = Number(today.slice(0, 4)) - Number(sorted[sorted.length >> 1].slice(0, 4)) <= 5;
  return !isBirthTitle(title) && isRecent && sorted.some((date) => date >= today);
}

/** Few people have such a date, it is past, and nothing else in their row happened after it. */
export function saysWhoLeft(column: DateColumn, all: DateColumn[]): boolean {
  const { title, dates } = column;
  if (isLeavingTitle(title)) return true;
  const others = all.filter((other) => other !== column && !isToCome(other));
  const filled = dates.filter(Boolean).length;
  if (isBirthTitle(title) || isToCome(column) || 2 * filled + Number(others.length === 0) > dates.length) return false;
  return dates.every((date, row) => !date || others.every((other) => (other.dates[row] ?? "") <= date));
}

import { quote } from "../core/errors.ts";
import { foldName, type Claim, type Schema } from "../schema/schema.ts";
import type { Claims } from "../schema/value.ts";
import { titled } from "./columns.ts";
import { refusal } from "./error.ts";
import { guard, guardFormula, mark } from "./guard.ts";
import { columnsOf, hasMailAddresses, keyColumn, nameColumns } from "./profile.ts";
import { listNames } from "./report.ts";
import type { Roster, RowLink } from "./types.ts";

export interface IssuedRow {
  index: number;
  holder: string;
  claims: Claims;
  expires: string | null;
  status: string;
}

/** An empty CSV table for a schema. Save it as UTF-8. */
export function writeTemplate(schema: Schema): string {
  const names = schema.claims.filter((claim) => !claim.fromHolder).map((claim) => claim.name);
  return writeCsv([["holder", ...names, "expires"]]);
}

/** A CSV list of issued credentials in which no value can run as a formula, or hide a character. Save it as UTF-8. */
export function writeIssued(schema: Schema, rows: readonly IssuedRow[]): string {
  const names = schema.claims.map((claim) => claim.name);
  // No claim's name has brackets.
  const own = (name: string): string => (names.map(foldName).includes(name) ? `${name} (registry)` : name);
  return writeCsv([
    [own("index"), "holder", ...names, "expires", own("status")],
    ...rows.map((row) => [
      String(row.index),
      guard(row.holder),
      ...schema.claims.map((claim) => writeValue(claim, row.claims)),
      guard(row.expires ?? ""),
      guard(row.status),
    ]),
  ]);
}

/**
 * The rows that have a link, as a CSV file for a mail merge. Save it as UTF-8. It has what a letter needs: a key of one
 * column, the name and the e-mail addresses.
 *
 * @param options `columns` has the titles of further columns to include.
 */
export function writeMailMerge(
  roster: Roster,
  links: readonly RowLink[],
  options: { columns?: readonly string[] } = {},
): string {
  const added = ["Link valid until", "Link"];
  const all = columnsOf(roster);
  const asked = (options.columns ?? []).flatMap((title) => {
    const found = titled(all, title);
    if (found.length > 0) return found;
    throw refusal(`The list has no column ${quote(title)}. It has ${listNames(roster.titles)}.`);
  });
  const wanted = new Set([keyColumn(roster, all), ...nameColumns(all), ...all.filter(hasMailAddresses), ...asked]);
  // The roster may itself be an earlier mail merge, whose links are out of date.
  const isEarlier = added.every((title, i) => roster.titles.at(i - added.length) === title);
  const columns = all.slice(0, isEarlier ? -added.length : undefined).filter((column) => wanted.has(column));
  const unique = (title: string): string =>
    columns.some((column) => foldName(column.title) === foldName(title)) ? `Invitation ${title}` : title;
  const positions = new Map(roster.rows.map(({ line }, position) => [line, position]));
  return writeCsv([
    [...columns.map(({ title }) => guardFormula(title)), ...added.map(unique)],
    ...links.map(({ row, link, deadline }) => [
      ...columns.map(({ texts }) => guardFormula(texts[positions.get(row) ?? -1] ?? "")),
      deadline.slice(0, 10),
      link,
    ]),
  ]);
}

function writeValue(claim: Claim, claims: Claims): string {
  const text = String((Object.hasOwn(claims, claim.name) ? claims[claim.name] : null) ?? "");
  return claim.type !== "text" && /^-[\d.]{1,11}$/.test(text) ? text : guard(mark(text));
}

/** Excel takes a file for UTF-8 only if it starts with a byte-order mark. */
function writeCsv(rows: string[][]): string {
  const field = (text: string): string => (/[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return `\uFEFF${rows.map((row) => `${row.map(field).join(",")}\r\n`).join("")}`;
}

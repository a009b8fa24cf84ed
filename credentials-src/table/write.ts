import { foldName, type Claim, type Schema } from "../schema/schema.ts";
import type { Claims } from "../schema/value.ts";
import { guard, guardFormula, mark } from "./guard.ts";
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

/** The rows that have a link, with all their own columns, as a CSV file for a mail merge. Save it as UTF-8. */
export function writeMailMerge({ titles, rows }: Roster, links: readonly RowLink[]): string {
  const added = ["Link valid until", "Link"];
  // The roster may itself be an earlier mail merge, whose links are out of date.
  const isEarlier = added.every((title, i) => titles.at(i - added.length) === title);
  const own = (cells: string[]): string[] => cells.slice(0, isEarlier ? -added.length : undefined).map(guardFormula);
  const unique = (title: string): string =>
    own(titles).map(foldName).includes(foldName(title)) ? `Invitation ${title}` : title;
  const byLine = new Map(rows.map(({ line, cells }) => [line, cells]));
  return writeCsv([
    [...own(titles), ...added.map(unique)],
    ...links.map(({ row, link, deadline }) => [...own(byLine.get(row) ?? []), deadline.slice(0, 10), link]),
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

import { foldName, type Claim, type Schema } from "../schema/schema.ts";
import type { Claims } from "../schema/value.ts";
import { guard } from "./guard.ts";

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

/** A CSV list of issued credentials in which no value can run as a formula. Save it as UTF-8. */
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

function writeValue(claim: Claim, claims: Claims): string {
  const text = String((Object.hasOwn(claims, claim.name) ? claims[claim.name] : null) ?? "");
  return claim.type !== "text" && /^-[\d.]{1,11}$/.test(text) ? text : guard(text);
}

/** Excel takes a file for UTF-8 only if it starts with a byte-order mark. */
function writeCsv(rows: string[][]): string {
  const field = (text: string): string => (/[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return `\uFEFF${rows.map((row) => `${row.map(field).join(",")}\r\n`).join("")}`;
}

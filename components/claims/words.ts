/** Claims, values and conditions in everyday words. */
import type { Operator } from "../../credentials-src/request/index.ts";
import { asLastDay, dateAt, dateToDays } from "../../credentials-src/schema/index.ts";
import type { Claim, ClaimType, Schema, Value } from "../../credentials-src/schema/index.ts";
import { visible } from "../../credentials-src/core/index.ts";
import { longDate, longTime } from "../ui/text.ts";

export const TYPE_NAMES: Record<ClaimType, string> = {
  text: "Text",
  integer: "Whole number",
  decimal: "Decimal number",
  date: "Date",
  boolean: "Yes or no",
  address: "Ethereum address",
};

const OPERATORS: Record<Operator, string> = {
  "=": "is",
  "!=": "is not",
  "<": "is less than",
  "<=": "is at most",
  ">": "is more than",
  ">=": "is at least",
  between: "is between",
  in: "is one of",
  "not in": "is none of",
};

const DATE_OPERATORS: Partial<Record<Operator, string>> = {
  "<": "is before",
  "<=": "is on or before",
  ">": "is after",
  ">=": "is on or after",
};

export function operatorWords(type: ClaimType, operator: Operator): string {
  return (type === "date" && DATE_OPERATORS[operator]) || OPERATORS[operator];
}

/** `fullName` and `full_name` read "Full name". A schema has no two names that differ only so. */
export function claimLabel(name: string): string {
  const words = name
    .replace(/(?<=\p{Ll})\p{Lu}(?=\p{Ll})/gu, (capital) => ` ${capital.toLowerCase()}`)
    .replaceAll("_", " ")
    .replace(/\bid\b/g, "ID");
  return visible(words.replace(/^./u, (first) => first.toUpperCase()));
}

export function claimNamed({ claims }: Pick<Schema, "claims">, name: string): Claim {
  return claims.find((claim) => claim.name === name.normalize("NFC")) ?? { name, type: "text" };
}

export function valueWords({ type }: Claim, value: Value): string {
  if (value === null) return "not given";
  if (typeof value === "boolean") return value ? "Yes" : "No";
  // A request is shown before its values are checked.
  return type === "date" && dateToDays(value) !== undefined ? longDate(value) : value;
}

export function expiryWords(expires: string | null): string {
  if (expires === null) return "Never";
  const shown = asLastDay(expires);
  return shown.includes("T") ? longTime(shown) : longDate(shown);
}

/** The whole years that have passed since a date, by this device's date. */
export function yearsSince(date: string): number {
  const today = dateAt(Date.now() / 1000);
  return Number(today.slice(0, 4)) - Number(date.slice(0, 4)) - (today.slice(5) < date.slice(5) ? 1 : 0);
}

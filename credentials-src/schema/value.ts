import { formatUnits, getAddress, isAddress, stringToBytes, type Address } from "viem";
import { InputError, listSome, quote } from "../core/errors.ts";
import { hashToField } from "../core/field.ts";
import { claimPosition, foldName, type Claim, type Schema } from "./schema.ts";
import { dateToDays, daysToDate } from "./time.ts";

/** Booleans are booleans, an absent claim is null, and everything else is a string in its canonical form. */
export type Value = string | boolean | null;

/** Values by the name of their claim. */
export type Claims = Record<string, Value>;

export const MAX_TEXT_BYTES = 4096;

export const NUMBER_LIMIT = 2n ** 63n;

/** Encoded numbers run from 1 to 2^64 in their natural order, which leaves 0 for an absent claim. */
export const NUMBER_RANGE = { low: 1n, high: 2n * NUMBER_LIMIT } as const;

/**
 * Checks a value against its claim's type and returns its canonical form.
 * It takes one spelling per type; the table reader knows the others.
 */
export function parseValue(claim: Claim, input: unknown): Value {
  if (input === null || input === undefined) {
    if (claim.optional) return null;
    throw new InputError("missing-value", `${claim.name} is required.`);
  }
  const refuse = (cause: string): Error => new InputError("bad-value", `${claim.name}: ${quote(input)} ${cause}.`);
  switch (claim.type) {
    case "text": {
      if (typeof input !== "string" || /\p{Cs}/u.test(input)) throw refuse("is not text");
      const text = input.length > 4 * MAX_TEXT_BYTES ? input : input.normalize("NFC");
      if (stringToBytes(text).length > MAX_TEXT_BYTES) throw refuse(`is longer than ${MAX_TEXT_BYTES} bytes`);
      if (claim.values && !claim.values.includes(text)) throw refuse(notListed(claim.values, text));
      return text;
    }
    case "integer":
    case "decimal":
      return fromNumber(claim, parseNumber(claim, input, refuse));
    case "date":
      if (typeof input === "string" && dateToDays(input) !== undefined) return input;
      throw refuse("is not a date such as 2003-04-25");
    case "boolean":
      if (input === true || input === "true") return true;
      if (input === false || input === "false") return false;
      throw refuse("is not true or false");
    case "address":
      return parseAddress(input, claim.name);
  }
}

/** As `parseValue`, for a value that was issued. Nothing on chain holds an issuer to a claim's list of values. */
export function parseIssuedValue(claim: Claim, input: unknown): Value {
  return parseValue(claim.values ? { ...claim, values: undefined } : claim, input);
}

/** Checks a credential's claims against its schema. The result has every claim, in the schema's order. */
export function parseClaims(schema: Schema, input: Record<string, unknown>, holder: Address | undefined): Claims {
  const given = new Map(Object.entries(input).map(([name, value]) => [claimPosition(schema, name), value]));
  return Object.fromEntries(
    schema.claims.map((claim, position) => {
      if (claim.fromHolder && holder === undefined) {
        throw new InputError("no-card", `${claim.name} is the holder's own address, so this row needs a card.`);
      }
      const value = parseValue(claim, given.get(position) ?? (claim.fromHolder ? holder : null));
      if (claim.fromHolder && value !== holder) {
        throw new InputError("bad-value", `${claim.name}: ${quote(value)} is not the holder's address, ${holder}.`);
      }
      return [claim.name, value];
    }),
  );
}

/** An address with its checksum. Mixed case has to be the right checksum already, since it guards against typos. */
export function parseAddress(input: unknown, label: string): Address {
  if (typeof input !== "string" || !isAddress(input, { strict: false })) {
    throw new InputError("bad-address", `${label}: ${quote(input)} is not an address: 0x and 40 hexadecimal digits.`);
  }
  const address = getAddress(input);
  if (address !== input && /[a-f]/.test(input) && /[A-F]/.test(input)) {
    throw new InputError("bad-address", `${label}: ${quote(input)} has a wrong checksum. Look for a typo.`);
  }
  return address;
}

/** A claim's value. Claims that were read before the schema grew lack the later ones. */
export function valueIn(claims: Claims, { name }: Claim): Value {
  return Object.hasOwn(claims, name) ? claims[name] : null;
}

/** The field element that stands for a canonical value in a leaf, a condition and a public signal. */
export function encodeValue(claim: Claim, value: Value): bigint {
  if (value === null) return 0n;
  if (claim.type === "text") return hashToField(stringToBytes(String(value))) + 1n;
  if (claim.type === "address") return BigInt(value) + 1n;
  return toNumber(claim, value) + NUMBER_LIMIT + 1n;
}

/** A canonical integer, decimal, date or boolean as a count of units, of 10^-scale, of days or of truth. */
export function toNumber(claim: Claim, value: string | boolean): bigint {
  if (typeof value === "boolean") return BigInt(value);
  return claim.type === "date" ? BigInt(dateToDays(value) ?? Number.NaN) : BigInt(value.replace(".", ""));
}

export function fromNumber(claim: Claim, number: bigint): string | boolean {
  if (claim.type === "boolean") return number !== 0n;
  if (claim.type === "date") return daysToDate(Number(number));
  const scale = claim.scale ?? 0;
  const [whole, fraction = ""] = formatUnits(number, scale).split(".");
  return scale === 0 ? whole : `${whole}.${fraction.padEnd(scale, "0")}`;
}

function notListed(values: string[], text: string): string {
  const twin = values.find((value) => foldName(value) === foldName(text));
  if (twin !== undefined) return `is not among this claim's values. Write it as ${quote(twin)}`;
  return `is not among this claim's values: ${listSome(values.map(quote))}`;
}

function parseNumber(claim: Claim, input: unknown, refuse: (cause: string) => Error): bigint {
  const scale = claim.scale ?? 0;
  // A double keeps 15 digits for sure. With more, it may not be the number that was written.
  if (typeof input === "number" && !Number.isSafeInteger(input) && Number(input.toPrecision(15)) !== input) {
    throw refuse("has too many digits for a JSON number; write it as a string");
  }
  const isNumeric = ["string", "number", "bigint"].includes(typeof input);
  const match = isNumeric ? /^([+-]?\d{1,64})(?:\.(\d{1,64}))?$/.exec(String(input)) : null;
  if (!match) throw refuse(scale === 0 ? "is not a whole number" : "is not a number such as 12.5");
  const fraction = (match[2] ?? "").replace(/0+$/, "");
  if (fraction.length > scale) {
    throw refuse(scale === 0 ? "is not a whole number" : `has more than ${scale} digits after the point`);
  }
  const number = BigInt(match[1] + fraction.padEnd(scale, "0"));
  if (number < -NUMBER_LIMIT || number >= NUMBER_LIMIT) {
    throw refuse(`is outside ${fromNumber(claim, -NUMBER_LIMIT)} to ${fromNumber(claim, NUMBER_LIMIT - 1n)}`);
  }
  return number;
}

import fc from "fast-check";
import { getAddress, numberToHex } from "viem";
import { parseSchema } from "../../credentials-src/index.ts";
import { daysToDate } from "../../credentials-src/schema/time.ts";
import { fromNumber } from "../../credentials-src/schema/value.ts";
import { zoe } from "./world.ts";

export const everyTypeSchema = parseSchema({
  name: "Every type",
  claims: [
    { name: "text", type: "text" },
    { name: "integer", type: "integer" },
    { name: "decimal", type: "decimal", scale: 2 },
    { name: "date", type: "date" },
    { name: "boolean", type: "boolean" },
    { name: "address", type: "address" },
    { name: "note", type: "text", optional: true },
    { name: "count", type: "integer", optional: true },
  ],
});

const int64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
const values = {
  text: () => fc.string({ unit: "binary", maxLength: 200 }).map((text) => text.normalize("NFC")),
  integer: () => int64.map(String),
  decimal: (claim) => int64.map((number) => fromNumber(claim, number)),
  date: () => fc.integer({ min: -719_162, max: 2_932_896 }).map(daysToDate),
  boolean: () => fc.boolean(),
  address: () => fc.bigInt(0n, 2n ** 160n - 1n).map((number) => getAddress(numberToHex(number, { size: 20 }))),
};

export const arbitraryClaims = (schema) =>
  fc.record(
    Object.fromEntries(
      schema.claims.map((claim) => [
        claim.name,
        claim.optional ? fc.option(values[claim.type](claim)) : values[claim.type](claim),
      ]),
    ),
  );

/** Distinct student rows for one holder, told apart by their credits. */
export const studentRows = (holder, count, from = 0) =>
  Array.from({ length: count }, (_, i) => ({ holder: holder.card, claims: { ...zoe, credits: String(from + i) } }));

export const creditsOf = (credentials) => credentials.map(({ claims }) => Number(claims.credits));
export const range = (count) => Array.from({ length: count }, (_, i) => i);

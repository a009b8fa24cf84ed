import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parseSchema, parseValue } from "../../credentials-src/index.ts";
import { formatExpiry, parseExpiry } from "../../credentials-src/schema/time.ts";
import { encodeValue, parseClaims } from "../../credentials-src/schema/value.ts";
import { examplePath, studentSchema } from "../support/world.ts";

const HOLDER = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
const withClaims = (...claims) => ({ name: "Test", claims });
const claim = (type, more) => ({ name: "c", type, ...more });

describe("schemas", () => {
  it("reads its own canonical form back", () => {
    const schema = parseSchema(studentSchema);
    expect(schema).toEqual({ version: 1, ...studentSchema });
    expect(parseSchema(`\uFEFF${JSON.stringify(schema)}`)).toEqual(schema);
  });

  it("gives a names-only schema types, and fills in the holder's address", () => {
    const schema = parseSchema(readFileSync(examplePath("names-only.schema.json"), "utf8"));
    expect(parseClaims(schema, { number: "007", branch: "North" }, HOLDER)).toEqual({
      number: "007",
      ethAddress: HOLDER,
      branch: "North",
    });
    const other = { number: "1", branch: "", ethAddress: `0x${"1".repeat(40)}` };
    expect(() => parseClaims(schema, other, HOLDER)).toThrow(/not the holder's address/);
  });

  it.each([
    ["{", /not JSON/],
    ["", /empty/],
    ["[]", /must be an object/],
    [{ claims: [claim("text")] }, /"name" is missing/],
    [withClaims(), /"claims" is empty/],
    [withClaims(...Array.from({ length: 33 }, (_, i) => ({ name: `c${i}`, type: "text" }))), /limit of 32/],
    [withClaims(claim("float")), /must be text or integer.*not "float"/],
    [withClaims(claim("decimal")), /needs a "scale"/],
    [withClaims(claim("text", { scale: 2 })), /takes no "scale"/],
    [withClaims(claim("text", { optinal: true })), /"optinal"/],
    [withClaims({ name: "full name", type: "text" }, { name: "fullName", type: "text" }), /share a name/],
    [withClaims({ name: "Expires", type: "date" }), /column that every table has/],
    [withClaims({ name: "__proto__", type: "text" }), /must start with a letter/],
    [{ ...withClaims(claim("text")), version: "1" }, /must be a number/],
    [{ ...withClaims(claim("text")), version: 4 }, /version "4".*newer release/],
  ])("refuses %j", (input, cause) => expect(() => parseSchema(input)).toThrow(cause));

  it("does not take what every object inherits for a claim's value", () => {
    const schema = parseSchema(withClaims({ name: "constructor", type: "text", optional: true }));
    expect(Object.entries(parseClaims(schema, {}, HOLDER))).toEqual([["constructor", null]]);
  });
});

describe("values", () => {
  it.each([
    [claim("text"), "Zoe\u0308", "Zoë"],
    [claim("integer"), "+007", "7"],
    [claim("integer"), "-9223372036854775808", "-9223372036854775808"],
    [claim("integer"), 0, "0"],
    [claim("decimal", { scale: 2 }), "-0.5", "-0.50"],
    [claim("decimal", { scale: 2 }), "-0", "0.00"],
    [claim("date"), "0001-01-01", "0001-01-01"],
    [claim("boolean"), "false", false],
    [claim("address"), HOLDER.toLowerCase(), HOLDER],
  ])("reads %j %j", (type, input, value) => expect(parseValue(type, input)).toBe(value));

  it.each([
    [claim("text"), "é".repeat(2049), /longer than 4096 bytes/],
    [claim("text"), "\uD800", /not text/],
    [claim("text"), 5, /not text/],
    [claim("integer"), "9223372036854775808", /outside/],
    [claim("integer"), "1.5", /whole number/],
    [claim("integer"), 2 ** 60, /write it as a string/],
    [claim("decimal", { scale: 2 }), "1.234", /more than 2 digits/],
    [claim("date"), "2023-02-29", /not a date/],
    [claim("boolean"), "yes", /true or false/],
    [claim("address"), HOLDER.replace("C5", "c5"), /checksum/],
    [claim("integer"), null, /required/],
  ])("refuses %j %j", (type, input, cause) => expect(() => parseValue(type, input)).toThrow(cause));

  it("keeps a key that was pasted by mistake out of the message", () => {
    expect(() => parseValue(claim("address"), `0x${"ab".repeat(32)}`)).toThrow(/"\[hidden\]" is not an address/);
  });

  it("tells absent from 0, false, empty and the zero address", () => {
    const zeros = { integer: "0", boolean: false, text: "", date: "1970-01-01", address: `0x${"0".repeat(40)}` };
    for (const [type, zero] of Object.entries(zeros)) {
      expect(encodeValue(claim(type), null)).toBe(0n);
      expect(encodeValue(claim(type), zero)).toBeGreaterThan(0n);
    }
  });

  it("lets a credential last through the day that it expires on", () => {
    expect(parseExpiry("2035-09-30")).toBe(Date.parse("2035-10-01T00:00:00Z") / 1000);
    for (const text of ["2035-09-30", "2035-09-30T18:00:00Z", "9999-12-31", null]) {
      expect(formatExpiry(parseExpiry(text))).toBe(text);
    }
    expect(() => parseExpiry("1960-01-01")).toThrow(/from 1970 on/);
  });
});

import fc from "fast-check";
import { expect, it } from "vitest";
import { ageCondition, formatCondition, parseCondition, parseSchema } from "../../credentials-src/index.ts";
import { arbitraryClaims, everyTypeSchema } from "../support/claims.ts";
import { studentSchema } from "../support/world.ts";

const schema = parseSchema({
  name: "Test",
  claims: [...studentSchema.claims, { name: "born in", type: "text" }, { name: "active", type: "boolean" }],
});
const at = (date) => Date.parse(`${date}T23:59:59Z`) / 1000;

it.each([
  ["credits >= 120", { claim: "credits", op: ">=", value: "120" }],
  ["credits>=-5", { claim: "credits", op: ">=", value: "-5" }],
  ["credits between 0 and 60", { claim: "credits", op: "between", min: "0", max: "60" }],
  ["country != DE", { claim: "country", op: "!=", value: "DE" }],
  ["fullName = Test O'Person", { claim: "fullName", op: "=", value: "Test O'Person" }],
  ['country = ""', { claim: "country", op: "=", value: "" }],
  ["country not in DE, NA,DE", { claim: "country", op: "not in", values: ["DE", "NA"] }],
  ['fullName in "Sample, José",Ann', { claim: "fullName", op: "in", values: ["Sample, José", "Ann"] }],
  ["born in in DE", { claim: "born in", op: "in", values: ["DE"] }],
  ["born in 2000-01-01", { claim: "born", op: "in", values: ["2000-01-01"] }],
  ["active = true", { claim: "active", op: "=", value: true }],
  ["born at least 18 years old", { claim: "born", op: "<=", value: "2008-12-20" }],
])("reads %s", (text, condition) => expect(parseCondition(schema, text, at("2026-12-20"))).toEqual(condition));

it.each([
  ["born >= 18", /not a date/],
  ["country < DE", /type text, which takes/],
  ["active between false and true", /type boolean/],
  ["credits at least 18 years old", /an age needs a date/],
  ["credits between 60 and 0", /nothing lies between/],
  ["country in DE,", /a value is missing/],
  ["credits => 5", /is not like/],
  ["age > 5", /no claim "age"/],
  [`credits in ${Array.from({ length: 1025 }, (_, i) => i)}`, /1 to 1024 values/],
])("refuses %.40s", (text, cause) => expect(() => parseCondition(schema, text)).toThrow(cause));

it.each([
  ["2026-02-28", 18, "2008-02-28"],
  ["2026-03-01", 18, "2008-03-01"],
  ["2028-02-29", 18, "2010-02-28"],
  ["2028-02-29", 16, "2012-02-29"],
])("on %s, being %i means born by %s", (today, years, bound) => {
  expect(ageCondition("born", years, at(today)).value).toBe(bound);
});

it("reads back every condition that it prints", () => {
  const pair = fc.tuple(arbitraryClaims(everyTypeSchema), arbitraryClaims(everyTypeSchema));
  const property = fc.property(pair, fc.nat(5), ([a, b], position) => {
    const claim = everyTypeSchema.claims[position].name;
    const values = [...new Set([a[claim], b[claim]])];
    for (const condition of [
      { claim, op: "!=", value: a[claim] },
      { claim, op: "in", values },
    ]) {
      expect(parseCondition(everyTypeSchema, formatCondition(condition))).toEqual(condition);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

import fc from "fast-check";
import { expect, it, onTestFinished, vi } from "vitest";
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
])("reads %s", (text, condition) =>
  expect(parseCondition(schema, text, at("2026-12-20"), { timeZone: "UTC", onWarning() {} })).toEqual(condition),
);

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
  expect(ageCondition("born", years, at(today), "UTC").value).toBe(bound);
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
      expect(parseCondition(everyTypeSchema, formatCondition(condition), 0, { onWarning() {} })).toEqual(condition);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

const read = (text, on = schema) => {
  const warnings = [];
  const { value, values = [value] } = parseCondition(on, text, 0, { onWarning: (warning) => warnings.push(warning) });
  return { values, warnings };
};

it.each([
  ["country not in (RU, BY)", "RU", "BY"],
  ["country not in(RU,BY)", "RU", "BY"],
  ['country not in ["RU", "BY"]', "RU", "BY"],
  ["country not in {'RU', 'B,Y'}", "RU", "B,Y"],
  ["country not in “RU”, „BY“", "RU", "BY"],
  ["country not in RU，BY", "RU", "BY"],
  ['country not in RU,\n"B, Y"\n\nKP', "RU", "B, Y", "KP"],
  ["country != “RU”", "RU"],
  ["country != ‘RU’", "RU"],
  ["country != « RU »", "RU"],
  ["country != `RU`", "RU"],
  ["fullName != 'O'Neill'", "O'Neill"],
  ['country != "RU BY"', "RU BY"],
  ["country != a@b.example", "a@b.example"],
])("reads %j as meant", (text, ...values) => expect(read(text)).toEqual({ values, warnings: [] }));

it.each([
  ["country != RU and credits >= 120", /another condition/],
  ["country != RU, credits>5", /another condition/],
  ["country not in RU, BY AND Born at least 18 years old", /another condition/],
  ['country != "RU" or country != "BY"', /another condition/],
  ["country != RU and age >= 18", /operator left over/],
  ["country != = RU", /operator left over/],
  ["country != RU;", /operator left over/],
  ["country not in RU BY", /several values/],
  ["country not in RU;BY", /several values/],
  ["country != RU,BY", /several values/],
  ["country != (RU or BY)", /several values/],
  ["country != 'RU' or 'BY'", /after its closing quote/],
  ["country != “RU", /do not pair up/],
  ['country != RU"', /do not pair up/],
  ["country not in (RU, BY", /brackets/],
  ["country not in (RU), (BY)", /brackets/],
  ["country not in ()", /a value is missing/],
])("refuses the leftovers of %s", (text, cause) => expect(() => read(text)).toThrow(cause));

it.each([
  "New York",
  "Trinidad and Tobago",
  "Russia or Belarus",
  "Korea (South)",
  "(RU)",
  "RU.",
  "null",
  "'t Zand",
  "RU\u200B",
  "RУ",
])("takes %j as one value, and warns", (value) => {
  const { values, warnings } = read(`country != ${value}`);
  expect([values, warnings[0]]).toEqual([[value], expect.stringMatching(/^In the condition on country, /)]);
});

it("never lets RU through in silence, however a list that starts with it is written", () => {
  const around = (...pairs) => fc.constantFrom(...pairs.map((pair) => pair.split("_")));
  const parts = fc.tuple(
    fc.constantFrom("!=", "not in"),
    around("_", "(_)", "[_]", "{_}", "<_>", "(_", "_)"),
    around("_", '"_"', "'_'", "“_”", "‘_’", "„_“", "«_»", '“_"', "'_", "*_*", "´_´"),
    fc.constantFrom(",", ", ", " ", ";", " / ", "|", " and ", " or ", " & ", "\t", "，", ", and "),
    fc.constantFrom(["RU"], ["RU", "BY"], ["RU", "Belarus", "KP"]),
    fc.constantFrom("", ".", ";", " # sanctions", " and credits >= 120", " && active = true"),
  );
  const outcomes = new Set();
  const property = fc.property(parts, ([op, [open, close], [start, end], separator, codes, tail]) => {
    const text = `country ${op} ${open}${codes.map((code) => start + code + end).join(separator)}${close}${tail}`;
    let outcome;
    try {
      const { values, warnings } = read(text);
      outcome = warnings.length > 0 ? "warned" : String(values) === String(codes) ? "meant" : text;
    } catch ({ code }) {
      outcome = code;
    }
    outcomes.add(outcome);
  });
  fc.assert(property, { seed: 11, numRuns: 5000 });
  expect([...outcomes].sort()).toEqual(["bad-condition", "meant", "warned"]);
});

it("checks values against a claim's list, which makes the schema one of version 2", () => {
  const listed = parseSchema({ name: "Test", claims: [{ name: "city", type: "text", values: ["New York", "Köln"] }] });
  expect([listed.version, parseSchema(JSON.stringify(listed))]).toEqual([2, listed]);
  expect(read("city not in New York, Köln", listed)).toEqual({ values: ["New York", "Köln"], warnings: [] });
  expect(() => read("city != new york", listed)).toThrow(/Write it as "New York"/);
  expect(() => read("city != New York or Köln", listed)).toThrow(/not among this claim's values: "New York", "Köln"/);
  const withValues = (type, values) => () => parseSchema({ name: "Test", claims: [{ name: "c", type, values }] });
  expect(withValues("integer", ["1"])).toThrow(/takes no "values"/);
  expect(withValues("text", [])).toThrow(/is empty/);
  expect(withValues("text", ["RU", "RU\u200D"])).toThrow(/invisible character/);
});

it("counts an age by the verifier's own date, or by that of a given zone", () => {
  const eveningInLosAngeles = Date.parse("2026-12-20T19:00:00-08:00") / 1000;
  const bound = (options) => parseCondition(schema, "born at least 18 years old", eveningInLosAngeles, options).value;
  vi.stubEnv("TZ", "America/Los_Angeles");
  onTestFinished(vi.unstubAllEnvs);
  expect([bound(), bound({ timeZone: "UTC" })]).toEqual(["2008-12-20", "2008-12-21"]);
  expect(() => bound({ timeZone: "Los Angeles" })).toThrow(/not a time zone/);
});

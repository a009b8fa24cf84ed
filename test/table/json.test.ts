import { expect, test } from "vitest";
import { ALICE, credentials, problemsOf, read, refusalOf, schemaOf, STUDENT, STUDENTS } from "./support.ts";

const FLAT = STUDENTS.map(({ holder, claims, expires }) => ({ holder, ...claims, expires }));
const pretty = (value: unknown): string => JSON.stringify(value, undefined, 2);
const lines = (rows: unknown[]): string => rows.map((row) => `${JSON.stringify(row)}\r\n`).join("");

test.each([
  ["flat objects", pretty(FLAT)],
  ["nested claims", pretty(STUDENTS)],
  ["what check prints", pretty({ rows: STUDENTS, notes: ["a note"] })],
  ["another wrapper", pretty({ count: 3, students: FLAT })],
  ["one line", JSON.stringify(FLAT)],
  ["JSON lines", lines(FLAT)],
  ["nested JSON lines", lines(STUDENTS)],
  ["a byte-order mark", `\uFEFF${pretty(FLAT)}`],
  ["numbers", pretty(FLAT).replace('"180"', "180").replace('"12"', "1.2e1")],
  ["escapes", pretty(FLAT).replace("ë", "\\u00eb")],
  ["keys in another case in one row", pretty(FLAT).replace("fullName", "Full Name")],
  ["extra members", pretty(FLAT.map((row) => ({ ...row, tags: [{ a: '"]' }], ["__proto__"]: 1 })))],
  ["comments and trailing commas", `// export\n${pretty(FLAT).replace(/\n]/, ", /* end */\n]")}`],
])("the same credentials from %s", async (_, file) => {
  expect(credentials(await read(STUDENT, file))).toEqual(STUDENTS);
});

test("numbers keep every digit, and empty text differs from null", async () => {
  const schema = schemaOf(
    { name: "id", type: "text" },
    { name: "n", type: "integer" },
    { name: "d", type: "decimal", scale: 18 },
    { name: "s", type: "decimal", scale: 3 },
    { name: "b", type: "boolean" },
    ...["empty", "none"].map((name) => ({ name, type: "text", optional: true })),
  );
  const file = `{"holder": "${ALICE}", "id": 12345678901234567890123, "n": 9007199254740993,
    "d": 1.000000000000000001, "s": "1.234", "b": false, "empty": "", "none": null}`;
  expect((await read(schema, file)).rows[0].claims).toEqual({
    id: "12345678901234567890123",
    n: "9007199254740993",
    d: "1.000000000000000001",
    s: "1.234",
    b: false,
    empty: "",
    none: null,
  });
});

test("a row is known by its line, or by its place if lines are shared", async () => {
  const numbers = async (file: string): Promise<number[]> => (await read(STUDENT, file)).rows.map(({ line }) => line);
  expect(await numbers(pretty({ rows: FLAT }))).toEqual([3, 12, 21]);
  expect(await numbers(JSON.stringify(FLAT))).toEqual([1, 2, 3]);
});

test("a row's own status is not taken for a claim", async () => {
  const file = pretty([{ holder: ALICE, status: "revoked", claims: { status: "gold" } }]);
  expect((await read(schemaOf({ name: "status", type: "text" }), file)).rows[0].claims).toEqual({ status: "gold" });
});

test.each<[string, string, string | undefined, RegExp]>([
  ["a key misspelt in one row", lines(FLAT).replace("expires", "expirs"), "expires", /If "expirs" is meant/],
  ["a key given twice", lines(FLAT).replace('"credits"', '"credits":1,"credits"'), "credits", /twice/],
  ["a list for a value", lines(FLAT).replace('"DE"', '["DE"]'), "country", /a list/],
  ["NaN", lines(FLAT).replace('"DE"', "NaN"), "country", /NaN is not a value/],
  ["-Infinity", lines(FLAT).replace('"DE"', "-Infinity"), "country", /-Infinity is not a value/],
  ["a lone surrogate", lines(FLAT).replace("DE", "\\ud800"), "country", /not text/],
  ["a row that is no object", JSON.stringify([null, ...FLAT]), undefined, /not an object/],
])("refuses %s", async (_, file, column, message) => {
  expect(await problemsOf(read(STUDENT, file))).toEqual([{ line: 1, column, message: expect.stringMatching(message) }]);
});

test.each([
  [pretty(FLAT).slice(0, -2), /line 28: it is cut short/],
  [pretty(FLAT).replace('"DE",', '"DE"'), /line 9: "," should come/],
  [lines(FLAT).replace("\n", "\n/* "), /line 2: a comment never ends/],
  [lines(FLAT).replace('"DE"', "1."), /line 1: a number is incomplete/],
  [lines(FLAT).replace("DE", "D\\E"), /line 1: a string has a line break, a tab or a bad escape/],
  [pretty({ a: FLAT, b: FLAT }), /several lists/],
  [lines([{ rows: FLAT }, { rows: FLAT }]), /goes on after its end/],
  ["[".repeat(100_000), /nested more than 64 deep/],
  [`[{"a": {"b": "${"\\n".repeat(1e6)}"}}]`, /past the limit/],
  ["[]", /no rows/],
])("refuses broken JSON (%#)", async (file, message) => {
  expect(await refusalOf(read(STUDENT, file))).toMatch(message);
});

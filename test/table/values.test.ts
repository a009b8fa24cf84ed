import { describe, expect, test } from "vitest";
import type { Table, TableOptions } from "../../credentials-src/table/index.ts";
import { ALICE, problemsOf, read, refusalOf, schemaOf } from "./support.ts";

const CLAIMS = {
  text: { type: "text" },
  integer: { type: "integer" },
  decimal: { type: "decimal", scale: 3 },
  date: { type: "date" },
  boolean: { type: "boolean" },
  address: { type: "address" },
};
type Kind = keyof typeof CLAIMS;

function readColumn(kind: Kind, cells: string[], options?: TableOptions, separator = ";"): Promise<Table> {
  const file = [["holder", "value"], ...cells.map((cell) => [ALICE, `"${cell}"`])].map((row) => row.join(separator));
  return read(schemaOf({ name: "value", ...CLAIMS[kind] }), file.join("\n"), options);
}

async function values(...given: Parameters<typeof readColumn>): Promise<unknown[]> {
  return (await readColumn(...given)).rows.map(({ claims }) => claims.value);
}

test.each<[Kind, string | boolean, string[]]>([
  ["integer", "180", ["+180", "0180", "180.0", "180,00", "1.8e2", "1,80E+02", "１８０", "١٨٠"]],
  [
    "integer",
    "-1234567",
    ["-1,234,567", "−1.234.567", "-1 234 567", "-1\u202F234\u202F567", "-1'234'567", "-12,34,567"],
  ],
  ["integer", "-5", ["(5)", "5-"]],
  ["integer", "9223372036854775807", ["9223372036854775807"]],
  ["decimal", "1234.500", ["1234.5", "1234,5", "1,234.50", "1.234,5", "1 234,500", "1234,500"]],
  ["decimal", "0.125", [".125", "0,125", "1.25E-1"]],
  [
    "date",
    "2003-04-25",
    ["2003/4/25", "2003.04.25", "20030425", "25/4/2003", "4-25-2003", "25. 4. 2003", "2003年4月25日"],
  ],
  ["date", "2003-04-25", ["25 Apr 2003", "25-APR-2003", "April 25th, 2003", "Friday, 25 April 2003", "25. April 2003"]],
  ["date", "2003-04-25", ["25 de abril de 2003", "25 avr. 2003", "2003-04-25T00:00:00.000Z", "4/25/2003 12:00:00 AM"]],
  ["date", "1850-03-03", ["3/3/1850", "3 März 1850", "Mar 3 1850"]],
  ["boolean", true, ["TRUE", "Yes", "y", "1", "WAHR", "vrai", "Sí"]],
  ["boolean", false, ["False", "no", "N", "0", "FALSCH", "faux"]],
  ["address", ALICE, [ALICE.toLowerCase(), `0x${ALICE.slice(2).toUpperCase()}`]],
])("%s %s", async (kind, value, spellings) => {
  for (const spelling of spellings) expect(await values(kind, [spelling]), spelling).toEqual([value]);
});

test("text is never taken for something else", async () => {
  const texts = [
    "NA",
    "N/A",
    "null",
    "007",
    "1e5",
    "1,5",
    "TRUE",
    "03/04/2005",
    "12345678901234567890123",
    "=A1",
    "'tis",
  ];
  expect(await values("text", texts)).toEqual(texts);
});

test.each<[Kind, string, RegExp]>([
  ["integer", "1.5", /not a whole number/],
  ["integer", "1,23,4", /not a whole number/],
  ["integer", "12 34", /not a whole number/],
  ["integer", "NaN", /not a whole number/],
  ["integer", "(-5)", /not a whole number/],
  ["integer", "0x10", /not a whole number/],
  ["integer", "1e999999999", /not a whole number/],
  ["integer", "9223372036854775808", /outside/],
  ["integer", "1.23E+17", /last digits are lost/],
  ["integer", "", /required/],
  ["decimal", "15%", /not a number/],
  ["decimal", "0.1234", /more than 3 digits/],
  ["date", "03-04-05", /two digits/],
  ["date", "37736", /count of days/],
  ["date", "31/02/2003", /not a day/],
  ["date", "3 jui 2003", /not a date/],
  ["date", "April 2003", /not a date/],
  ["date", "2003-04-24T22:00:00Z", /time of day/],
  ["boolean", "maybe", /not true or false/],
  ["text", "1,23457E+17", /last digits are lost/],
  ["text", "#N/A", /spreadsheet's error/],
  ["text", "a\x1B[0m", /control character/],
  ["text", "ZoÃ«", /garbled/],
  ["text", "Zo\uFFFD", /garbled/],
  ["text", "é".repeat(2049), /longer than 4096 bytes/],
])("refuses a bad %s (%#)", async (kind, cell, message) => {
  expect(await problemsOf(readColumn(kind, [cell]))).toEqual([
    { line: 2, column: "value", message: expect.stringMatching(message) },
  ]);
});

test.each<[Kind, string, RegExp]>([
  ["text", "Wa??sa", /question mark/],
  ["text", "O’Person", /curly apostrophe/],
  ["text", "a\u200Bb", /invisible/],
  ["integer", "1234567890123450000", /zeros after 15 digits/],
])("keeps the suspect %s %s, with a note", async (kind, cell, note) => {
  const { rows, notes } = await readColumn(kind, [cell]);
  expect(rows[0].claims.value).toBe(cell);
  expect(notes.join("\n")).toMatch(note);
});

test.each(["03/04/05", "25-Apr-03"])("asks for the century of %s", async (cell) => {
  expect(await problemsOf(readColumn("date", [cell]))).toMatchObject([{ line: 2, option: "firstYear" }]);
});

describe("03/04/2005", () => {
  test.each([[[]], [["25.04.2003"]], [["25/04/2003", "04/25/2003"]]])("is ambiguous beside %j", async (others) => {
    expect(await problemsOf(readColumn("date", ["03/04/2005", ...others]))).toMatchObject([
      { line: 2, option: "dateOrder", message: expect.stringMatching(/2005-04-03.*2005-03-04.*--date-order/) },
    ]);
  });

  test("is settled by a later row or by the option", async () => {
    expect(await values("date", ["03/04/2005", "13/04/2005"])).toEqual(["2005-04-03", "2005-04-13"]);
    expect(await values("date", ["03/04/2005", "04/13/2005"])).toEqual(["2005-03-04", "2005-04-13"]);
    expect(await values("date", ["03/04/2005"], { dateOrder: "dmy" })).toEqual(["2005-04-03"]);
    expect(await values("date", ["03/04/2005"], { dateOrder: "mdy" })).toEqual(["2005-03-04"]);
  });

  test("an option that the file contradicts, or that is no order, is refused", async () => {
    expect(await problemsOf(readColumn("date", ["03/04/2005", "13/04/2005"], { dateOrder: "mdy" }))).toMatchObject([
      { line: 3, option: "dateOrder" },
    ]);
    expect(await refusalOf(readColumn("date", [], { dateOrder: "ymd" as "dmy" }))).toMatch(/must be "dmy" or "mdy"/);
  });
});

describe("1.234", () => {
  test.each<[Kind, string[], string]>([
    ["decimal", ["1.234"], ";"],
    ["decimal", ["1,234"], ","],
    ["integer", ["1.000"], ","],
    ["decimal", ["1.234", "1.5", "2,5"], ","],
  ])("is ambiguous as %s in %j, separated by %s", async (kind, cells, separator) => {
    expect(await problemsOf(readColumn(kind, cells, {}, separator))).toMatchObject([
      { line: 2, option: "decimalMark" },
    ]);
  });

  test("is settled by another number, the option, or a plain CSV file with three decimals", async () => {
    expect(await values("decimal", ["1.234", "2,5"])).toEqual(["1234.000", "2.500"]);
    expect(await values("decimal", ["1.234", "2.5"])).toEqual(["1.234", "2.500"]);
    expect(await values("decimal", ["1.234", "1,234"], { decimalMark: "," })).toEqual(["1234.000", "1.234"]);
    expect(await values("decimal", ["1.234"], {}, ",")).toEqual(["1.234"]);
  });

  test("an option that the file contradicts is refused", async () => {
    expect(await problemsOf(readColumn("decimal", ["2.5"], { decimalMark: "," }))).toMatchObject([
      { option: "decimalMark" },
    ]);
  });
});

describe("expires", () => {
  const schema = schemaOf({ name: "a", type: "text", optional: true });
  const readExpiry = (cell: string): Promise<Table> => read(schema, `holder;a;expires\n${ALICE};;${cell}\n`);

  test.each([
    ["Never", null],
    ["30 Sep 2035", "2035-09-30"],
    ["2035-09-30T18:00:00Z", "2035-09-30T18:00:00Z"],
    ["2035-09-30 6:45 pm -05:30", "2035-10-01T00:15:00Z"],
    ["2035-09-30T01:00:00+02:00", "2035-09-29T23:00:00Z"],
  ])("%s", async (cell, expires) => {
    expect((await readExpiry(cell)).rows).toEqual([{ holder: ALICE, claims: { a: null }, expires, line: 2 }]);
  });

  test.each([
    ["2035-09-30 18:00", /no time zone/],
    ["2035-09-30T25:00:00Z", /does not exist/],
    ["1969-01-01", /from 1970 on/],
  ])("refuses %s", async (cell, message) => {
    expect(await refusalOf(readExpiry(cell))).toMatch(message);
  });
});

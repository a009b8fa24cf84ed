import { describe, expect, test } from "vitest";
import writeExcelFile from "write-excel-file/node";
import type { Table } from "../../credentials-src/table/index.ts";
import { ALICE, credentials, problemsOf, read, refusalOf, schemaOf, STUDENT, STUDENTS } from "./support.ts";
import { number, text, valueRows, workbook, workbookParts, zip, type Extras } from "./workbook.ts";

const TEXT = schemaOf({ name: "value", type: "text", optional: true });

function readCells(type: string, cells: string[], extras?: Extras): Promise<Table> {
  const schema = schemaOf({ name: "value", type, ...(type === "decimal" && { scale: 2 }) });
  return read(schema, workbook([{ rows: valueRows(...cells) }], extras));
}

test("a workbook from another program reads as the CSV file does", async () => {
  const date = (value: string | null) => (value ? { value: new Date(value), type: Date, format: "dd/mm/yyyy" } : null);
  const file = await writeExcelFile([
    ["Students"],
    [],
    ["Holder", "Student ID", "Full name", "Born", "Credits", "Country", "Expires"],
    ...STUDENTS.map(({ holder, claims, expires }) => [
      holder,
      { value: Number(claims.studentId), type: Number, format: "000000" },
      claims.fullName,
      date(claims.born),
      Number(claims.credits),
      claims.country,
      date(expires),
    ]),
  ]).toBuffer();
  const table = await read(STUDENT, file);
  expect(credentials(table)).toEqual(STUDENTS);
  expect(table.rows.map(({ line }) => line)).toEqual([4, 5, 6]);
});

const format = (code: string | number): Extras => ({ formats: [code] });
const RICH = "<r><rPr><b/></rPr><t>山</t></r>\n<r><t>田 &amp; Co</t></r><rPh><t>ヤマダ</t></rPh>";

test.each<[string, string, string, string | boolean, Extras?]>([
  ["shared rich text", "text", '<c t="s"><v>1</v></c>', "山田 & Co", { strings: ["<t/>", RICH] }],
  ["inline rich text", "text", `<c t="inlineStr"><is>${RICH}</is></c>`, "山田 & Co"],
  ["escapes", "text", text("a_x000D_\nb_x005F_x0041_"), "a\nb_x0041_"],
  ["a formula's text", "text", '<c t="str"><f>A1&amp;B1</f><v>007</v></c>', "007"],
  ["a formula's number", "decimal", "<c><f>0.1+0.2</f><v>0.30000000000000004</v></c>", "0.30"],
  ["a stored double", "decimal", number("3.1400000000000001"), "3.14", format('#,##0.00\\ "days";[Red]0')],
  ["a boolean", "boolean", '<c t="b"><v>0</v></c>', false],
  ["15 digits", "text", number("1.23456789012345E+14"), "123456789012345"],
  ["a long integer written in full", "integer", number("9223372036854775807"), "9223372036854775807"],
  ["zeros from the format", "text", number(417), "000417", format("000000")],
  ["ten zeros from the format", "text", number(4171234567), "004171234567", format("000000000000")],
  ["a prefix from the format", "text", number(417), "S-0417", format('"S-"0000')],
  ["a postcode", "text", number(21341234), "02134-1234", format("00000\\-0000")],
  ["a padded integer", "integer", number(417), "417", format("000000")],
  ["a built-in date", "date", number(37736), "2003-04-25", format(14)],
  ["a Japanese date", "date", number(37736), "2003-04-25", format(31)],
  ["a date of 1904", "date", number(36274), "2003-04-25", { ...format("[$-409]d\\-mmm\\-yy;@"), date1904: true }],
  ["the first sure date", "date", number(61), "1900-03-01", format(14)],
  ["an ISO date cell", "date", '<c t="d"><v>2003-04-25T00:00:00</v></c>', "2003-04-25"],
  ["a date in a text claim", "text", number(37736), "2003-04-25", format(14)],
])("reads %s", async (_, type, cell, value, extras) => {
  expect((await readCells(type, [cell], extras)).rows[0].claims).toEqual({ value });
});

test.each<[string, string, string, RegExp, Extras?]>([
  ["an error", "text", '<c t="e"><v>#REF!</v></c>', /spreadsheet's error/],
  ["a formula never calculated", "text", "<c><f>A1</f><v/></c>", /no saved result/],
  ["a damaged number", "text", number("1.23456789012345E+17"), /15 digits/],
  ["a card number cut to 15 digits", "integer", number("4111111111111110"), /15 digits/],
  ["a long double in full", "integer", number("1234567890123456768"), /15 digits/],
  ["a format that rounds", "text", number(2.75), /shows something else/, format("0.0")],
  ["a gene turned into a date", "text", number(45352), /date or a time here/, format(16)],
  ["a number turned into a date", "decimal", number(45415), /date or a time here/, format(16)],
  ["a percentage", "decimal", number(0.15), /percentage/, format(9)],
  ["a year for a date", "date", number(2003), /is a number/],
  ["29 February 1900", "date", number(60), /outside what spreadsheets agree on/, format(14)],
  ["a time of day", "date", number(37736.5), /time of day/, format(22)],
])("refuses %s", async (_, type, cell, message, extras) => {
  expect(await problemsOf(readCells(type, [cell], extras))).toEqual([
    { line: 2, column: "value", message: expect.stringMatching(message) },
  ]);
});

test("a plain number in a text claim gets a note about leading zeros", async () => {
  expect((await readCells("text", [text("000417"), number(418)])).notes.join("\n")).toMatch(/Row 3: .*leading zeros/);
});

test("refuses dates that a spreadsheet may have turned round", async () => {
  const [march4, april25] = [number(38415), number(37736)];
  expect(await problemsOf(readCells("date", [text("25/04/2003"), march4], format(14)))).toMatchObject([
    { line: 3, message: expect.stringMatching(/swapped day and month in 2005-03-04/) },
  ]);
  expect((await readCells("date", [text("25/04/2003"), march4, april25], format(14))).rows).toHaveLength(3);
});

test("a merged cell is not taken for an empty one", async () => {
  const after = '<mergeCells><mergeCell ref="B2:B3"/></mergeCells>';
  expect(await problemsOf(read(TEXT, workbook([{ rows: valueRows(text("x"), ""), after }])))).toMatchObject([
    { line: 3, column: "value", message: expect.stringMatching(/merged/) },
  ]);
});

test("gaps, prefixes, hidden rows, errors in ignored columns and anchors of drawings", async () => {
  const rows = `${valueRows()}<x:row r="7" hidden="1">${text(ALICE)}<x:c r="D7" t="e"><x:v>#N/A</x:v></x:c><c r="XFD7" s="1"/></x:row>`;
  const table = await read(TEXT, workbook([{ rows, after: "<anchor><xdr:row>3</xdr:row></anchor>" }]));
  expect(table.rows).toEqual([{ holder: ALICE, claims: { value: null }, expires: null, line: 7 }]);
  expect(table.notes.join("\n")).toMatch(/Row 7: Hidden/);
});

describe("sheets", () => {
  const tab = (name: string, state?: string) => ({ name, state, rows: valueRows(text(name)) });
  const help = { name: "Help", rows: `<row>${text("holder")}${text("A card")}</row>` };

  test("the only visible table is found", async () => {
    const { rows, notes } = await read(TEXT, workbook([tab("Old", "hidden"), help, tab("New")]));
    expect(rows[0].claims.value).toBe("New");
    expect(notes).toContain('The sheet "New" was read. Ignored sheets: "Old", "Help".');
  });

  test("among several, or of a hidden one, the issuer chooses", async () => {
    const file = workbook([tab("A"), help, tab("B"), tab("Old", "veryHidden")]);
    expect(await problemsOf(read(TEXT, file))).toMatchObject([{ option: "sheet", choices: ["A", "B"] }]);
    expect(await problemsOf(read(TEXT, file, { sheet: "C" }))).toMatchObject([{ option: "sheet" }]);
    expect(await problemsOf(read(TEXT, workbook([help, tab("Old", "hidden")])))).toMatchObject([{ option: "sheet" }]);
    expect((await read(TEXT, file, { sheet: "b" })).rows[0].claims.value).toBe("B");
    expect((await read(TEXT, file, { sheet: "Old" })).rows[0].claims.value).toBe("Old");
  });
});

test("one changed byte fails the checksum", async () => {
  const file = Buffer.from(zip(workbookParts([{ rows: valueRows(text("marker")) }]), 0));
  expect((await read(TEXT, file)).rows[0].claims.value).toBe("marker");
  file.write("p", file.indexOf("marker"));
  expect(await refusalOf(read(TEXT, file))).toMatch(/damaged/);
});

test.each<[RegExp, string | Uint8Array]>([
  [/old Excel workbook/, Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1)],
  [/OpenDocument/, zip({ mimetype: "application/vnd.oasis.opendocument.spreadsheet", "content.xml": "<a/>" })],
  [/binary workbook/, zip({ "xl/workbook.bin": "" })],
  [/Numbers/, zip({ "Index/Document.iwa": "" })],
  [/zip archive/, zip({ "students.csv": "holder" })],
  [/HTML or XML/, "<html><table></table></html>"],
  [/PDF/, "%PDF-1.7"],
  [/cut short/, workbook([{ rows: "" }]).subarray(0, 500)],
])("names what it cannot read: %s", async (message, file) => {
  expect(await refusalOf(read(TEXT, file))).toMatch(message);
});

import { describe, expect, test } from "vitest";
import { TABLE_LIMITS } from "../../credentials-src/table/index.ts";
import { ods, odsCell, odsContent, odsDate, odsNumber, odsSheet } from "./ods.ts";
import { ALICE, problemsOf, read, refusalOf, schemaOf } from "./support.ts";
import { zip } from "./workbook.ts";

const TEXT = schemaOf({ name: "value", type: "text", optional: true });
const HEADER = ["holder", "value"];
const withRows = (rows, styles) => ods([odsSheet("A", [HEADER, ...rows], "")], styles);
const readCell = (type, cell) =>
  read(schemaOf({ name: "value", type, ...(type === "decimal" && { scale: 2 }) }), withRows([[ALICE, cell]]));
const string = (content, more = "") => odsCell(`office:value-type="string" ${more}`, content);
const repeated = (times, cells, more = "") =>
  `<table:table-row table:number-rows-repeated="${times}" ${more}>${cells}</table:table-row>`;

test.each([
  ["text", string('a<text:s text:c="2"/><text:span>b</text:span></text:p><text:p>c'), "a  b\nc"],
  ["text", string("a</text:p><office:annotation><text:p>unpaid!</text:p></office:annotation><text:p>b"), "a\nb"],
  [
    "text",
    string("<text:ruby><text:ruby-base>山田</text:ruby-base><text:ruby-text>ヤマダ</text:ruby-text></text:ruby>"),
    "山田",
  ],
  ["text", odsNumber(417, "000417"), "000417"],
  ["text", odsNumber(17, "M-017"), "M-017"],
  ["text", odsDate("2003-04-25"), "2003-04-25"],
  ["integer", odsNumber(-1234, "−1.234"), "-1234"],
  ["decimal", odsCell('office:value-type="currency" office:value="12.5"', "12,50 €"), "12.50"],
  ["date", odsDate("2003-04-25T00:00:00"), "2003-04-25"],
  ["date", odsDate("1899-12-31"), "1899-12-31"],
  ["boolean", odsCell('office:value-type="boolean" office:boolean-value="true"', "WAAR"), true],
])("reads a %s cell (%#)", async (type, cell, value) => {
  expect((await readCell(type, cell)).rows[0].claims.value).toBe(value);
});

test.each([
  ["text", string("Err:502", 'calcext:value-type="error"'), /spreadsheet's error/],
  ["text", odsCell('table:formula="of:=A1"'), /no saved result/],
  ["text", odsNumber("123456789012", "1.23E+11"), /format shows something else/],
  ["decimal", odsCell('office:value-type="percentage" office:value="0.15"', "15%"), /percentage/],
  ["integer", odsCell('office:value-type="time" office:time-value="PT12H"', "12:00"), /date or a time/],
  ["integer", odsNumber("x"), /is none/],
  ["date", odsDate("2003-04-25T13:00:00"), /time of day/],
])("refuses a bad %s cell (%#)", async (type, cell, message) => {
  expect(await refusalOf(readCell(type, cell))).toMatch(message);
});

test("numbers rows through those that are repeated, and takes a million empty ones in its stride", async () => {
  const empty = odsCell('table:number-columns-repeated="16384"');
  const twice = repeated(2, string(ALICE) + string("x"));
  const { rows } = await read(TEXT, withRows([repeated(3, empty), twice, repeated(1_048_570, empty)]));
  expect(rows.map(({ line }) => line)).toEqual([5, 6]);
});

test("tells of merged cells, hidden and struck rows, and a hidden sheet", async () => {
  const merged = [
    [ALICE, string("x", 'table:number-rows-spanned="2"')],
    [ALICE, "<table:covered-table-cell/>"],
  ];
  expect(await problemsOf(read(TEXT, withRows(merged)))).toMatchObject([{ line: 3, message: /merged/ }]);

  const styles =
    '<style:style style:name="s"><style:text-properties style:text-line-through-style="solid"/></style:style>' +
    '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>';
  const rows = [
    repeated(1, string(ALICE) + string("a"), 'table:visibility="filter"'),
    [ALICE, string("b", 'table:style-name="s"')],
    [ALICE, string('<text:span text:style-name="s">c</text:span>')],
  ];
  const file = ods(
    [odsSheet("Old", [HEADER, [ALICE, "old"]], 'table:style-name="h"'), odsSheet("New", [HEADER, ...rows])],
    styles,
  );
  const { warnings, notes } = await read(TEXT, file);
  expect(notes).toContain('The sheet "New" was read. Ignored sheets: "Old".');
  expect(warnings.slice(0, 2)).toEqual([
    expect.stringMatching(/^Row 2: Hidden/),
    expect.stringMatching(/^Rows 3, 4: Struck/),
  ]);
});

describe("has the limits of an .xlsx workbook:", () => {
  const wide = (times, text = "x") => string(text, `table:number-columns-repeated="${times}"`);
  function claimingSize(size) {
    const file = Buffer.from(withRows([[ALICE, "x"], "<table:table-row/>".repeat(100_000)]));
    file.writeUInt32LE(size, file.lastIndexOf("content.xml") - 22);
    return file;
  }
  const manySheets = Array.from({ length: 700 }, (_, i) => odsSheet(`S${i}`, [[wide(16_000)]]));
  const password = "<manifest:manifest><manifest:encryption-data/></manifest:manifest>";

  test.each([
    ["rows", () => withRows([repeated(999_999_999, wide(2))]), /limit of 200,000 rows/],
    ["columns", () => withRows([[wide(999_999_999)]]), /limit of 16,384 columns/],
    ["a far column", () => withRows([[odsCell('table:number-columns-repeated="16384"'), "x"]]), /16,384 columns/],
    ["cells", () => withRows([repeated(1000, wide(16_000))]), /limit of 10,000,000 cells/],
    ["cells, over many sheets", () => ods(manySheets), /limit of 10,000,000 cells/],
    ["a long value", () => withRows([[ALICE, "x".repeat(TABLE_LIMITS.valueLength + 1)]]), /32,767 characters/],
    ["spaces", () => withRows([[ALICE, string('a<text:s text:c="999999999"/>b')]]), /32,767 characters/],
    ["characters", () => withRows([repeated(3000, wide(1, "x".repeat(30_000)))]), /in all cells/],
    ["a zip bomb", () => claimingSize(TABLE_LIMITS.unzippedBytes + 1), /256 MiB when unzipped/],
    ["a zip bomb that lies", () => claimingSize(1000), /damaged/],
    ["entities", () => zip({ "content.xml": `<!DOCTYPE a [<!ENTITY b "c">]>${odsContent([])}` }), /XML entities/],
    ["deep XML", () => withRows([[ALICE, string("<a>".repeat(100) + "</a>".repeat(100))]]), /damaged/],
    ["a count that is none", () => withRows([repeated("-1", wide(2))]), /damaged/],
    ["a password", () => zip({ "META-INF/manifest.xml": password, "content.xml": "?" }), /has a password/],
  ])("%s", async (_, make, message) => {
    expect(await refusalOf(read(TEXT, make()))).toMatch(message);
  });
});

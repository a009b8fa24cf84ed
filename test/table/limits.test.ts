import { expect, test } from "vitest";
import { TABLE_LIMITS } from "../../credentials-src/table/index.ts";
import { ALICE, problemsOf, read, refusalOf, schemaOf } from "./support.ts";
import { text, valueRows, workbook, workbookParts, zip } from "./workbook.ts";

const SCHEMA = schemaOf({ name: "value", type: "text" });
const LONG = "x".repeat(TABLE_LIMITS.valueLength);

/** A workbook whose directory gives its sheet this size. */
function claimingSize(size: number): Uint8Array {
  const file = Buffer.from(workbook([{ rows: valueRows(text("x")) + "<row/>".repeat(100_000) }]));
  file.writeUInt32LE(size, file.lastIndexOf("xl/sheet0.xml") - 22);
  return file;
}

function withSheet(xml: string): Uint8Array {
  return zip({ ...workbookParts([{ rows: "" }]), "xl/sheet0.xml": xml });
}

const wideObject = Object.fromEntries(Array.from({ length: TABLE_LIMITS.columns + 1 }, (_, n) => [`k${n}`, n]));
const repeatedString = `<row>${'<c t="s"><v>0</v></c>'.repeat(100)}</row>`.repeat(25);

test.each<[string, () => string | Uint8Array, RegExp]>([
  ["a large file", () => new Uint8Array(TABLE_LIMITS.fileBytes + 1), /limit of 64 MiB/],
  ["a row too many", () => `holder,value\n${"a,b\n".repeat(TABLE_LIMITS.rows + 1)}`, /limit of 200,000 rows/],
  ["many JSON rows", () => "{}\n".repeat(TABLE_LIMITS.rows + 100), /limit of 200,000 rows/],
  ["many columns", () => `holder,value${",x".repeat(TABLE_LIMITS.columns)}`, /limit of 16,384 columns/],
  ["many keys", () => JSON.stringify([wideObject]), /limit of 16,384 columns/],
  ["a far column", () => workbook([{ rows: '<row><c r="XFE1"><v>1</v></c></row>' }]), /limit of 16,384 columns/],
  ["a long value", () => `holder,value\n${ALICE},${LONG}x`, /limit of 32,767 characters/],
  ["a zip bomb", () => claimingSize(TABLE_LIMITS.unzippedBytes), /limit of 256 MiB when unzipped/],
  ["a zip bomb that lies", () => claimingSize(1000), /damaged/],
  ["a string repeated", () => workbook([{ rows: repeatedString }], { strings: [`<t>${LONG}</t>`] }), /in all cells/],
  ["entities", () => withSheet('<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><a>&d;</a>'), /XML entities/],
  ["deep XML", () => withSheet(`${"<a>".repeat(100)}${"</a>".repeat(100)}`), /damaged/],
])("refuses %s", async (_, make, message) => {
  expect(await refusalOf(read(SCHEMA, make()))).toMatch(message);
});

test("a row's text is limited over all its claims", async () => {
  const schema = schemaOf(...[..."abcde"].map((name) => ({ name, type: "text", optional: true })));
  const full = `holder,a,b,c,d,e\n${ALICE}${`,${"é".repeat(2048)}`.repeat(4)},`;
  expect((await read(schema, full)).rows).toHaveLength(1);
  expect(await refusalOf(read(schema, `${full}x`))).toMatch(/16385 bytes of text/);
});

test("the list of problems ends at its limit, and says so", async () => {
  const problems = await problemsOf(read(SCHEMA, `holder,value\n${"a,\n".repeat(TABLE_LIMITS.problems / 2 + 10)}`));
  expect(problems).toHaveLength(TABLE_LIMITS.problems + 1);
  expect(problems.at(-1)?.message).toMatch(/Checking stopped/);
});

/** Tables that used to be misread, or to pass unremarked. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSchema } from "../../credentials-src/schema/schema.ts";
import { proposeSchema, readRoster, writeIssued } from "../../credentials-src/table/index.ts";
import { ALICE, BOB, CAROL, problemsOf, read, refusalOf, schemaOf } from "./support.ts";
import { text, valueRows, workbook, workbookParts, zip } from "./workbook.ts";

const input = (name) => readFileSync(new URL(`../fixtures/inputs/${name}`, import.meta.url));
const [NAME, BORN, PERSON] = ["name", "born", "person"].map((name) =>
  parseSchema(String(input(`${name}.schema.json`))),
);
const VALUE = schemaOf({ name: "value", type: "text" });
const warningsOf = async (...given) => (await read(...given)).warnings;
const bytes = (file) => new TextEncoder().encode(file);

test.each([
  [NAME, "same-holder.csv", /^Rows 2, 3: These have the same holder, 0x7099/],
  [NAME, "null-text.csv", /^Rows 2, 3: The text in name is a word for no value/],
  [NAME, "struck-row.xlsx", /^Row 3: Struck through/],
  [BORN, "odd-year.csv", /^Rows 2, 3: The date in born is in or before 1900/],
])("warns of input %#", async (schema, file, warning) => {
  const { notes, warnings } = await read(schema, input(file));
  expect(warnings).toEqual([expect.stringMatching(warning)]);
  expect(notes).toContain(warnings[0]);
});

test("names, codes and dates that only look odd get no warning", async () => {
  const schema = schemaOf({ name: "name", type: "text" }, { name: "day", type: "date" });
  const file = `holder,name,day,Joined\n${ALICE},Nan,1901-01-01,2001-02-03\n${BOB},NA,9999-12-31,2020\n${BOB},NA,9999-12-31,`;
  expect(await warningsOf(schema, file)).toEqual([]);
});

test("many shared holders make few warnings, which name every row", async () => {
  const rows = Array.from({ length: 40 }, (_, i) => `0x${String(1 + (i >> 1)).padStart(40, "0")},n${i}`);
  const warnings = await warningsOf(NAME, `holder,name\n${rows.join("\n")}`);
  expect([warnings.length, warnings[8]]).toEqual([9, expect.stringMatching(/^Rows 18, 19, .* and 16 more/)]);
});

test("the heading of exp-date.csv is offered as the expiry", async () => {
  expect(await refusalOf(read(NAME, input("exp-date.csv")))).toMatch(/If "Exp. Date" is meant/);
  const { rows } = await read(NAME, input("exp-date.csv"), { columns: { expires: "Exp. Date" } });
  expect(rows[0].expires).toBe("2027-06-30");
});

test.each(
  "Exp|EXP_DT|Card Exp Date|Expiry|Date of Expiry|Valid Until|Valid To|Good Thru|Paid Through|End|Ends On|End Date|Term End|Membership Ends|Renewal Date|Renews|Lapses|Use By|Gültig bis|Date de fin|Validade|有効期限".split(
    "|",
  ),
)("does not pass over the heading %s", async (title) => {
  expect(await refusalOf(read(NAME, `holder,name,${title}\n${ALICE},Ann,2027-06-30`))).toContain(`"${title}" is meant`);
});

test.each(["2099-06-30", "30/06/2099", "June 30 2099", "30 Jun 2099", "Jun 2099", "20990630", "2099年6月30日"])(
  "warns of an ignored column with %s under any heading, unless told that there is no expiry",
  async (date) => {
    const file = `holder,name,Päättyy\n${ALICE},Ann,${date}`;
    expect(await warningsOf(NAME, file)).toEqual([expect.stringMatching(/never expire.*"Päättyy"/)]);
    expect(await warningsOf(NAME, file, { columns: { expires: null } })).toEqual([]);
  },
);

test("warns of an empty column of expiries beside one that has them", async () => {
  expect(await warningsOf(NAME, `holder,name,expires,Valid to\n${ALICE},Ann,,soon`)).toEqual([
    expect.stringMatching(/never expire.*"Valid to"/),
  ]);
});

test("a reading guide is no part of the text, however it is nested", async () => {
  expect((await read(NAME, input("furigana.xlsx"))).rows[0].claims.name).toBe("山田");
  const strings = ["<r><t>山田</t></r><rPh><r><x><t>ヤマダ</t></x></r></rPh><t>郎</t>"];
  const file = workbook([{ rows: valueRows('<c t="s"><v>0</v></c>') }], { strings });
  expect((await read(VALUE, file)).rows[0].claims.value).toBe("山田郎");
});

test("a strike counts in a font or a piece of text, and not when it is off, conditional or in an ignored column", async () => {
  const struck = "<r><rPr><strike/></rPr><t>old</t></r><r><t>new</t></r>";
  const styled = (style) => `<c s="${style}" t="inlineStr"><is><t>s${style}</t></is></c>`;
  const cells = [
    '<c t="s"><v>0</v></c>',
    `<c t="inlineStr"><is>${struck}x</is></c>`,
    styled(1),
    styled(2),
    text("a") + styled(1),
  ];
  const fonts = '<fonts><font/><font><strike/></font><font><strike val="0"/></font></fonts>';
  const styles = `${fonts}<cellXfs><xf/><xf fontId="1"/><xf fontId="2"/></cellXfs><dxfs><dxf><font><strike/></font></dxf></dxfs>`;
  const parts = workbookParts([{ rows: valueRows(...cells) }], { strings: [struck] });
  const warnings = await warningsOf(VALUE, zip({ ...parts, "xl/styles.xml": `<styleSheet>${styles}</styleSheet>` }));
  expect(warnings).toContain("Rows 2, 3, 4: Struck through in the sheet, and read all the same.");
});

test("a column of addresses is offered as the holder", async () => {
  expect(await problemsOf(read(PERSON, input("wallet-header.csv")))).toMatchObject([
    { column: "holder", option: "columns", message: expect.stringContaining(`If "Wallet Address" is meant`) },
  ]);
  const { rows } = await read(PERSON, input("wallet-header.csv"), { columns: { holder: "Wallet Address" } });
  expect(rows).toMatchObject([{ holder: ALICE, claims: { emailAddress: "a@x.test" } }]);
});

test("a row that is no person is one problem, in a table and in a roster", async () => {
  const one = [{ line: 2, message: expect.stringMatching(/no person/) }];
  expect(await problemsOf(read(PERSON, input("gradebook.csv")))).toEqual(one);
  expect(await problemsOf(readRoster(PERSON, input("gradebook.csv"), "ID"))).toEqual(one);
  const lacking = `holder,firstName,lastName,dateOfBirth\n,Ann,,2003-04-25`;
  expect((await problemsOf(read(PERSON, lacking))).map(({ column }) => column)).toEqual(["holder", "lastName"]);
});

test("thousands of ignored columns may stand before those that are read, in every format", async () => {
  const quizzes = Array.from({ length: 3000 }, (_, i) => `Quiz ${i}`);
  const [titles, values] = [
    [...quizzes, "holder", "value", "note"],
    [...quizzes.map(() => "9"), CAROL, "x", ""],
  ];
  const files = [
    `${titles}\n${values}\n`,
    JSON.stringify([Object.fromEntries(titles.map((title, i) => [title, values[i]]))]),
    workbook([{ rows: [titles, values].map((row) => `<row>${row.map(text).join("")}</row>`).join("") }]),
  ];
  for (const file of files)
    expect((await read(VALUE, file)).rows).toMatchObject([{ holder: CAROL, claims: { value: "x" } }]);
  expect((await proposeSchema(bytes(`${titles.map(() => "Quiz")}\n${values}\n`))).found.at(-1).claim.name).toBe(
    "Quiz 3003",
  );
});

test("a claim's list of values holds for every row", async () => {
  const schema = schemaOf({ name: "country", type: "text", values: ["DE", "ES"] });
  expect(await problemsOf(read(schema, `holder,country\n${ALICE},DE\n${BOB},de\n${CAROL},Spain`))).toEqual([
    { line: 3, column: "country", message: `"de" is not among this claim's values. Write it as "DE".` },
    { line: 4, column: "country", message: `"Spain" is not among this claim's values: "DE", "ES".` },
  ]);
});

test("an export hides no character from a terminal, and reads back as it was", async () => {
  const pieces = fc.constantFrom(
    "\x1B[2J",
    "\r",
    "\x9B",
    "\u202E",
    "\u200D",
    "\u00A0",
    " ",
    "[U+0041]",
    "=",
    "Р",
    "U",
    '"',
  );
  const values = fc.array(pieces, { minLength: 1, maxLength: 6 }).map((parts) => parts.join(""));
  const property = fc.asyncProperty(values, async (value) => {
    const csv = writeIssued(VALUE, [{ index: 0, holder: ALICE, claims: { value }, expires: null, status: "valid" }]);
    expect(csv.slice(1).replaceAll("\r\n", "")).not.toMatch(/[\p{C}\u00A0]/u);
    expect((await read(VALUE, csv)).rows[0].claims.value).toBe(value);
  });
  await fc.assert(property, { seed: 11, numRuns: 300 });
});

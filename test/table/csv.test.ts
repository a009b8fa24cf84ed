import { describe, expect, test } from "vitest";
import { parseSchema } from "../../credentials-src/schema/schema.ts";
import { ALICE, ALICE_CARD, BOB, credentials, example, problemsOf, read, refusalOf, schemaOf } from "./support.ts";
import { STUDENT, STUDENTS, STUDENTS_CSV as CSV } from "./support.ts";

const GRID = [
  ["holder", ...Object.keys(STUDENTS[0].claims), "expires"],
  ...STUDENTS.map(({ holder, claims, expires }) => [holder, ...Object.values(claims), expires ?? ""]),
];
const join = (grid: string[][], separator = ";"): string => grid.map((row) => `${row.join(separator)}\n`).join("");
const quoted = GRID.map((row) => row.map((cell) => `"${cell}"`));
const dates = (form: string): string => CSV.replace(/(\d{4})-(\d\d)-(\d\d)/g, form);

test("a clean file reads with no notes", async () => {
  const rows = STUDENTS.map((row, index) => ({ ...row, line: index + 2 }));
  expect(await read(STUDENT, CSV)).toEqual({ rows, notes: [], warnings: [] });
});

test.each<[string, string, RegExp?]>([
  ["CRLF", CSV.replaceAll("\n", "\r\n")],
  ["CR", CSV.replaceAll("\n", "\r")],
  ["mixed line ends", CSV.replace("\n", "\r\n")],
  ["no last line end", CSV.trimEnd()],
  ["Ctrl-Z", `${CSV}\x1A`],
  ["semicolons", join(GRID)],
  ["tabs", join(GRID, "\t")],
  ["bars", join(GRID, "|")],
  ["a sep line", `sep=;\r\n${join(GRID)}`],
  ["quotes everywhere", join(quoted, ",")],
  ["spaces around quotes", join(quoted, " , ")],
  ["stray spaces", join(GRID.map((row) => row.map((cell) => `\u00A0 ${cell} \u200B`)))],
  ["padding with NUL", CSV.replace("Example", "Example\0")],
  ["empty rows", CSV.replaceAll("\n", "\n\n   \n,,,,,,\n")],
  ["a separator after every row", CSV.replaceAll("\n", ",\n")],
  ["a separator after the header", CSV.replace("\n", ",\n")],
  ["a separator after all but the header", CSV.replace(/(?<!expires)\n/g, ",\n"), /extra ","/],
  ["no cell for the last expiry", CSV.replace("NA,", "NA"), /Row 4: No cell for "expires"/],
  ["a title", `Students, "autumn"\n\n${join(GRID)}`, /Row 1: .*above the header/],
  ["details above", `Country;DE\nExported;2024-01-01\n${join(GRID)}`, /Rows 1, 2: .*above the header/],
  ["a header in words", CSV.replace(/.*/, "HOLDER, Student ID ,full_name,Born,CREDITS,Country,Expires")],
  ["columns reversed", join(GRID.map((row) => row.toReversed()))],
  ["an extra column", join(GRID.map((row, n) => [n ? "x" : "Email", ...row])), /Ignored columns: "Email"/],
  ["an unnamed column", join(GRID.map((row, n) => [n ? `${n}` : "", ...row])), /Rows 2, 3, 4: .*no name/],
  ["a code fence", `\`\`\`csv\n${CSV}\`\`\`\n`],
  ["separate accents", CSV.normalize("NFD")],
  ["a no-break space", CSV.replace("Zoë ", "Zoë\u00A0"), /Row 2: No-break/],
  ["lower-case addresses", CSV.replace(ALICE, ALICE.toLowerCase())],
  ["zeros kept by a formula", CSV.replace("000417", '="000417"').replace("NA,", 'NA,=""'), /Row 2: Removed the marks/],
  ["day first", dates("$3/$2/$1"), /day first, as "25\/04\/2003" in row 2/],
  ["month first", dates("$2/$3/$1"), /month first/],
  ["dots", dates("$3.$2.$1"), /day first/],
  ["midnight", dates("$& 00:00:00")],
])("the same credentials with %s", async (_, file, note) => {
  const table = await read(STUDENT, file);
  expect(credentials(table)).toEqual(STUDENTS);
  expect(table.notes.join("\n")).toMatch(note ?? /^$/);
});

test("rows are numbered as a spreadsheet numbers them", async () => {
  const file = `sep=,\nTitle\n\n${CSV.replace("Sample, José", "Sample,\r\nJosé")}`;
  const { rows } = await read(STUDENT, file);
  expect(rows.map(({ line }) => line)).toEqual([4, 5, 6]);
  expect(rows[1].claims.fullName).toBe("Sample,\nJosé");
});

test("every error is listed by row and column", async () => {
  const file = CSV.replace("180", "many").replace("2003-04-25", "2003-02-30").replace(BOB, BOB.replace("C", "c"));
  const reading = read(STUDENT, file.replace("NA,", ",soon"));
  await expect(reading).rejects.toMatchObject({
    code: "bad-table",
    message: 'The table has 5 problems. The first: Row 2, column born: "2003-02-30" is not a day in the calendar.',
  });
  const places = (await problemsOf(reading)).map(({ line, column }) => `${line} ${column}`);
  expect(places).toEqual(["2 born", "2 credits", "3 holder", "4 country", "4 expires"]);
});

test.each<[string, string, number | undefined, RegExp]>([
  ["an unquoted comma", CSV.replace("Test O'Person", "O'Person, Test"), 4, /7 cells and this row has 8/],
  ["a cell left out", CSV.replace("DE,", ""), 2, /7 cells and this row has 6/],
  ["a file cut short", CSV.slice(0, -3), 4, /cut short/],
  ["a quote left open", CSV.replace("Test", '"Test'), 4, /never closes/],
  ["text after a quote", CSV.replace("Zoë", '"Zoë"'), 2, /follows a closing quote/],
  ["quotes that swallow a row", join(GRID).replace("Zoë", '"Zoë').replace("José", 'José"'), 2, /stray quote/],
  ["totals", `${CSV}Total,,,,192,,\n`, 5, /totals/],
  ["a second header", CSV + CSV, 5, /repeats the header/],
  ["a row above the header", join([GRID[1], GRID[0], GRID[2]]), 1, /above the header/],
  ["a column twice", join(GRID.map((row) => [...row, row[3]])), 1, /2 columns have this name/],
  ["a missing column", CSV.replace("fullName", "name"), 1, /missing. If "name" is meant/],
  ["no header", join(GRID.slice(1)), undefined, /No row near the top names the columns/],
  ["only a header", join([GRID[0]]), undefined, /no rows/],
  ["nothing", " \n", undefined, /empty/],
])("refuses %s", async (_, file, line, message) => {
  const problems = await problemsOf(read(STUDENT, file));
  expect(problems.map((problem) => [problem.line, problem.message])).toEqual([[line, expect.stringMatching(message)]]);
});

test("repeated rows and rows with only ignored values get a note", async () => {
  const file = `holder,a,remark\n${ALICE},x,\n${ALICE},x,again\n,,to do\n`;
  const { rows, notes } = await read(schemaOf({ name: "a", type: "text" }), file);
  expect(rows).toHaveLength(2);
  expect(notes).toContain("Row 3: The same as an earlier row.");
  expect(notes).toContain("Row 4: Passed over, having values only in ignored columns.");
});

describe("columns that may be missing", () => {
  const schema = schemaOf({ name: "a", type: "text" }, { name: "nickname", type: "text", optional: true });

  test("are noted", async () => {
    const { rows, notes } = await read(schema, `holder,a\n${ALICE},x\n`);
    expect(rows).toEqual([{ holder: ALICE, claims: { a: "x", nickname: null }, expires: null, line: 2 }]);
    expect(notes).toEqual([expect.stringMatching(/"nickname".*absent/), expect.stringMatching(/never expire/)]);
  });

  test.each([
    ...["expiers", "expire", "Expiry date", "expiration", "Valid until", "expires_at", "exipres", "Gültig bis"].map(
      (title) => [title, "expires"],
    ),
    ...["nikname", "Nickname (optional)", "nicknaem"].map((title) => [title, "nickname"]),
  ])("%s is an error until %s is there too", async (title, column) => {
    expect(await problemsOf(read(schema, `holder,a,${title}\n${ALICE},x,y\n`))).toMatchObject([{ line: 1, column }]);
    expect((await read(schema, `holder,a,${title},${column}\n${ALICE},x,y,\n`)).rows).toHaveLength(1);
  });
});

describe("holders", () => {
  const library = parseSchema(example("names-only.schema.json"));

  test("a wrapped card is joined, fills in the holder's address, and the salt is ignored", async () => {
    const wrapped = `"${ALICE_CARD.slice(0, 70)}\n ${ALICE_CARD.slice(70)}"`;
    const { rows } = await read(library, `holder,number,branch,salt\n${wrapped},007,North,123\n`);
    expect(rows).toEqual([
      { holder: ALICE_CARD, claims: { number: "007", ethAddress: ALICE, branch: "North" }, expires: null, line: 2 },
    ]);
  });

  test("a damaged card and another's address are refused", async () => {
    const file = `holder,number,branch,ethAddress\n${ALICE_CARD.slice(0, -4)},1,N,\n${ALICE_CARD},2,N,${BOB}\n`;
    expect(await problemsOf(read(library, file))).toMatchObject([
      { line: 2, column: "holder", message: expect.stringMatching(/cut short/) },
      { line: 3, column: "ethAddress", message: expect.stringMatching(/not the holder's address/) },
    ]);
  });

  test("a private key given by mistake is not repeated", async () => {
    const message = await refusalOf(read(library, `holder,number,branch\n0x${"ab".repeat(32)},1,N\n`));
    expect(message).toMatch(/^"\[hidden\]" is not an address/);
  });
});

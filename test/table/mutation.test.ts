import fc from "fast-check";
import { expect, test } from "vitest";
import { parseClaims, parseAddress } from "../../credentials-src/schema/value.ts";
import { TableError, type Table } from "../../credentials-src/table/index.ts";
import { credentials, read, STUDENT, STUDENTS, STUDENTS_CSV } from "./support.ts";
import { odsContent, odsDate, odsNumber, odsSheet } from "./ods.ts";
import { number, text, workbookParts, zip } from "./workbook.ts";

const SETTINGS = { seed: 5, numRuns: 600 };
const edits = fc.array(
  fc.record({
    at: fc.noBias(fc.nat()),
    remove: fc.nat(3),
    insert: fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\n\\<>/[]{}-.e019'))), { maxLength: 3 }),
  }),
  { minLength: 1, maxLength: 2 },
);

function mutate(
  original: string | Uint8Array,
  changes: typeof edits extends fc.Arbitrary<infer T> ? T : never,
): Buffer {
  const bytes = [...Buffer.from(original)];
  for (const { at, remove, insert } of changes) bytes.splice(at % bytes.length, remove, ...insert);
  return Buffer.from(bytes);
}

/** Reads a file to canonical rows, or to a TableError that is safe to print. */
async function readCleanly(file: Uint8Array): Promise<Table | undefined> {
  const outcome = await read(STUDENT, file).catch((error: unknown) => {
    if (error instanceof TableError) return error;
    throw error;
  });
  if (outcome instanceof TableError) {
    for (const { message } of outcome.problems) expect(message).toMatch(/^\P{Cc}{10,900}$/u);
    return undefined;
  }
  for (const { holder, claims } of outcome.rows) {
    expect(parseClaims(STUDENT, claims, parseAddress(holder, "holder"))).toEqual(claims);
  }
  return outcome;
}

const rows = [
  ["holder", ...Object.keys(STUDENTS[0].claims)].map(text),
  [
    text(STUDENTS[0].holder),
    '<c t="s"><v>0</v></c>',
    text("Zoë"),
    number(37736),
    '<c r="E2"><v>180</v></c>',
    text("DE"),
  ],
].map((cells) => `<row>${cells.join("")}</row>`);
const PARTS = workbookParts([{ rows: rows.join(""), after: '<mergeCell ref="G1:H2"/>' }], {
  strings: ["<t>000417</t>"],
  formats: ["dd.mm.yyyy"],
});

test.each([
  ["CSV", STUDENTS_CSV],
  ["JSON", JSON.stringify({ rows: STUDENTS })],
])("mutated %s gives all its rows or a clean error", async (_, original) => {
  const property = fc.asyncProperty(edits, async (changes) => {
    const table = await readCleanly(mutate(original, changes));
    if (table) expect(table.rows).toHaveLength(STUDENTS.length);
  });
  await fc.assert(property, SETTINGS);
});

test("a mutated zip gives the very same rows or a clean error", async () => {
  const original = zip(PARTS);
  const expected = credentials(await read(STUDENT, original));
  const property = fc.asyncProperty(edits, async (changes) => {
    const inPlace = changes.map((change) => ({ ...change, remove: change.insert.length }));
    const table = await readCleanly(mutate(original, inPlace));
    if (table) expect(credentials(table)).toEqual(expected);
  });
  await fc.assert(property, SETTINGS);
});

test("mutated XML in a sound zip gives rows or a clean error", async () => {
  const property = fc.asyncProperty(fc.constantFrom(...Object.keys(PARTS)), edits, async (path, changes) => {
    await readCleanly(zip({ ...PARTS, [path]: mutate(PARTS[path], changes).toString() }, 0));
  });
  await fc.assert(property, SETTINGS);
});

test("mutated XML in an .ods file gives rows or a clean error", async () => {
  const cells = [
    STUDENTS[0].holder,
    odsNumber(417, "000417"),
    "Zoë Example",
    odsDate("2003-04-25"),
    odsNumber(180),
    "DE",
  ];
  const content = odsContent([odsSheet("A", [["holder", ...Object.keys(STUDENTS[0].claims)], cells])]);
  expect((await readCleanly(zip({ "content.xml": content })))?.rows[0].claims).toEqual(STUDENTS[0].claims);
  const property = fc.asyncProperty(edits, async (changes) => {
    await readCleanly(zip({ "content.xml": mutate(content, changes).toString() }, 0));
  });
  await fc.assert(property, SETTINGS);
});

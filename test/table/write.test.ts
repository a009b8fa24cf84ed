import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { parseSchema } from "../../credentials-src/schema/schema.ts";
import type { Claims } from "../../credentials-src/schema/value.ts";
import { writeIssued, writeTemplate, type IssuedRow } from "../../credentials-src/table/index.ts";
import { ALICE, credentials, example, read, schemaOf, STUDENT, STUDENTS, STUDENTS_CSV } from "./support.ts";

const issued = (claims: Claims): IssuedRow => ({ index: 0, holder: ALICE, claims, expires: null, status: "valid" });

test("a template has the columns to fill in, and reads once filled", async () => {
  expect(writeTemplate(parseSchema(example("names-only.schema.json")))).toBe("\uFEFFholder,number,branch,expires\r\n");
  const filled = writeTemplate(STUDENT) + STUDENTS_CSV.replace(/.*\n/, "");
  expect(credentials(await read(STUDENT, filled))).toEqual(STUDENTS);
});

test("an export reads back as the same credentials", async () => {
  const file = writeIssued(
    STUDENT,
    STUDENTS.map((row, index) => ({ ...row, index, status: "valid" })),
  );
  expect(file.split("\r\n")[1]).toBe(`0,${ALICE},'000417,Zoë Example,2003-04-25,180,DE,2035-09-30,valid`);
  expect(credentials(await read(STUDENT, file))).toEqual(STUDENTS);
});

test("claims named index and status keep their columns, and numbers their sign and digits", async () => {
  const schema = schemaOf(
    { name: "Index", type: "integer" },
    { name: "status", type: "decimal", scale: 9 },
    { name: "constructor", type: "boolean", optional: true },
  );
  const claims = { Index: "-5", status: "123456789.123456789", constructor: null };
  const file = writeIssued(schema, [issued(claims)]);
  expect(file.slice(1).split("\r\n")).toEqual([
    "index (registry),holder,Index,status,constructor,expires,status (registry)",
    `0,${ALICE},-5,'123456789.123456789,,,valid`,
    "",
  ]);
  expect((await read(schema, file)).rows[0].claims).toEqual(claims);
});

test("no text starts a formula under any separator, and all of it reads back", async () => {
  const schema = schemaOf({ name: "a", type: "text" });
  const texts = fc.string({ unit: fc.constantFrom(..."=+-@'\",;\t\n 01Ex"), minLength: 1, maxLength: 8 });
  const property = fc.asyncProperty(texts, async (a) => {
    const file = writeIssued(schema, [issued({ a })]);
    for (const delimiter of [",", ";", "\t"]) {
      const cells = Papa.parse<string[]>(file, { delimiter }).data.flat();
      expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
    }
    if (a === a.trim()) expect((await read(schema, file)).rows[0].claims).toEqual({ a });
  });
  await fc.assert(property, { seed: 5, numRuns: 1000 });
});

import { readFileSync } from "node:fs";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { bytesToHex } from "viem";
import { formatCard } from "../../credentials-src/identity/card.ts";
import { parseSchema, type Schema } from "../../credentials-src/schema/schema.ts";
import { readTable, TableError } from "../../credentials-src/table/index.ts";
import type { Table, TableOptions, TableProblem } from "../../credentials-src/table/index.ts";

export const ALICE = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
export const BOB = "0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC";
export const CAROL = "0x90F79bf6EB2c4f870365E785982E1f101E93b906";

/** Well formed, which is all that a table needs. Its signature is checked at issuing. */
export const ALICE_CARD = formatCard({
  address: ALICE,
  encryptionKey: bytesToHex(secp256k1.Point.BASE.toBytes().subarray(1)),
  commitment: 7n,
  signature: `0x${"11".repeat(65)}`,
});

export function example(name: string): string {
  return readFileSync(new URL(`../../credentials-src/examples/${name}`, import.meta.url), "utf8");
}

export const STUDENT = parseSchema(example("student.schema.json"));
export const STUDENTS_CSV = example("students.csv");
export const STUDENTS = [
  {
    holder: ALICE,
    claims: { studentId: "000417", fullName: "Zoë Example", born: "2003-04-25", credits: "180", country: "DE" },
    expires: "2035-09-30",
  },
  {
    holder: BOB,
    claims: { studentId: "000418", fullName: "Sample, José", born: "1968-11-23", credits: "0", country: "ES" },
    expires: "2035-09-30",
  },
  {
    holder: CAROL,
    claims: { studentId: "000419", fullName: "Test O'Person", born: "2010-02-28", credits: "12", country: "NA" },
    expires: null,
  },
];

export function schemaOf(...claims: object[]): Schema {
  return parseSchema({ name: "Test", claims });
}

export function read(schema: Schema, file: string | Uint8Array, options?: TableOptions): Promise<Table> {
  return readTable(schema, typeof file === "string" ? new TextEncoder().encode(file) : file, options);
}

export function credentials({ rows }: Table): unknown[] {
  return rows.map(({ holder, claims, expires }) => ({ holder, claims, expires }));
}

/** The problems of a reading that has to fail. */
export async function problemsOf(reading: Promise<unknown>): Promise<TableProblem[]> {
  const outcome: unknown = await reading.catch((error: unknown) => error);
  if (outcome instanceof TableError) return outcome.problems;
  throw new Error(`Expected a TableError, got ${outcome instanceof Error ? outcome.stack : JSON.stringify(outcome)}`);
}

/** The messages of a reading that has to fail, one to a line. */
export async function refusalOf(reading: Promise<unknown>): Promise<string> {
  return (await problemsOf(reading)).map(({ message }) => message).join("\n");
}

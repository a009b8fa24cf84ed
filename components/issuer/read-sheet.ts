/** Reading a chosen file in the page. It brings the table reader, so it loads on demand. */
import { deviceTimeZone, type Schema } from "../../credentials-src/schema/index.ts";
import { proposeSchema, readRoster, readTable, TABLE_LIMITS, TableError } from "../../credentials-src/table/index.ts";
import type { Proposal, Roster, Table, TableProblem } from "../../credentials-src/table/index.ts";
import type { Source } from "./sheet-source.ts";

async function bytesOf(file: File): Promise<Uint8Array> {
  // One byte past the limit is enough for the reader to refuse a file, however large it is.
  return new Uint8Array(await file.slice(0, TABLE_LIMITS.fileBytes + 1).arrayBuffer());
}

export async function orProblems<T>(read: () => Promise<T>): Promise<T | { problems: TableProblem[] }> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof TableError) return { problems: error.problems };
    throw error;
  }
}

export function proposeFor({ file, options }: Source): Promise<Proposal | { problems: TableProblem[] }> {
  return orProblems(async () => proposeSchema(await bytesOf(file), { ...options, timeZone: deviceTimeZone() }));
}

/** With a key the file is a roster. */
export async function readList(
  schema: Schema,
  { file, key, options }: Source,
  timeZone = deviceTimeZone(),
): Promise<Roster | Table> {
  const [bytes, here] = [await bytesOf(file), { ...options, timeZone }];
  return key ? readRoster(schema, bytes, key, here) : readTable(schema, bytes, here);
}

/** What would be wrong with a file under a schema, apart from the questions that the registry's page will ask. */
export async function problemsUnder(schema: Schema, source: Source): Promise<TableProblem[]> {
  const read = await orProblems(() => readList(schema, source));
  const problems = "problems" in read ? read.problems : [];
  return problems.filter(({ option = "" }) => !["dateOrder", "decimalMark", "firstYear"].includes(option));
}

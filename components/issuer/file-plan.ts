import { RowsError } from "../../credentials-src/registry/check-rows.ts";
import { planIssue, type IssuePlan } from "../../credentials-src/registry/issue.ts";
import { readTable, TABLE_LIMITS, TableError } from "../../credentials-src/table/index.ts";
import type { Table, TableOptions, TableProblem } from "../../credentials-src/table/index.ts";
import { pastLimit } from "../../credentials-src/table/limits.ts";
import type { Job } from "../ui/use-task.ts";
import type { IssuerProps } from "./issuer-props.ts";

/** A file, and the issuer's answers to what it leaves open. */
export interface Source {
  file: File;
  options: TableOptions;
  includeRevoked: boolean;
}

export type FilePlan = { table: Table; plan: IssuePlan } | { problems: TableProblem[] };

/** Reads a file and compares it with the registry. It sends nothing. */
export async function planFile({ session, registry }: IssuerProps, source: Source, job: Job): Promise<FilePlan> {
  const { file, options, includeRevoked } = source;
  try {
    // Before the file is in memory.
    if (file.size > TABLE_LIMITS.fileBytes) throw pastLimit("fileBytes");
    const table = await readTable(registry.schema, new Uint8Array(await file.arrayBuffer()), options);
    return { table, plan: await planIssue(registry, session.identity, table.rows, { ...job, includeRevoked }) };
  } catch (error) {
    if (error instanceof TableError) return { problems: error.problems };
    if (error instanceof RowsError)
      return { problems: error.problems.map(({ row, message }) => ({ line: row, message })) };
    throw error;
  }
}

/**
 * Reading and writing spreadsheets. docs/spreadsheets.md has the rules.
 *
 * @module zk-credentials-db/table
 */
export { formatProblem, TableError, type TableProblem } from "./error.ts";
export { TABLE_LIMITS } from "./limits.ts";
export { proposeSchema, type Proposal } from "./propose/propose.ts";
export { writeQrSheet } from "./qr-sheet.ts";
export { readRoster, readTable } from "./read.ts";
export type { Roster, RowLink, Table, TableOptions, TableRow } from "./types.ts";
export { writeIssued, writeMailMerge, writeTemplate, type IssuedRow } from "./write.ts";

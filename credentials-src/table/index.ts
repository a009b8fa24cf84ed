export { formatProblem, TableError, type TableProblem } from "./error.ts";
export { TABLE_LIMITS } from "./limits.ts";
export { readTable } from "./read.ts";
export type { Table, TableOptions, TableRow } from "./types.ts";
export { writeIssued, writeTemplate, type IssuedRow } from "./write.ts";

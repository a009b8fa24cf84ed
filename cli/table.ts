import { Option, type Command } from "commander";
import type { Schema } from "../credentials-src/index.ts";
import type { TableOptions, TableRow } from "../credentials-src/table/index.ts";
import { readBytes } from "./files.ts";
import { printNote } from "./output.ts";

export const FILE_HELP = "a CSV, TSV, XLSX or JSON table, or - for standard input";

export function addTableOptions(command: Command): Command {
  return command
    .option("--encoding <name>", "the encoding of a text file, such as windows-1250")
    .addOption(new Option("--date-order <order>", "how 03/04/2005 is meant").choices(["dmy", "mdy"]))
    .addOption(new Option("--decimal-mark <mark>", "what stands before a fraction").choices([".", ","]))
    .option("--sheet <name>", "the sheet of a workbook");
}

export async function readRows(schema: Schema, path: string, command: Command): Promise<TableRow[]> {
  const { readTable, TABLE_LIMITS } = await import("../credentials-src/table/index.ts");
  const { encoding, dateOrder, decimalMark, sheet } = command.opts<TableOptions>();
  const bytes = await readBytes(path, TABLE_LIMITS.fileBytes);
  const { rows, notes } = await readTable(schema, bytes, { encoding, dateOrder, decimalMark, sheet });
  for (const note of notes) printNote(note);
  return rows;
}

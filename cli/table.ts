import { Option, type Command } from "commander";
import type { Registry } from "../credentials-src/index.ts";
import { timeZoneOf } from "../credentials-src/schema/index.ts";
import type { Roster, Table, TableOptions } from "../credentials-src/table/index.ts";
import { readBytes } from "./files.ts";
import { printNote } from "./output.ts";
import { assignments, collect, wholeNumber } from "./settings.ts";

/** What a table is read for. */
type Reading = Pick<Registry, "schema" | "profile">;

export const FILE_HELP = "a CSV, TSV, XLSX, ODS or JSON table, or - for standard input";

export const TIME_ZONE_OPTION = [
  "--time-zone <zone>",
  "where the last day of a credential ends, such as Europe/Berlin (default: the registry's; failing that, with --key this computer's, otherwise UTC)",
] as const;

export const tables = (): Promise<typeof import("../credentials-src/table/index.ts")> =>
  import("../credentials-src/table/index.ts");

export function addTableOptions(command: Command, { mapping = true } = {}): Command {
  if (mapping) {
    const help = "read a column as a claim, as holder or as expires; with no title, read none";
    command.option("--column <name=title>", help, assignments(`"born=Date of birth"`));
  }
  return command
    .option("--encoding <name>", "the encoding of a text file, such as windows-1250")
    .addOption(new Option("--date-order <order>", "how 03/04/2005 is meant").choices(["dmy", "mdy"]))
    .addOption(new Option("--decimal-mark <mark>", "what stands before a fraction").choices([".", ","]))
    .option("--first-year <year>", "the first of the hundred years that a two-digit year is in", wholeNumber)
    .option(...TIME_ZONE_OPTION)
    .option("--sheet <name>", "the sheet of a workbook; repeat it to read several as one list", collect);
}

export function addBatchOptions(command: Command): Command {
  return command
    .option("--max-gas <gas>", "the most gas for one transaction", wholeNumber)
    .option("--max-bytes <bytes>", "the most calldata for one transaction", wholeNumber);
}

export async function readTableFile(path: string): Promise<Uint8Array> {
  return readBytes(path, (await tables()).TABLE_LIMITS.fileBytes);
}

export async function readRows({ schema, profile }: Reading, path: string, command: Command): Promise<Table> {
  const options = { timeZone: profile.timeZone, ...optionsOf(command) };
  return withNotes(await (await tables()).readTable(schema, await readTableFile(path), options));
}

export async function readRosterFile(
  registry: Reading,
  path: string,
  key: string[],
  command: Command,
): Promise<Roster> {
  const options = { timeZone: timeZoneOf(registry), ...optionsOf(command) };
  return withNotes(await (await tables()).readRoster(registry.schema, await readTableFile(path), key, options));
}

function optionsOf(command: Command): TableOptions {
  const { column = [], ...flags } = command.opts<TableOptions & { column?: [string, string][] }>();
  return { ...flags, columns: Object.fromEntries(column.map(([name, title]) => [name, title.trim() || null])) };
}

/** The warnings are left to the command, which prints them with its own. */
export function withNotes<Read extends Pick<Table, "notes" | "warnings">>(read: Read): Read {
  for (const note of read.notes) if (!read.warnings.includes(note)) printNote(note);
  return read;
}

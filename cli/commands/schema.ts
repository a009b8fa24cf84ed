import type { Command } from "commander";
import type { Proposal, TableOptions, TableProblem } from "../../credentials-src/table/index.ts";
import { deviceTimeZone } from "../../credentials-src/schema/index.ts";
import { shellWord } from "../describe.ts";
import { flagOf, hintFor } from "../failure.ts";
import { printDocument, printNote } from "../output.ts";
import { library } from "../settings.ts";
import { addTableOptions, FILE_HELP, readTableFile, tables, withNotes } from "../table.ts";
import { warn } from "../warnings.ts";

export function addSchemaCommand(program: Command): void {
  addTableOptions(program.command("schema"), { mapping: false })
    .description("propose a schema from a table's columns and values, for you to correct")
    .argument("<file>", FILE_HELP)
    .option("--name <name>", "what the credential is called")
    .action(propose);
}

async function propose(path: string, { name, ...given }: TableOptions & { name?: string }): Promise<void> {
  const [{ formatProblem, proposeSchema }, { parseSchema }, bytes] = await Promise.all([
    tables(),
    library(),
    readTableFile(path),
  ]);
  const options = { timeZone: deviceTimeZone(), ...given };
  const proposal = withNotes(await proposeSchema(bytes, options));
  const { schema, columns, key, warnings } = proposal;
  printDocument(parseSchema({ ...schema, name: name ?? schema.name }));

  // That a column is lacking is said only where the reader would ask, since next year's list may have it.
  const titled = Object.entries(columns).filter(([, title]) => title !== null);
  const asked = await problemsOf(proposal, bytes, { ...options, columns: Object.fromEntries(titled) });
  const mapping = Object.entries(columns).filter(([column, title]) =>
    title === null ? asked.some((problem) => problem.column === column) : title !== column,
  );
  const isOpen = ({ option, column = "" }: TableProblem): boolean =>
    option !== undefined && (option !== "columns" || !Object.hasOwn(columns, column));
  const questions = new Map(asked.filter(isOpen).map((problem) => [problem.option, problem]));
  warn([...warnings, ...[...questions.values()].map((problem) => formatProblem(problem) + hintFor(problem))]);
  const flags = [
    ["--key", key ?? "COLUMN"],
    ...mapping.map(([column, title]) => ["--column", `${column}=${title ?? ""}`]),
    ...Object.entries(given).flatMap(([option, values]) =>
      [values].flat().map((value) => [flagOf(option), String(value)]),
    ),
  ];
  printNote(
    "Correct this schema before `zkcred create`: a registry's claims cannot be changed. Then run:",
    `  zkcred roster REGISTRY FILE ${flags.map(([flag, text]) => `${flag} ${shellWord(text)}`).join(" ")}`,
  );
}

async function problemsOf(
  { schema, key }: Proposal,
  bytes: Uint8Array,
  options: TableOptions,
): Promise<TableProblem[]> {
  const { readRoster, TableError } = await tables();
  try {
    if (key !== undefined) await readRoster(schema, bytes, key, options);
    return [];
  } catch (error) {
    if (error instanceof TableError) return error.problems;
    throw error;
  }
}

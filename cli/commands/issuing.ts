import type { Command } from "commander";
import { InputError } from "../../credentials-src/core/index.ts";
import type { Changes, IssueOptions, RosterRow } from "../../credentials-src/index.ts";
import { loadAccount, loadIdentity, loadWallet } from "../account.ts";
import { describeClaims, describeCredential, printProblems, progressPrinter } from "../describe.ts";
import { formatAmount } from "../../credentials-src/chain/index.ts";
import { readText } from "../files.ts";
import { ENDS_ANSWERS } from "../describe-plan.ts";
import { printNote, printResult } from "../output.ts";
import { assignments, collect, library, openRegistry, wholeNumber, wholeNumbers } from "../settings.ts";
import {
  addBatchOptions,
  addTableOptions,
  FILE_HELP,
  readRosterFile,
  readRows,
  tables,
  TIME_ZONE_OPTION,
} from "../table.ts";
import { STRICT_OPTION, warn, warnBeforeSending } from "../warnings.ts";

type IssueFlags = Pick<IssueOptions, "includeRevoked" | "timeZone" | "maxGas" | "maxBytes"> & {
  dryRun?: boolean;
  strict?: boolean;
};

interface ReissueFlags {
  holder?: string;
  set?: [string, string][];
  unset?: string[];
  expires?: string;
  timeZone?: string;
}

export function addIssuingCommands(program: Command): void {
  program.command("template").description("print an empty table for a schema").argument("<schema>").action(template);

  addTableOptions(program.command("check"))
    .description("read a table as `issue` would, without a chain")
    .argument("<schema>", "a schema's JSON file")
    .argument("<file>", FILE_HELP)
    .option("--key <column>", "read it as `roster` would; repeat it for a key of several columns", collect)
    .option(...STRICT_OPTION)
    .action(check);

  addBatchOptions(addTableOptions(program.command("issue")))
    .description("issue the rows of a table that the registry does not have yet")
    .argument("<registry>")
    .argument("<file>", FILE_HELP)
    .option("--dry-run", "check the rows and estimate the cost, but send nothing")
    .option("--include-revoked", "issue a row again if it was revoked")
    .option(...STRICT_OPTION)
    .action(issue);

  program
    .command("issued")
    .description("list what the staff have issued from a registry")
    .argument("<registry>")
    .option("--csv", "print a table for a spreadsheet")
    .action(issued);

  program
    .command("revoke")
    .description("revoke credentials")
    .argument("<registry>")
    .argument("<index...>", "as `issued` lists them", wholeNumbers)
    .action(revoke);

  program
    .command("reissue")
    .description("revoke a credential and issue a corrected one, in one transaction")
    .argument("<registry>")
    .argument("<index>", "as `issued` lists it", wholeNumber)
    .option("--set <claim=value>", "a claim's new value", assignments("credits=180"))
    .option("--unset <claim>", "an optional claim to leave out", collect)
    .option("--holder <card or address>", "the holder's new wallet")
    .option("--expires <date>", `the new expiry, or "never"`)
    .option(...TIME_ZONE_OPTION)
    .action(reissue);
}

async function template(path: string, _flags: object, command: Command): Promise<void> {
  printCsv(command, (await tables()).writeTemplate((await library()).parseSchema(await readText(path))));
}

async function check(
  schemaPath: string,
  path: string,
  { key, strict }: { key?: string[]; strict?: boolean },
  command: Command,
): Promise<void> {
  const reading = { schema: (await library()).parseSchema(await readText(schemaPath)), profile: {} };
  const file = await (key === undefined
    ? readRows(reading, path, command)
    : readRosterFile(reading, path, key, command));
  const read: (Partial<RosterRow> & Pick<RosterRow, "claims">)[] = file.rows;
  await noteUnsignedCards(read);
  warn(file.warnings, strict);
  const rows = read.map(({ key, holder, claims, expires, status }) => ({ key, holder, claims, expires, status }));
  printResult(command, { rows }, () => [
    ...read.map(({ line, claims, expires }) => `Row ${line}: ${describeClaims(claims)}  expires ${expires ?? "never"}`),
    `Rows read: ${rows.length}, with no errors.`,
  ]);
}

async function issue(address: string, path: string, flags: IssueFlags, command: Command): Promise<void> {
  const [{ wallet, identity }, zk] = await Promise.all([loadAccount(), library()]);
  const registry = await openRegistry(command, address);
  const { rows, warnings } = await readRows(registry, path, command);
  const options = { ...flags, onProgress: progressPrinter() };
  if (flags.dryRun) {
    const plan = await zk.planIssue(registry, identity, rows, options);
    warn([...warnings, ...plan.warnings], flags.strict);
    return printResult(command, { ...plan, gas: String(plan.gas), cost: String(plan.cost) }, () => [
      `To issue: ${plan.missing}. ${describeSkipped(plan)} Transactions: ${plan.transactions}.`,
      `About ${plan.gas} gas, or ${formatAmount(plan.cost)} of the chain's currency at today's price.`,
    ]);
  }
  const onChecked: IssueOptions["onChecked"] = (found) =>
    warnBeforeSending([...warnings, ...found.warnings], found.missing > 0, flags.strict);
  const result = await zk.issue(registry, wallet, identity, rows, { ...options, onChecked }).catch((error: unknown) => {
    if (error instanceof zk.ChainError) printNote("Run the same command again to issue the rows that are missing.");
    throw error;
  });
  printResult(command, result, () => [
    `Issued: ${result.issued}. ${describeSkipped(result)}`,
    ...result.transactions.map((hash) => `  transaction ${hash}`),
  ]);
}

async function issued(address: string, { csv }: { csv?: boolean }, command: Command): Promise<void> {
  const [identity, { listIssued }] = await Promise.all([loadIdentity(), library()]);
  const registry = await openRegistry(command, address);
  const { credentials, problems, unreadable } = await listIssued(registry, identity, { onProgress: progressPrinter() });
  printProblems(problems);
  if (unreadable > 0)
    printNote(`Not listed, because another owner issued them or their holders enrolled by e-mail: ${unreadable}.`);
  if (csv) printCsv(command, (await tables()).writeIssued(registry.schema, credentials));
  else printResult(command, credentials, () => credentials.map(describeCredential));
}

async function revoke(address: string, indices: number[], _flags: object, command: Command): Promise<void> {
  const [wallet, zk] = await Promise.all([loadWallet(), library()]);
  const registry = await openRegistry(command, address);
  const { revoked, skipped, transactions } = await zk.revoke(registry, wallet, indices, {
    onProgress: progressPrinter(),
  });
  const result = { revoked: revoked.length, skipped: skipped.length, indices: revoked, transactions };
  if (revoked.length > 0) printNote(ENDS_ANSWERS);
  printResult(command, result, () => `Revoked: ${revoked.length}. Already revoked: ${skipped.length}.`);
}

async function reissue(address: string, index: number, flags: ReissueFlags, command: Command): Promise<void> {
  const { holder, set = [], unset = [], expires, timeZone } = flags;
  if (Object.keys(flags).every((flag) => flag === "timeZone")) {
    throw new InputError("bad-arguments", "Say what changes, with --set, --unset, --holder or --expires.");
  }
  const claims = Object.fromEntries([...set, ...unset.map((name) => [name, null] as const)]);
  const changes: Changes = { holder, claims, expires: expires === "never" ? null : expires, timeZone };
  const [{ wallet, identity }, zk] = await Promise.all([loadAccount(), library()]);
  const result = await zk.reissue(await openRegistry(command, address), wallet, identity, index, changes);
  printNote(ENDS_ANSWERS);
  printResult(command, { revoked: index, ...result }, () => `Credential ${index} is replaced by ${result.index}.`);
}

function printCsv(command: Command, csv: string): void {
  if (command.optsWithGlobals<{ json?: boolean }>().json) printResult(command, { csv }, () => []);
  else process.stdout.write(csv);
}

function describeSkipped({ skipped, withheld }: { skipped: number; withheld: number }): string {
  return `Already there: ${skipped - withheld}.${withheld > 0 ? ` Left out: ${withheld}.` : ""}`;
}

/** Without a chain, a forged card cannot be told from that of a smart account. */
async function noteUnsignedCards(rows: Partial<RosterRow>[]): Promise<void> {
  const { isSelfSigned, looksLikeCard, parseCard } = await import("../../credentials-src/identity/index.ts");
  for (const { holder = "", line } of rows) {
    if (!looksLikeCard(holder) || (await isSelfSigned(parseCard(holder)))) continue;
    printNote(`Row ${line}: the card is not signed by its address's key. Issuing takes it only from a smart account.`);
  }
}

import { resolve } from "node:path";
import type { Command } from "commander";
import { InputError, jsonText } from "../../credentials-src/core/index.ts";
import type { Registry, RosterCounts, RosterLink, RosterOptions, RosterPlan } from "../../credentials-src/index.ts";
import type { Roster, TableOptions } from "../../credentials-src/table/index.ts";
import { loadAccount, loadIdentity } from "../account.ts";
import { describeClaims, progressPrinter } from "../describe.ts";
import { formatAmount } from "../../credentials-src/chain/index.ts";
import { writeFile } from "../../toolchain/files.ts";
import { addInviteOptions, linkMaker, SITE_OPTION } from "../inviting.ts";
import { printDocument, printNote, printResult } from "../output.ts";
import { library, openRegistry } from "../settings.ts";
import { addBatchOptions, addTableOptions, FILE_HELP, readRosterFile, readTableFile, tables } from "../table.ts";
import { STRICT_OPTION, warn, warnBeforeSending } from "../warnings.ts";

/** The mode of a file that holds links, since whoever reads one can redeem it. */
const OWNER_ONLY = 0o600;

interface RosterFlags extends RosterOptions {
  key: string;
  site?: string;
  dryRun?: boolean;
  links?: string;
  qrSheet?: string;
  onlyNew?: boolean;
  strict?: boolean;
}

export function addRosterCommands(program: Command): void {
  addTableOptions(program.command("schema"), { mapping: false })
    .description("propose a schema from a table's columns and values, for you to correct")
    .argument("<file>", FILE_HELP)
    .option("--name <name>", "what the credential is called")
    .action(propose);

  const command = program
    .command("roster")
    .description("make a registry follow a list of people: issue, invite, replace and, if asked, revoke")
    .argument("<registry>")
    .argument("<file>", FILE_HELP)
    .requiredOption("--key <column>", "the column that tells people apart, such as a member number")
    .option("--revoke-missing", "revoke those who have no row")
    .option("--include-revoked", "issue or invite again where you revoked or withdrew by hand")
    .option("--force", "go ahead with a file that would revoke or double most of the registry")
    .option("--dry-run", "show the changes and their cost, but send nothing")
    .option(...STRICT_OPTION)
    .option(...SITE_OPTION)
    .option("--links <file>", "write a CSV file for a mail merge: your columns, and each open link")
    .option("--qr-sheet <file>", "write a page of HTML with a QR code for each open link, to print")
    .option("--only-new", "put only the links that this run made into those files");
  addBatchOptions(addTableOptions(addInviteOptions(command))).action(roster);
}

async function propose(path: string, flags: TableOptions & { name?: string }): Promise<void> {
  const [{ proposeSchema }, { parseSchema }] = await Promise.all([tables(), library()]);
  const { schema, columns, key, notes } = await proposeSchema(await readTableFile(path), flags);
  printDocument(parseSchema({ ...schema, name: flags.name ?? schema.name }));
  const mapping = Object.entries(columns).filter(([name, title]) => title !== null && title !== name);
  const flagsToUse = [["--key", key ?? "COLUMN"], ...mapping.map(([name, title]) => ["--column", `${name}=${title}`])];
  printNote(
    ...notes,
    "Correct this schema before `zkcred create`: a registry's claims cannot be changed. Then run:",
    `  zkcred roster REGISTRY FILE ${flagsToUse.map(([flag, text]) => `${flag} ${shellWord(text)}`).join(" ")}`,
  );
}

async function roster(address: string, path: string, flags: RosterFlags, command: Command): Promise<void> {
  if ([flags.links, flags.qrSheet].some((file) => file !== undefined && resolve(file) === resolve(path))) {
    throw new InputError("bad-arguments", "The links would overwrite the roster itself. Name another file.");
  }
  const zk = await library();
  const account = flags.dryRun ? undefined : await loadAccount();
  const identity = account?.identity ?? (await loadIdentity());
  const registry = await openRegistry(command, address);
  const file = await readRosterFile(registry.schema, path, flags.key, command);
  const toLink = await linkMaker(registry, flags.site);
  const options = { ...flags, onProgress: progressPrinter() };
  const withLinks = (links: RosterLink[]): (Omit<RosterLink, "code"> & { link: string })[] =>
    links.map(({ row, key, code, ...rest }) => ({ row, key, link: toLink(code), ...rest }));
  // Links that cannot be written are refused before any is made.
  if (file.rows.some(({ holder }) => holder === undefined) && registry.version > 1) toLink("");

  if (!account) {
    const plan = await zk.planRoster(registry, identity, file.rows, options);
    const { obstacle, transactions, gas, funding, cost, links } = plan;
    warn([...file.warnings, ...plan.warnings], flags.strict);
    printNote(describePlan(plan), ...(obstacle ? [`It would be refused without --force. ${obstacle.message}`] : []));
    const amounts = { plannedTransactions: transactions, gas: `${gas}`, funding: `${funding}`, cost: `${cost}` };
    const result = { ...plan, ...amounts, obstacle: obstacle?.code ?? null, transactions: [], links: withLinks(links) };
    return printResult(command, result, () => [...describeChanges(plan), `Dry run. ${describeCounts(plan)}`]);
  }

  const onPlan = (plan: RosterPlan): Promise<void> => {
    printNote(describePlan(plan));
    return warnBeforeSending([...file.warnings, ...plan.warnings], plan.transactions > 0, flags.strict);
  };
  const result = await zk
    .applyRoster(registry, account.wallet, identity, file.rows, { ...options, onPlan })
    .catch((error: unknown) => {
      if (error instanceof zk.ChainError) printNote("Run the same command again to finish.");
      throw error;
    });
  const links = withLinks(result.links);
  await saveLinks(
    registry,
    file,
    links.filter(({ isNew }) => isNew || !flags.onlyNew),
    flags,
  );
  // A link is a secret, and the output of a scheduled run ends up in a log. So text has none.
  const isSaved = flags.links !== undefined || flags.qrSheet !== undefined;
  printResult(command, { ...result, links }, () => [
    describeCounts(result),
    ...result.transactions.map((hash) => `  transaction ${hash}`),
    ...(links.length > 0 && !isSaved
      ? [`Open links: ${links.length}. Run it again with --links FILE or --qr-sheet FILE to get them.`]
      : []),
  ]);
}

async function saveLinks(
  { schema }: Registry,
  file: Roster,
  links: { row: number; link: string; deadline: string }[],
  flags: RosterFlags,
): Promise<void> {
  const { writeMailMerge, writeQrSheet } = await tables();
  if (flags.links !== undefined) writeFile(flags.links, writeMailMerge(file, links), OWNER_ONLY);
  if (flags.qrSheet !== undefined) writeFile(flags.qrSheet, writeQrSheet(schema.name, file, links), OWNER_ONLY);
  for (const path of [flags.links, flags.qrSheet]) {
    if (path !== undefined) printNote(`Links in ${path}: ${links.length}. Whoever has one can take that credential.`);
  }
}

function describePlan({ transactions, cost, funding }: RosterPlan): string {
  if (transactions === 0) return "There is nothing to send.";
  const share =
    funding > 0n ? ` Of that, ${formatAmount(funding)} is the links' gas, and what they leave comes back.` : "";
  return `Transactions: ${transactions}. They cost about ${formatAmount(cost)} of the chain's currency.${share}`;
}

function describeChanges({ rows, gone }: RosterPlan): string[] {
  return [
    ...rows.flatMap(({ row, key, change, action }) =>
      action === "none" ? [] : `Row ${row} ${jsonText(key)}: ${change}, to ${action}`,
    ),
    ...gone.map(
      ({ index, claims }) => `Gone: ${index === undefined ? "invitation" : `#${index}`}  ${describeClaims(claims)}`,
    ),
  ];
}

function describeCounts({ issued, invited, replaced, revoked, unchanged, missing, skipped }: RosterCounts): string {
  const counts = `Issued: ${issued}. Invited: ${invited}. Replaced: ${replaced}. Unchanged: ${unchanged}.`;
  return `${counts} Missing from the file: ${missing}. Revoked: ${revoked}.${skipped > 0 ? ` Left out: ${skipped}.` : ""}`;
}

/** A title comes from a file, and the line is meant to be pasted into a shell. */
function shellWord(text: string): string {
  return /^[\w=.-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

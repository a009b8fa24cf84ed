import type { Command } from "commander";
import { hasErrorCode } from "../../credentials-src/core/index.ts";
import type { RosterLink, RosterOptions, RosterPlan } from "../../credentials-src/index.ts";
import { timeZoneOf } from "../../credentials-src/schema/index.ts";
import { loadAccount, loadIdentity } from "../account.ts";
import { progressPrinter } from "../describe.ts";
import { describeChanges, describeCost, describeCounts, describeQuestions } from "../describe-plan.ts";
import { addInviteOptions, linkMaker, SITE_OPTION } from "../inviting.ts";
import { checkLinkFiles, saveLinks, type LinkFlags } from "../link-files.ts";
import { printNote, printResult } from "../output.ts";
import { collect, library, openRegistry } from "../settings.ts";
import { addBatchOptions, addTableOptions, FILE_HELP, readRosterFile } from "../table.ts";
import { STRICT_OPTION, warn, warnBeforeSending } from "../warnings.ts";

interface RosterFlags extends RosterOptions, LinkFlags {
  key: string[];
  site?: string;
  dryRun?: boolean;
  strict?: boolean;
}

export function addRosterCommand(program: Command): void {
  const command = program
    .command("roster")
    .description("make a registry follow a list of people: issue, invite, replace and, if asked, revoke")
    .argument("<registry>")
    .argument("<file>", FILE_HELP)
    .requiredOption(
      "--key <column>",
      "the column that tells people apart, such as a member number; repeat it for several",
      collect,
    )
    .option("--same-person <key>", "answer that this row is the person whom its question shows", collect)
    .option("--new-person <key>", "answer that this row is someone new, and revoke who had its key", collect)
    .option("--revoke-missing", "revoke those who have no row")
    .option("--include-revoked", "issue or invite again where you revoked or withdrew by hand")
    .option("--force", "go ahead with a file that would revoke or double most of the registry, or erase a column")
    .option("--dry-run", "show the changes and their cost, but send nothing")
    .option(...STRICT_OPTION)
    .option(...SITE_OPTION)
    .option("--links <file>", "write a CSV file for a mail merge: key, name, e-mail address and each open link")
    .option("--links-column <title>", "put a further column into that file", collect)
    .option("--qr-sheet <file>", "write a page of HTML with a QR code for each open link, to print")
    .option("--only-new", "put only the links that this run made into those files");
  addBatchOptions(addTableOptions(addInviteOptions(command))).action(roster);
}

async function roster(address: string, path: string, flags: RosterFlags, command: Command): Promise<void> {
  const zk = await library();
  const account = flags.dryRun ? undefined : await loadAccount();
  const identity = account?.identity ?? (await loadIdentity());
  const registry = await openRegistry(command, address);
  const file = await readRosterFile(registry, path, flags.key, command);
  const toLink = await linkMaker(registry, flags.site);
  const options = { timeZone: timeZoneOf(registry), ...flags, onProgress: progressPrinter() };
  const withLinks = (links: RosterLink[]): (Omit<RosterLink, "code"> & { link: string })[] =>
    links.map(({ row, key, code, ...rest }) => ({ row, key, link: toLink(code), ...rest }));
  // Links that cannot be written are refused before any is made.
  if (file.rows.some(({ holder }) => holder === undefined) && registry.can.enrollers) toLink("");
  await checkLinkFiles(path, file, flags);

  const printPlan = (plan: RosterPlan, lines: () => string[]): void => {
    const { obstacle, transactions, gas, funding, cost, links } = plan;
    const amounts = { plannedTransactions: transactions, gas: `${gas}`, funding: `${funding}`, cost: `${cost}` };
    const result = { ...plan, ...amounts, obstacle: obstacle?.code ?? null, transactions: [] };
    printResult(command, { ...result, links: account ? [] : withLinks(links) }, lines);
  };
  const noteChanges = (plan: RosterPlan): void => {
    for (const line of [...describeChanges(plan, "changed"), ...describeQuestions(plan)]) printNote(line);
  };

  if (!account) {
    const plan = await zk.planRoster(registry, identity, file.rows, options);
    warn([...file.warnings, ...plan.warnings], flags.strict);
    printNote(describeCost(plan));
    const without = plan.questions.some(({ answer }) => answer === null) ? "answers" : "--force";
    if (plan.obstacle) printNote(`It would be refused without ${without}. ${plan.obstacle.message}`);
    return printPlan(plan, () => [
      ...describeChanges(plan, "all"),
      ...describeQuestions(plan),
      `Dry run. ${describeCounts(plan)}`,
    ]);
  }

  const onPlan = (plan: RosterPlan): Promise<void> => {
    noteChanges(plan);
    printNote(describeCost(plan));
    return warnBeforeSending([...file.warnings, ...plan.warnings], plan.transactions > 0, flags.strict);
  };
  const result = await zk
    .applyRoster(registry, account.wallet, identity, file.rows, { ...options, onPlan })
    .catch(async (error: unknown) => {
      if (error instanceof zk.ChainError) printNote("Run the same command again to finish.");
      if (hasErrorCode(error, "rows-in-doubt", "would-double", "erases-values", "revokes-most")) {
        const plan = await zk.planRoster(registry, identity, file.rows, options);
        warn([...file.warnings, ...plan.warnings]);
        noteChanges(plan);
        if (plan.questions.length > 0) printPlan(plan, () => []);
      }
      throw error;
    });
  const links = withLinks(result.links);
  await saveLinks(registry.schema.name, file, links, flags);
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

import type { Command } from "commander";
import type { InviteOptions, SpendOptions, SpendResult } from "../../credentials-src/index.ts";
import { loadAccount, loadIdentity } from "../account.ts";
import { describeClaims, progressPrinter } from "../describe.ts";
import { formatAmount } from "../../credentials-src/chain/index.ts";
import { addInviteOptions, fundingOption, linkMaker, SITE_OPTION } from "../inviting.ts";
import { printNote, printResult } from "../output.ts";
import { library, openRegistry, wholeNumbers } from "../settings.ts";

const DRY_RUN = ["--dry-run", "show the cost, but send nothing"] as const;

export function addInvitationCommands(program: Command): void {
  const invitations = program
    .command("invitations")
    .description("list, withdraw, renew and fund the links of a roster");
  const command = (name: string, description: string, isDefault = false): Command =>
    invitations.command(name, { isDefault }).description(description).argument("<registry>");

  command("list", "list your invitations: open, redeemed, expired, withdrawn or superseded", true).action(list);
  command("withdraw", "close invitations, and take back their gas")
    .argument("<number...>", "as the list has them", wholeNumbers)
    .action(withdraw);
  addInviteOptions(command("renew", "give invitations a new link and deadline, and close the old link"))
    .argument("<number...>", "as the list has them", wholeNumbers)
    .option(...SITE_OPTION)
    .option(...DRY_RUN)
    .action(renew);
  command("top-up", "give open invitations enough gas for today's fees")
    .argument("[number...]", "by default, all that are open", wholeNumbers)
    .addOption(fundingOption())
    .option(...DRY_RUN)
    .action(topUp);
  command("reclaim", "take back the gas that invitations have left")
    .argument("[number...]", "by default, all that are no longer open", wholeNumbers)
    .action(reclaim);
}

async function list(address: string, _flags: object, command: Command): Promise<void> {
  const [identity, { listInvitations }] = await Promise.all([loadIdentity(), library()]);
  const found = await listInvitations(await openRegistry(command, address), identity, {
    onProgress: progressPrinter(),
  });
  const listed = found.map((invitation) => ({ ...invitation, code: undefined }));
  printResult(command, listed, () =>
    listed.map(({ number, status, index, deadline, claims }) => {
      const state =
        status === "open" ? `open until ${deadline}` : status + (index === undefined ? "" : ` as #${index}`);
      return `${number}  ${state}  ${describeClaims(claims)}`;
    }),
  );
}

async function withdraw(address: string, numbers: number[], _flags: object, command: Command): Promise<void> {
  const [{ wallet, identity }, { withdrawInvitations }] = await Promise.all([loadAccount(), library()]);
  const result = await withdrawInvitations(await openRegistry(command, address), wallet, identity, numbers);
  printResult(command, result, () => `Withdrawn: ${result.numbers.length}.`);
}

async function renew(
  address: string,
  numbers: number[],
  flags: SpendOptions & InviteOptions & { site?: string },
  command: Command,
): Promise<void> {
  const [{ wallet, identity }, zk] = await Promise.all([loadAccount(), library()]);
  const registry = await openRegistry(command, address);
  const toLink = await linkMaker(registry, flags.site);
  // Links that cannot be written are refused before any is made.
  toLink("");
  const result = await zk.renewInvitations(registry, wallet, identity, numbers, flags);
  const links = (await zk.listInvitations(registry, identity)).flatMap(({ number, code }) =>
    code && result.numbers.includes(number) ? { number, link: toLink(code) } : [],
  );
  printNote(describeCost(result));
  printResult(command, { ...result, cost: `${result.cost}`, links }, () => links.map(({ link }) => link));
}

async function topUp(
  address: string,
  numbers: number[],
  flags: SpendOptions & InviteOptions,
  command: Command,
): Promise<void> {
  const [{ wallet, identity }, { topUpInvitations }] = await Promise.all([loadAccount(), library()]);
  const options = { ...flags, onProgress: progressPrinter() };
  const registry = await openRegistry(command, address);
  const result = await topUpInvitations(registry, wallet, identity, orAll(numbers), options);
  const summary = `${flags.dryRun ? "To top up" : "Topped up"}: ${result.numbers.length}. ${describeCost(result)}`;
  printResult(command, { ...result, cost: `${result.cost}` }, () => summary);
}

async function reclaim(address: string, numbers: number[], _flags: object, command: Command): Promise<void> {
  const [identity, { reclaimGas }] = await Promise.all([loadIdentity(), library()]);
  const registry = await openRegistry(command, address);
  const result = await reclaimGas(registry, identity, orAll(numbers), { onProgress: progressPrinter() });
  const summary = `Taken back: ${formatAmount(result.amount)} of the chain's currency. Links: ${result.numbers.length}.`;
  printResult(command, { ...result, amount: `${result.amount}` }, () => summary);
}

function orAll(numbers: number[]): number[] | undefined {
  return numbers.length > 0 ? numbers : undefined;
}

function describeCost({ cost }: SpendResult): string {
  return `Cost: about ${formatAmount(cost)} of the chain's currency.`;
}

import type { Command } from "commander";
import { InputError } from "../../credentials-src/core/index.ts";
import { loadWallet } from "../account.ts";
import { printResult } from "../output.ts";
import { amount, openConnection } from "../settings.ts";

export function addFundsCommand(program: Command): void {
  program
    .command("funds")
    .description("show your account's balance, or send it on; this works with a passkey's backup too")
    .option("--send-to <address>", "send everything, or --amount, to this account")
    .option("--amount <amount>", "such as 0.05", amount)
    .action(funds);
}

async function funds(flags: { sendTo?: string; amount?: bigint }, command: Command): Promise<void> {
  const { formatAmount, readBalance, sendFunds } = await import("../../credentials-src/chain/index.ts");
  const { parseAddress } = await import("../../credentials-src/schema/index.ts");
  const to = flags.sendTo === undefined ? undefined : parseAddress(flags.sendTo, "--send-to");
  if (!to && flags.amount !== undefined) throw new InputError("bad-arguments", "--amount needs --send-to.");
  const [wallet, connection] = [await loadWallet(), await openConnection(command)];
  const payment = to && (await sendFunds(connection, wallet, { to, amount: flags.amount }));
  const balance = await readBalance(connection, wallet.address);
  const sent = payment && { sent: `${payment.amount}`, transaction: payment.transaction };
  printResult(command, { address: wallet.address, balance: `${balance}`, ...sent }, () => [
    ...(payment ? [`Sent ${formatAmount(payment.amount)} to ${to}.`] : []),
    `${wallet.address} has ${formatAmount(balance)} of the chain's currency.`,
  ]);
}

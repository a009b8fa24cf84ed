/** Moving the funds of an account whose key is here: a link's, or a passkey's. */
import { isAddressEqual, zeroAddress, type Address, type Hex, type LocalAccount } from "viem";
import { hasErrorCode, InputError } from "../core/errors.ts";
import type { Connection } from "./connection.ts";
import { estimateFees, priceOf } from "./fees.ts";
import { readBalance } from "./funds.ts";
import { l1FeeOf } from "./l1-fee.ts";
import { waitForPending } from "./pending.ts";
import { estimate, send } from "./transaction.ts";
import type { TransactionOptions } from "./wallet.ts";

export interface Payment {
  transaction: Hex;
  amount: bigint;
}

/** Sends an amount or, with none, all that the account has. */
export async function sendFunds(
  connection: Connection,
  account: LocalAccount,
  { to, amount }: { to: Address; amount?: bigint },
  options?: TransactionOptions,
): Promise<Payment> {
  if ([zeroAddress, account.address].some((address) => isAddressEqual(to, address))) {
    throw new InputError("bad-address", "Give the address of another account that you have.");
  }
  if (amount === undefined) {
    const payment = await sendAll(connection, account, to, options);
    if (payment) return payment;
    throw new InputError("bad-value", "The account has no more than the network's fee for sending it.");
  }
  const receipt = await send(connection, account, { to, data: "0x", value: amount }, options);
  return { transaction: receipt.transactionHash, amount };
}

/** It returns undefined if what the account has would not cover the fee. */
export async function sendAll(
  connection: Connection,
  account: LocalAccount,
  to: Address,
  options: TransactionOptions = {},
): Promise<Payment | undefined> {
  await waitForPending(connection, account, options.signal);
  const balance = await readBalance(connection, account.address);
  if (balance === 0n) return undefined;
  // With a fixed price the fee is known beforehand, and nothing is left behind.
  // The margin is on the base fee alone: a node suggests the tips that it has seen, so one on the tip would compound.
  const fees = await estimateFees(connection);
  const gasPrice = priceOf(fees) + (priceOf(fees) - ("gasPrice" in fees ? 0n : fees.maxPriorityFeePerGas)) / 4n;
  const gas = await estimate(connection, account.address, { to, data: "0x", value: 1n });
  const known = gas * gasPrice + (await l1FeeOf(connection, { gas, bytes: 0 }));
  // On a chain that adds a fee of another kind, more has to stay behind.
  for (let fee = known || 1n; fee < balance; fee *= 4n) {
    try {
      const transaction = { to, data: "0x", value: balance - fee, gas, fees: { gasPrice } } as const;
      const receipt = await send(connection, account, transaction, options);
      return { transaction: receipt.transactionHash, amount: balance - fee };
    } catch (error) {
      if (!hasErrorCode(error, "insufficient-funds")) throw error;
    }
  }
  return undefined;
}

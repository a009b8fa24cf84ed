/** The account and the funds that let a link send its own transaction. */
import type { Address, Hex, PrivateKeyAccount } from "viem";
import type { Connection } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { hasErrorCode } from "../core/errors.ts";
import { estimateFees, priceOf } from "../chain/fees.ts";
import { waitForPending } from "../chain/pending.ts";
import { getBalance } from "../chain/read.ts";
import { estimate, send, withMargin, type Transaction } from "../chain/transaction.ts";
import { addressOf, type TransactionOptions, type Wallet } from "../chain/wallet.ts";
import { deriveAccount } from "../identity/curve-key.ts";
import { unfunded } from "./offer.ts";

/** A link gets this many times what redeeming may cost today, since fees can rise before it is opened. */
const FEE_RISE = 3n;

/** One more level of the tree: a hash, and a new slot. */
const GAS_PER_LEVEL = 45_000;

const heightOf = (size: number): number => Math.ceil(Math.log2(size + 2));

/** The account that signs for the link, and that pays for redeeming it. */
export function linkAccount(secret: Uint8Array): PrivateKeyAccount {
  return deriveAccount(secret, "invitation-account");
}

/** What to give a link whose record is so long, in a registry that will have so many entries. */
export async function fundingPerLink(connection: Connection, recordLength: number, size: number): Promise<bigint> {
  const gas = 500_000 + 240 * recordLength + GAS_PER_LEVEL * Math.max(heightOf(size), 10);
  return FEE_RISE * BigInt(gas) * priceOf(await estimateFees(connection));
}

/**
 * Sets the gas of a redemption so that it survives hundreds of others getting in first: they make the tree higher, and
 * they fill blocks, which raises the fee. A link that cannot afford those margins goes with less.
 *
 * @param balance That of the link's account, if it is the sender.
 */
export async function withGas(
  connection: Connection,
  sender: Wallet,
  transaction: Transaction,
  { size, balance }: { size: number; balance?: bigint },
): Promise<Transaction> {
  const needed = withMargin(await estimate(connection, addressOf(sender), transaction));
  const wanted = needed + BigInt(100_000 + GAS_PER_LEVEL * (heightOf(size + 1000) - heightOf(size)));
  if (balance === undefined) return { ...transaction, gas: wanted };

  const fees = await estimateFees(connection);
  const price = priceOf(fees) || 1n;
  if (balance < needed * price) throw unfunded();
  const gas = min(wanted, balance / price);
  if ("gasPrice" in fees) return { ...transaction, gas, fees };
  // Half of what is left stays free for chains that add a fee of their own, as those of the OP Stack do.
  return { ...transaction, gas, fees: { ...fees, maxFeePerGas: min(2n * price, (price + balance / gas) / 2n) } };
}

/** Sends all that a link's account has to the issuer. It returns undefined if that would not cover its own fee. */
export async function returnGas(
  connection: Connection,
  account: PrivateKeyAccount,
  to: Address,
  options: TransactionOptions = {},
): Promise<{ transaction: Hex; amount: bigint } | undefined> {
  await waitForPending(connection, account, options.signal);
  const balance = await callNode(getBalance(connection.client, { address: account.address }));
  if (balance === 0n) return undefined;
  // With a fixed price the fee is known beforehand, and nothing is left behind.
  // The margin is on the base fee alone: a node suggests the tips that it has seen, so one on the tip would compound.
  const fees = await estimateFees(connection);
  const gasPrice = priceOf(fees) + (priceOf(fees) - ("gasPrice" in fees ? 0n : fees.maxPriorityFeePerGas)) / 4n;
  const gas = await estimate(connection, account.address, { to, data: "0x", value: 1n });
  // On a chain that adds a fee of its own, more has to stay behind.
  for (let fee = gas * gasPrice || 1n; fee < balance; fee *= 4n) {
    try {
      const transaction = { to, data: "0x", value: balance - fee, gas, fees: { gasPrice } } as const;
      return {
        transaction: (await send(connection, account, transaction, options)).transactionHash,
        amount: balance - fee,
      };
    } catch (error) {
      if (!hasErrorCode(error, "insufficient-funds")) throw error;
    }
  }
  return undefined;
}

function min(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

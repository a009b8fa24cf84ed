/** The funds that let a link send its own transaction. */
import { size as sizeOf } from "viem";
import type { Connection } from "../chain/connection.ts";
import { estimateFees, priceOf } from "../chain/fees.ts";
import { feeFor, FundsError } from "../chain/funds.ts";
import { l1FeeOf } from "../chain/l1-fee.ts";
import { estimate, withMargin, type Transaction } from "../chain/transaction.ts";
import { addressOf, type Wallet } from "../chain/wallet.ts";
import { REDEEM_CALL_BYTES } from "./offer.ts";

/** A link gets this many times what redeeming may cost today, since fees can rise before it is opened. */
const FEE_RISE = 3n;

/** One more level of the tree: a hash, and a new slot. */
const GAS_PER_LEVEL = 45_000;

const heightOf = (size: number): number => Math.ceil(Math.log2(size + 2));

/** What to give a link whose record is so long, in a registry that will have so many entries. */
export async function fundingPerLink(connection: Connection, recordLength: number, size: number): Promise<bigint> {
  const gas = 500_000 + 240 * recordLength + GAS_PER_LEVEL * Math.max(heightOf(size), 10);
  return FEE_RISE * (await feeFor(connection, { gas: BigInt(gas), bytes: REDEEM_CALL_BYTES + recordLength }));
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
  const l1Fee = await l1FeeOf(connection, { gas: wanted, bytes: sizeOf(transaction.data) });
  const left = balance - l1Fee;
  if (left < needed * price)
    throw new FundsError({ address: addressOf(sender), balance, needed: needed * price + l1Fee });
  const gas = min(wanted, left / price);
  if ("gasPrice" in fees) return { ...transaction, gas, fees };
  // Half of what is still left stays free, for a fee of the chain's own that rises or that we do not know of.
  return { ...transaction, gas, fees: { ...fees, maxFeePerGas: min(2n * price, (price + left / gas) / 2n) } };
}

function min(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

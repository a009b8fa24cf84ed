/** What an account has, and what it lacks. */
import { numberToHex, size, type Address, type Hex } from "viem";
import { ChainError } from "../core/errors.ts";
import type { Connection } from "./connection.ts";
import { callNode } from "./failure.ts";
import { estimateFees, priceOf } from "./fees.ts";
import { l1FeeOf, type Usage } from "./l1-fee.ts";
import { getBalance } from "./read.ts";

/** In wei. */
export interface Shortage {
  address: Address;
  balance: bigint;
  needed: bigint;
}

/** An account cannot pay. */
export class FundsError extends ChainError {
  constructor(readonly shortage: Shortage) {
    const { address, balance, needed } = shortage;
    const amounts = `${formatAmount(balance)} of the chain's currency, and this needs about ${formatAmount(needed)}`;
    const remedy = `Send ${formatAmount(amountToSend(shortage))} to ${address}, and try again.`;
    super("insufficient-funds", `The account does not have enough funds: it has ${amounts}. ${remedy}`);
  }
}

/** It allows a quarter more, for the rounding and for fees that rise while the funds are on their way. */
export function amountToSend({ balance, needed }: Shortage): bigint {
  return needed + needed / 4n - balance;
}

/** Wei in the chain's currency, to three digits. */
export function formatAmount(wei: bigint): string {
  return (Number(wei) / 1e18).toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function readBalance({ client }: Connection, address: Address): Promise<bigint> {
  return callNode(getBalance(client, { address }));
}

/** What a node wants an account to have for some usage: the highest fee that is offered, and any fee for L1. */
export async function feeFor(connection: Connection, usage: Usage): Promise<bigint> {
  const [fees, l1Fee] = await Promise.all([estimateFees(connection), l1FeeOf(connection, usage)]);
  return usage.gas * priceOf(fees) + l1Fee;
}

/** About what it takes to deploy contracts: 220 gas for each byte, and a margin for each constructor. */
export function usageOfCode(codes: Hex[]): Usage {
  const bytes = codes.reduce((sum, code) => sum + size(code), 0);
  return { gas: BigInt(220 * bytes + 150_000 * codes.length), bytes };
}

/** Refuses work of several transactions before the first. Someone else may pay a smart account's fees, but not its `value`. */
export async function requireFunds(connection: Connection, address: Address, usage: Usage, value = 0n): Promise<void> {
  const [balance, fee] = await Promise.all([readBalance(connection, address), feeFor(connection, usage)]);
  if (balance >= value + fee) return;
  const code = await callNode(connection.client.request({ method: "eth_getCode", params: [address, "latest"] }));
  if (code === "0x" || balance < value) throw new FundsError({ address, balance, needed: value + fee });
}

/** Gives an account on Hardhat or Anvil 100 of the chain's currency, and `more` wei. */
export async function fundLocally({ client }: Connection, address: Address, more = 0n): Promise<void> {
  const params = [address, numberToHex(10n ** 20n + more)];
  await callNode(client.request({ method: "hardhat_setBalance", params } as never));
}

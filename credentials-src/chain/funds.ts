import { numberToHex, type Address } from "viem";
import type { Connection } from "./connection.ts";
import { callNode } from "./failure.ts";
import { getBalance } from "./read.ts";

/** Wei in the chain's currency, to three digits. */
export function formatAmount(wei: bigint): string {
  return (Number(wei) / 1e18).toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function readBalance({ client }: Connection, address: Address): Promise<bigint> {
  return callNode(getBalance(client, { address }));
}

/** Gives an account on Hardhat or Anvil 100 of the chain's currency, and `more` wei. */
export async function fundLocally({ client }: Connection, address: Address, more = 0n): Promise<void> {
  const params = [address, numberToHex(10n ** 20n + more)];
  await callNode(client.request({ method: "hardhat_setBalance", params } as never));
}

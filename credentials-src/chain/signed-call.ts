/** A call that one account signs and another sends, through the registries' forwarder (ERC-2771). */
import type { Address } from "viem";
import { signTypedData } from "viem/actions";
import { forwarderAbi } from "../generated/abi.ts";
import { latestBlock, timeAt, type Connection } from "./connection.ts";
import { callNode } from "./failure.ts";
import type { Intent } from "./follow.ts";
import { readContract } from "./read.ts";
import { callWallet } from "./wallet-failure.ts";
import { addressOf, isLocalAccount, type Wallet } from "./wallet.ts";

export const FORWARDER_DOMAIN = { name: "zk-credentials-db", version: "1" };

/** In seconds. A call that fails does not use up its signature, so that must not last long. */
const LIFETIME = 900;

const TYPES = {
  ForwardRequest: [
    { name: "from", type: "address" },
    { name: "to", type: "address" },
    { name: "value", type: "uint256" },
    { name: "gas", type: "uint256" },
    { name: "nonce", type: "uint256" },
    { name: "deadline", type: "uint48" },
    { name: "data", type: "bytes" },
  ],
} as const;

/** Has the author sign a call, and returns the forwarder's call that carries it. */
export async function signCall(
  connection: Connection,
  author: Wallet,
  forwarder: Address,
  { to = forwarder, data, gas }: Pick<Intent, "to" | "data"> & { gas: bigint },
  signal?: AbortSignal,
): Promise<{ address: Address; abi: typeof forwarderAbi; functionName: "execute"; args: unknown[] }> {
  const [from, block] = [addressOf(author), await latestBlock(connection)];
  const contract = { address: forwarder, abi: forwarderAbi };
  const nonce = await callNode(
    readContract(connection.client, {
      ...contract,
      functionName: "nonces",
      args: [from],
      blockNumber: BigInt(block.number),
    }),
  );
  const message = { from, to, value: 0n, gas, nonce, deadline: timeAt(block) + LIFETIME, data };
  const domain = { ...FORWARDER_DOMAIN, chainId: connection.chainId, verifyingContract: forwarder };
  const typed = { domain, types: TYPES, primaryType: "ForwardRequest", message } as const;
  const signature = await callWallet(
    isLocalAccount(author) ? author.signTypedData(typed) : signTypedData(author, typed),
    { signal },
  );
  return { ...contract, functionName: "execute", args: [{ ...message, signature }] };
}

import { zeroAddress, type Address } from "viem";
import { callNode } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { hasErrorCode } from "../core/errors.ts";
import { factoryAbi } from "../generated/abi.ts";
import { abilitiesOf } from "./abilities.ts";
import type { Registry } from "./registry.ts";

/**
 * The registry that an upgrade has moved this one to, or null. The old one goes on answering, but does not learn of
 * what is revoked in the new.
 */
export async function findSuccessor(registry: Registry): Promise<Address | null> {
  for (const { version, contracts } of registry.connection.deployments) {
    if (!abilitiesOf(version).settings) continue;
    const succession = await readSuccession(registry, contracts.factory).catch((error: unknown) => {
      if (!hasErrorCode(error, "no-contract")) throw error;
    });
    if (succession?.isComplete) return succession.successor;
  }
  return null;
}

/** The successor that one factory has for a registry, complete or not. */
export async function readSuccession(
  { connection, address }: Registry,
  factory: Address,
  blockNumber?: bigint,
): Promise<{ successor: Address; isComplete: boolean } | undefined> {
  const call = {
    address: factory,
    abi: factoryAbi,
    functionName: "successionOf",
    args: [address],
    blockNumber,
  } as const;
  const [successor, isComplete] = await callNode(readContract(connection.client, call));
  return successor === zeroAddress ? undefined : { successor, isComplete };
}

import type { Address } from "viem";
import { requireDeployments, type Connection } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readPages } from "../chain/pages.ts";
import { readContract } from "../chain/read.ts";
import { factoryAbi } from "../generated/abi.ts";

export interface RegistryListing {
  registry: Address;
  owner: Address;
  /** The zero address, unless ownership is on offer. */
  pendingOwner: Address;
}

/** Every registry of the connection's factories, oldest first. Anyone can create one, so a listing vouches for none. */
export async function listRegistries(connection: Connection): Promise<RegistryListing[]> {
  const pages: (readonly RegistryListing[])[][] = [];
  for (const { contracts } of requireDeployments(connection).toReversed()) {
    const factory = { address: contracts.factory, abi: factoryAbi };
    const total = await callNode(readContract(connection.client, { ...factory, functionName: "count" }));
    pages.push(
      await readPages(connection, { kind: "registries", from: 0, to: Number(total) }, (from, count) =>
        readContract(connection.client, { ...factory, functionName: "list", args: [BigInt(from), BigInt(count)] }),
      ),
    );
  }
  return pages.flat(2);
}

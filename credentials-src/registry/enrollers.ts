import type { Address } from "viem";
import { latestBlock, type Block } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { UnsatisfiedError } from "../core/errors.ts";
import { registryAbi } from "../generated/abi.ts";
import type { Registry } from "./registry.ts";

/** A contract that may append entries to a registry. One that is not of the registry's deployment is `unknown`. */
export interface Enroller {
  address: Address;
  kind: "invitations" | "unknown";
}

/** The ways in which entries get into a registry, besides its owner's issuing, now or at a block. */
export async function readEnrollers(registry: Registry, block?: Block): Promise<Enroller[]> {
  if (registry.version < 2) return [];
  const blockNumber = BigInt((block ?? (await latestBlock(registry.connection))).number);
  const call = {
    address: registry.address,
    abi: registryAbi,
    functionName: "enrollers",
    blockNumber,
  } as const;
  const addresses = await callNode(readContract(registry.connection.client, call));
  return addresses.map((address) => ({
    address,
    kind: address === invitationsOf(registry) ? "invitations" : "unknown",
  }));
}

/** The contract that keeps a registry's invitations, if it can have any. */
export function invitationsOf({ connection, factory, version }: Registry): Address | undefined {
  if (version < 2) return undefined;
  return connection.deployments.find(({ contracts }) => contracts.factory === factory)?.contracts.invitations;
}

export function requireInvitations(registry: Registry): Address {
  const address = invitationsOf(registry);
  if (address) return address;
  const cause = registry.version < 2 ? "is of version 1" : "was deployed with keys that lack the circuit for redeeming";
  throw new UnsatisfiedError(
    "no-invitations",
    `This registry ${cause}, so it cannot take invitations. Give every row a card, or create a new registry and use ` +
      `the file there. New registries take invitations once "zkcred deploy" has been run with keys of this release.`,
  );
}

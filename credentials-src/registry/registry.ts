import { zeroAddress, type Address, type Hex } from "viem";
import { readCached, writeCached } from "../core/cache.ts";
import { readOrRecheck, requireDeployments, type Block, type Connection } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { hasErrorCode, InputError } from "../core/errors.ts";
import { readContract } from "../chain/read.ts";
import { unlessSilent } from "../chain/silence.ts";
import { circuitSetAbi, factoryAbi, registryAbi } from "../generated/abi.ts";
import type { CircuitSize } from "../keys/manifest.ts";
import { parseSchema, type Schema } from "../schema/schema.ts";
import { parseAddress } from "../schema/value.ts";

/** What never changes about a registry. Its address commits to all of it, so it can be cached for good. */
interface Definition {
  factory: Address;
  /** That of its contract. From 2 on it can have enrollers, and so take invitations. */
  version: number;
  /** Its name is the owner's own claim. Show it beside the addresses. */
  schema: Schema;
  /** It holds 2^depth credentials. */
  depth: number;
  blockHeight: number;
  circuits: (CircuitSize & { keyHash: Hex })[];
}

/** A registry that a trusted factory created. */
export interface Registry extends Readonly<Definition> {
  readonly connection: Connection;
  readonly address: Address;
}

export interface RegistryKey {
  publicKey: Hex;
  salt: Hex;
  firstIndex: number;
  owner: Address;
  handover: Hex;
}

/** A registry at one block. */
export interface RegistryState {
  block: Block;
  /** How many credentials were ever issued, and how many of them are revoked. */
  size: number;
  revoked: number;
  height: number;
  root: bigint;
  owner: Address;
  pendingOwner: Address | null;
  keys: readonly RegistryKey[];
}

/** Opens a registry. An address that none of the connection's factories created is refused as `not-a-registry`. */
export async function openRegistry(connection: Connection, given: string): Promise<Registry> {
  const address = parseAddress(given, "registry");
  const factories = requireDeployments(connection).map(({ contracts }) => contracts.factory);
  const key = `${connection.chainId}/${address}/definition`;
  let definition = (await readCached<Definition>(connection.cache, key))?.header;
  // A release that knew only version 1 cached definitions without it.
  if (!definition?.version || !factories.includes(definition.factory)) {
    const read = (blockNumber?: bigint): Promise<Definition> =>
      unlessSilent(connection.client, () => readDefinition(connection, address, factories, blockNumber));
    definition = await read().catch((error: unknown) => {
      // A node that is behind does not have a new registry yet. Asked about a given block, it has to say so.
      if (!hasErrorCode(error, "not-a-registry", "no-contract")) throw error;
      return readOrRecheck(connection, ({ number }) => read(BigInt(number)));
    });
    await writeCached(connection.cache, key, { header: definition, body: new Uint8Array() });
  }
  return { connection, address, ...definition };
}

/** Reads a registry's state, at the newest block unless one is given. */
export async function readState(registry: Registry, block?: Block): Promise<RegistryState> {
  const { connection, address } = registry;
  if (!block) return readOrRecheck(connection, (newest) => readState(registry, newest));
  const call = { address, abi: registryAbi, functionName: "state", blockNumber: BigInt(block.number) } as const;
  const state = await callNode(readContract(connection.client, call)).catch((error: unknown) => {
    throw hasErrorCode(error, "no-contract") ? notARegistry(connection, address) : error;
  });
  return { ...state, block, pendingOwner: state.pendingOwner === zeroAddress ? null : state.pendingOwner };
}

async function readDefinition(
  connection: Connection,
  address: Address,
  factories: Address[],
  blockNumber?: bigint,
): Promise<Definition> {
  const { client } = connection;
  const registry = { address, abi: registryAbi, blockNumber };
  for (const factory of factories) {
    const call = {
      address: factory,
      abi: factoryAbi,
      functionName: "isRegistry",
      args: [address],
      blockNumber,
    } as const;
    const isOurs = await callNode(readContract(client, call)).catch((error: unknown) => {
      if (!hasErrorCode(error, "no-contract")) throw error;
    });
    if (!isOurs) continue;

    const [[schemaJson, depth, blockHeight], circuitSet, version] = await Promise.all([
      callNode(readContract(client, { ...registry, functionName: "definition" })),
      callNode(readContract(client, { ...registry, functionName: "circuits" })),
      callNode(readContract(client, { ...registry, functionName: "VERSION" })),
    ]);
    const sizes = await callNode(
      readContract(client, { address: circuitSet, abi: circuitSetAbi, functionName: "list" }),
    );
    const circuits = sizes.map(({ depth, claims, comparisons, sets, keyHash }) => {
      return { depth, claims, comparisons, sets, keyHash };
    });
    return { factory, version: Number(version), schema: parseSchema(schemaJson), depth, blockHeight, circuits };
  }
  throw notARegistry(connection, address);
}

function notARegistry({ chainId }: Connection, address: Address): Error {
  return new InputError("not-a-registry", `${address} is not a registry on chain ${chainId}.`);
}

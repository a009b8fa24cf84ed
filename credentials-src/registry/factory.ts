import { parseEventLogs, type Address } from "viem";
import { readContract } from "viem/actions";
import { currentDeployment, requireDeployments, type Connection } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readPages } from "../chain/pages.ts";
import { transact, type TransactionOptions } from "../chain/transaction.ts";
import type { Wallet } from "../chain/wallet.ts";
import { InputError } from "../errors.ts";
import { circuitSetAbi, factoryAbi } from "../generated/abi.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import { parseSchema } from "../schema/schema.ts";
import { newRegistryKey } from "./keyring.ts";
import { openRegistry, type Registry } from "./registry.ts";

export interface CreateOptions extends TransactionOptions {
  /** The registry will hold 2^depth credentials. The default is the most that the keys can prove. */
  depth?: number;
}

export interface RegistryListing {
  registry: Address;
  owner: Address;
  /** The zero address, unless ownership is on offer. */
  pendingOwner: Address;
}

/** Creates a registry that the wallet owns. The schema is JSON text or a parsed value. */
export async function createRegistry(
  connection: Connection,
  wallet: Wallet,
  identity: Identity,
  schema: unknown,
  options: CreateOptions = {},
): Promise<Registry> {
  const parsed = parseSchema(schema);
  requireSameAccount(wallet, identity);
  const { factory, circuitSet } = (await currentDeployment(connection)).contracts;
  const sizes = await callNode(
    readContract(connection.client, { address: circuitSet, abi: circuitSetAbi, functionName: "list" }),
  );
  const maxDepth = Math.min(...sizes.map((size) => size.depth));
  const maxClaims = Math.max(...sizes.map((size) => size.claims));
  const { depth = maxDepth } = options;
  if (!Number.isInteger(depth) || depth < 1 || depth > maxDepth) {
    throw new InputError("bad-depth", `The depth must be a whole number from 1 to ${maxDepth}.`);
  }
  if (parsed.claims.length > maxClaims) {
    throw new InputError("bad-schema", `The schema has more claims than the ${maxClaims} that these keys can prove.`);
  }

  const { publicKey, salt } = newRegistryKey(identity);
  const args = [JSON.stringify(parsed), depth, publicKey, salt];
  const call = { address: factory, abi: factoryAbi, functionName: "create", args };
  const { logs } = await transact(connection, wallet, call, options);
  const [created] = parseEventLogs({ abi: factoryAbi, eventName: "RegistryCreated", logs });
  return openRegistry(connection, created.args.registry);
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

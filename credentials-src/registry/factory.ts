import { parseEventLogs, stringToBytes } from "viem";
import { currentDeployment, type Connection } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { transact } from "../chain/transaction.ts";
import type { TransactionOptions, Wallet } from "../chain/wallet.ts";
import { ChainError, InputError } from "../core/errors.ts";
import { circuitSetAbi, factoryAbi } from "../generated/abi.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import { parseSchema } from "../schema/schema.ts";
import { newRegistryKey } from "./keyring.ts";
import { openRegistry, type Registry } from "./registry.ts";

export interface CreateOptions extends TransactionOptions {
  /** The registry will hold 2^depth credentials. The default is the most that the keys can prove. */
  depth?: number;
}

/** About what creating one takes, with a schema of some hundred bytes. */
export const REGISTRY_GAS = 500_000n;

/** It is stored as the code of one contract. */
const MAX_SCHEMA_BYTES = 24_575;

/**
 * Creates a registry that the wallet owns. The schema is JSON text or a parsed value.
 *
 * @example
 * const schema = { name: "Club", claims: [{ name: "since", type: "date" }] };
 * const registry = await createRegistry(connection, wallet, identity, schema);
 */
export async function createRegistry(
  connection: Connection,
  wallet: Wallet,
  identity: Identity,
  schema: unknown,
  options: CreateOptions = {},
): Promise<Registry> {
  const parsed = parseSchema(schema);
  if (stringToBytes(JSON.stringify(parsed)).length > MAX_SCHEMA_BYTES) {
    throw new InputError("bad-schema", `The schema takes more than ${MAX_SCHEMA_BYTES} bytes. List fewer values.`);
  }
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
  const event = { eventName: "RegistryCreated", args: { owner: identity.address } } as const;
  const call = { address: factory, abi: factoryAbi, functionName: "create", args, event };
  const { logs } = await transact(connection, wallet, call, options);
  const { registry } = parseEventLogs({ abi: factoryAbi, logs, ...event })[0].args;
  return openRegistry(connection, registry).catch((error: unknown) => {
    if (!(error instanceof ChainError)) throw error;
    throw new ChainError(
      error.code,
      `The registry was created, at ${registry}, but cannot be read yet. ${error.message}`,
    );
  });
}

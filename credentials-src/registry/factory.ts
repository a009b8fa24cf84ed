import { parseEventLogs, stringToBytes, stringToHex, zeroAddress, type Address, type Hex } from "viem";
import { currentDeployment, type Connection } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { send } from "../chain/transaction.ts";
import type { TransactionOptions, Wallet } from "../chain/wallet.ts";
import { ChainError, InputError, UnsatisfiedError } from "../core/errors.ts";
import { circuitSetAbi, factoryAbi } from "../generated/abi.ts";
import { registryPrivateKey, requireSameAccount, type Identity } from "../identity/identity.ts";
import { parseSchema } from "../schema/schema.ts";
import { abilitiesOf } from "./abilities.ts";
import { newRegistryKey, sealUnder, wrapKeys } from "./keyring.ts";
import { requireStore } from "./off-chain.ts";
import { formatProfile, type Profile } from "./profile.ts";
import { recallRegistry, ROLES, type Registry, type StaffMember } from "./registry.ts";
import { staffCall } from "./staff-call.ts";

export interface CreateOptions extends TransactionOptions {
  /** The registry will hold 2^depth credentials. The default is the most that the keys can prove. */
  depth?: number;
  /** Where the encrypted records are kept, for good. By default on the chain, where nothing can be erased. */
  records?: Registry["records"];
  profile?: Profile;
}

/** What a successor takes over as it is created. */
export interface Inheritance {
  predecessor: Address;
  staff: readonly StaffMember[];
  idKeys: Uint8Array[];
}

/** The Solidity struct `RegistryStaff.Member`. */
interface Member {
  account: Address;
  role: number;
  encryptionKey: Hex;
  wrappedKeys: Hex;
}

/** About what creating one takes, with a schema of some hundred bytes. */
export const REGISTRY_GAS = 650_000n;

/** A schema, its additions and a logo are each stored as the code of one contract. */
export const MAX_STORED_BYTES = 24_575;

/**
 * Creates a registry whose one admin is the wallet. The schema is JSON text or a parsed value.
 *
 * @example
 * const schema = { name: "Club", claims: [{ name: "since", type: "date" }] };
 * const registry = await createRegistry(connection, wallet, identity, schema);
 */
export function createRegistry(
  connection: Connection,
  wallet: Wallet,
  identity: Identity,
  schema: unknown,
  options: CreateOptions = {},
): Promise<Registry> {
  return create(connection, wallet, identity, schema, options);
}

export async function create(
  connection: Connection,
  wallet: Wallet,
  identity: Identity,
  schema: unknown,
  options: CreateOptions,
  inheritance?: Inheritance,
): Promise<Registry> {
  const parsed = parseSchema(schema);
  if (stringToBytes(JSON.stringify(parsed)).length > MAX_STORED_BYTES) {
    throw new InputError("bad-schema", `The schema takes more than ${MAX_STORED_BYTES} bytes. List fewer values.`);
  }
  const [profile, recordsOffChain] = [formatProfile(options.profile ?? {}), isOffChain(connection, options)];
  requireSameAccount(wallet, identity);
  const { version, contracts } = await currentDeployment(connection);
  const [{ factory, circuitSet }, can] = [contracts, abilitiesOf(version)];
  if (!can.settings && (profile || recordsOffChain)) throw outdatedDeployment(version);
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
  const key = registryPrivateKey(identity, salt);
  const colleagues = inheritance?.staff.filter(({ address }) => address !== identity.address) ?? [];
  const setup = {
    recordsOffChain,
    handover: inheritance ? sealUnder(key, "idKeys", inheritance.idKeys) : "0x",
    // The founder derives the first key, and so needs no copy.
    staff: await Promise.all([
      toMember({ ...identity, role: "admin" }),
      ...colleagues.map((one) => toMember(one, [key])),
    ]),
    profile: stringToHex(profile),
    predecessor: inheritance?.predecessor ?? zeroAddress,
  };
  const args = [JSON.stringify(parsed), depth, publicKey, salt, ...(can.settings ? [setup] : [])];
  const event = { eventName: "RegistryCreated", args: { owner: identity.address } } as const;
  const call = { address: factory, abi: factoryAbi, functionName: can.settings ? "createWith" : "create", args, event };
  const { logs } = await send(connection, wallet, staffCall({ factory, can }, call), options);
  const { registry } = parseEventLogs({ abi: factoryAbi, logs, ...event })[0].args;
  return recallRegistry(connection, registry).catch((error: unknown) => {
    if (!(error instanceof ChainError)) throw error;
    throw new ChainError(
      error.code,
      `The registry was created, at ${registry}, but cannot be read yet. ${error.message}`,
    );
  });
}

export async function toMember(
  { address, role, encryptionKey }: Pick<StaffMember, "address" | "role" | "encryptionKey">,
  keys?: Uint8Array[],
): Promise<Member> {
  const wrappedKeys = keys ? await wrapKeys(keys, encryptionKey) : "0x";
  return { account: address, role: ROLES.indexOf(role), encryptionKey, wrappedKeys };
}

export function outdatedDeployment(version: number): UnsatisfiedError {
  const remedy = `Run "zkcred deploy" with this release, and give its record before the older ones.`;
  return new UnsatisfiedError("needs-upgrade", `The newest deployment here is of version ${version}. ${remedy}`);
}

function isOffChain(connection: Connection, { records = "chain" }: CreateOptions): boolean {
  if (records === "host") requireStore(connection);
  else if (records !== "chain") throw new InputError("bad-value", `Records are kept on the "chain" or at a "host".`);
  return records === "host";
}

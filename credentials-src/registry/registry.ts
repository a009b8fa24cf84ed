import { hexToString, zeroAddress, type Address, type Hex } from "viem";
import { readCached, writeCached } from "../core/cache.ts";
import { readOrRecheck, requireDeployments, type Block, type Connection } from "../chain/connection.ts";
import { callNode, isRevert } from "../chain/failure.ts";
import { hasErrorCode, InputError } from "../core/errors.ts";
import { readContract } from "../chain/read.ts";
import { unlessSilent } from "../chain/silence.ts";
import { openingAbi as abi } from "../generated/opening.ts";
import type { CircuitSize } from "../keys/manifest.ts";
import { applyAdditions } from "../schema/growth.ts";
import { parseSchema, type Schema } from "../schema/schema.ts";
import { parseAddress } from "../schema/value.ts";
import { abilitiesOf, type Abilities } from "./abilities.ts";
import { readProfile, type Profile } from "./profile.ts";

/** What never changes about a registry. Its address commits to all of it, so it can be cached for good. */
interface Definition {
  factory: Address;
  /** That of its contract. `can` says what follows from it. */
  version: number;
  /** Its name is the owner's own claim. Show it beside the addresses. */
  schema: Schema;
  /** It holds 2^depth credentials. */
  depth: number;
  blockHeight: number;
  circuits: (CircuitSize & { keyHash: Hex })[];
  /** Where its encrypted records are kept. */
  records: "chain" | "host";
}

/** What the cache keeps: the first schema, and the settings as they were last read. */
interface Stored extends Definition {
  additions?: Hex;
  profile?: Hex;
}

/** A registry that a trusted factory created. Each reading of its state brings `schema` and `profile` up to date. */
export interface Registry extends Readonly<Definition> {
  readonly connection: Connection;
  readonly address: Address;
  readonly can: Abilities;
  readonly profile: Profile;
  /** @internal */
  readonly stored: Stored;
}

export interface RegistryKey {
  publicKey: Hex;
  salt: Hex;
  firstIndex: number;
  owner: Address;
  handover: Hex;
}

/** A clerk issues, invites and revokes. An admin also manages staff and settings. */
export type Role = "admin" | "clerk";

export interface StaffMember {
  address: Address;
  role: Role;
  /** Anyone can be put on a registry's staff unasked. This one has made a call in their role. */
  hasActed: boolean;
  /** The key that the registry's keys are encrypted to. Both are empty for an owner who has never had colleagues. */
  encryptionKey: Hex;
  wrappedKeys: Hex;
}

/** A registry at one block. */
export interface RegistryState {
  block: Block;
  /** How many credentials were ever issued, and how many of them are revoked. */
  size: number;
  revoked: number;
  height: number;
  root: bigint;
  /** One of the admins. It is the registry's own address while none of them has ever acted. */
  owner: Address;
  pendingOwner: Address | null;
  keys: readonly RegistryKey[];
  /** The longest-serving first. */
  staff: readonly StaffMember[];
  /** Counts the changes of staff and keys. */
  staffRevision: number;
  /** How many records have been erased. */
  erasures: number;
}

/** The Solidity enum `Role`, in its order. */
export const ROLES = [undefined, "clerk", "admin"] as const;

/** Opens a registry. An address that none of the connection's factories created is refused as `not-a-registry`. */
export function openRegistry(connection: Connection, address: string): Promise<Registry> {
  return open(connection, address, true);
}

/** The same with no call for one that is cached, whose schema may have grown since. */
export function recallRegistry(connection: Connection, address: string): Promise<Registry> {
  return open(connection, address, false);
}

async function open(connection: Connection, given: string, refreshes: boolean): Promise<Registry> {
  const address = parseAddress(given, "registry");
  const factories = requireDeployments(connection).map(({ contracts }) => contracts.factory);
  let stored = (await readCached<Stored>(connection.cache, cacheKey(connection, address)))?.header;
  // A release that knew only version 1 cached definitions without it.
  const isKnown = stored?.version !== undefined && factories.includes(stored.factory);
  if (!stored || !isKnown) {
    const read = (blockNumber?: bigint): Promise<Stored> =>
      unlessSilent(connection.client, () => readDefinition(connection, address, factories, blockNumber));
    stored = await read().catch((error: unknown) => {
      // A node that is behind does not have a new registry yet. Asked about a given block, it has to say so.
      if (!hasErrorCode(error, "not-a-registry", "no-contract")) throw error;
      return readOrRecheck(connection, ({ number }) => read(BigInt(number)));
    });
    await writeCached(connection.cache, cacheKey(connection, address), { header: stored, body: new Uint8Array() });
  }
  const { factory, version, depth, blockHeight, circuits, records = "chain" } = stored;
  const can = abilitiesOf(version);
  const registry = {
    connection,
    address,
    factory,
    version,
    can,
    depth,
    blockHeight,
    circuits,
    records,
    ...settingsIn(stored),
  };
  if (refreshes && isKnown && can.settings && !connection.offline) {
    await unlessSilent(connection.client, () => refresh(registry));
  }
  return registry;
}

/** One call shows that nothing has changed. Any other answer may be from a node that is behind, so it names a block then. */
async function refresh(registry: Registry): Promise<void> {
  const found = await readOverview(registry, undefined).catch((error: unknown) => {
    if (!hasErrorCode(error, "not-a-registry")) throw error;
  });
  if (!found || !hasSettings(registry, found)) await readState(registry);
}

function hasSettings({ stored }: Registry, { additions, profile }: Pick<Stored, "additions" | "profile">): boolean {
  return additions === stored.additions && profile === stored.profile;
}

/** Reads a registry's state, at the newest block unless one is given. */
export async function readState(registry: Registry, block?: Block): Promise<RegistryState> {
  const { connection, address, stored } = registry;
  if (!block) return readOrRecheck(connection, (newest) => readState(registry, newest));
  const { state, staff, staffRevision, erasures, additions, profile } = await readOverview(
    registry,
    BigInt(block.number),
  );
  if (!hasSettings(registry, { additions, profile })) {
    const header = { ...stored, additions, profile };
    Object.assign(registry, settingsIn(header));
    await writeCached(connection.cache, cacheKey(connection, address), { header, body: new Uint8Array() });
  }
  return {
    ...state,
    block,
    pendingOwner: state.pendingOwner === zeroAddress ? null : state.pendingOwner,
    staff: staff.map(({ account, role, ...seat }) => ({ address: account, role: ROLES[role] ?? "clerk", ...seat })),
    staffRevision,
    erasures,
  };
}

/** The position of the key that an entry was made under. */
export function keyIndexOf(state: RegistryState, index: number): number {
  return state.keys.findLastIndex((key) => key.firstIndex <= index);
}

/** Whether a key came with a new owner. Those that the staff start have no salt. */
export function isOwnersKey({ salt }: RegistryKey, position: number): boolean {
  return position === 0 || BigInt(salt) !== 0n;
}

/** The Solidity struct of this name. */
interface Overview extends Pick<Stored, "additions" | "profile">, Pick<RegistryState, "staffRevision" | "erasures"> {
  state: Pick<RegistryState, "size" | "revoked" | "height" | "root" | "owner" | "keys"> & { pendingOwner: Address };
  staff: readonly (Omit<StaffMember, "address" | "role"> & { account: Address; role: number })[];
  recordsOffChain?: boolean;
}

async function readOverview(
  { connection, address, factory, can }: Pick<Registry, "connection" | "address" | "factory" | "can">,
  blockNumber: bigint | undefined,
): Promise<Overview> {
  const { client } = connection;
  const readOwn = (): Promise<Overview["state"]> =>
    callNode(readContract(client, { address, abi, functionName: "state", blockNumber })).catch((error: unknown) => {
      throw hasErrorCode(error, "no-contract") ? notARegistry(connection, address) : error;
    });
  if (can.settings) {
    const call = { address: factory, abi, functionName: "overview", args: [address], blockNumber } as const;
    // The factory gives no reason if the registry is not there. With no block named, the caller asks again.
    return callNode(readContract(client, call)).catch(async (error: unknown) => {
      if (!hasErrorCode(error, "no-contract") && !isRevert(error)) throw error;
      if (blockNumber === undefined) throw notARegistry(connection, address);
      await readOwn();
      throw error;
    });
  }
  const state = await readOwn();
  const owner = { account: state.owner, role: 2, hasActed: true, encryptionKey: "0x", wrappedKeys: "0x" } as const;
  return { state, staff: [owner], staffRevision: 0, erasures: 0 };
}

function settingsIn(stored: Stored): Pick<Registry, "schema" | "profile" | "stored"> {
  const [additions, profile] = [stored.additions, stored.profile].map((hex) => hexToString(hex ?? "0x"));
  return { schema: applyAdditions(stored.schema, additions), profile: readProfile(profile), stored };
}

async function readDefinition(
  connection: Connection,
  address: Address,
  factories: Address[],
  blockNumber?: bigint,
): Promise<Stored> {
  const { client } = connection;
  const registry = { address, abi, blockNumber };
  for (const factory of factories) {
    const call = {
      address: factory,
      abi,
      functionName: "isRegistry",
      args: [address],
      blockNumber,
    } as const;
    const isOurs = await callNode(readContract(client, call)).catch((error: unknown) => {
      if (!hasErrorCode(error, "no-contract")) throw error;
    });
    if (!isOurs) continue;

    const [[schemaJson, depth, blockHeight], circuitSet, number] = await Promise.all([
      callNode(readContract(client, { ...registry, functionName: "definition" })),
      callNode(readContract(client, { ...registry, functionName: "circuits" })),
      callNode(readContract(client, { ...registry, functionName: "VERSION" })),
    ]);
    const version = Number(number);
    const can = abilitiesOf(version);
    const [sizes, settings] = await Promise.all([
      callNode(readContract(client, { address: circuitSet, abi, functionName: "list" })),
      can.settings ? readOverview({ connection, address, factory, can }, blockNumber) : undefined,
    ]);
    const circuits = sizes.map(({ depth, claims, comparisons, sets, keyHash }) => {
      return { depth, claims, comparisons, sets, keyHash };
    });
    const { additions, profile, recordsOffChain } = settings ?? {};
    const [schema, records] = [parseSchema(schemaJson), recordsOffChain ? "host" : "chain"] as const;
    return { factory, version, schema, depth, blockHeight, circuits, records, additions, profile };
  }
  throw notARegistry(connection, address);
}

function cacheKey({ chainId }: Connection, address: Address): string {
  return `${chainId}/${address}/definition`;
}

function notARegistry({ chainId }: Connection, address: Address): Error {
  return new InputError("not-a-registry", `${address} is not a registry on chain ${chainId}.`);
}

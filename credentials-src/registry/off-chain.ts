/** Records that are kept off the chain. An entry or an invitation then has its record's name in the record's place. */
import { keccak_256 } from "@noble/hashes/sha3.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { bytesToHex, hexToBytes, type Hex } from "viem";
import type { Connection } from "../chain/connection.ts";
import { readPages } from "../chain/pages.ts";
import { readContract } from "../chain/read.ts";
import type { Caller, RecordStore } from "../chain/record-store.ts";
import { ChainError, InputError, ZkcredError } from "../core/errors.ts";
import { factoryAbi } from "../generated/abi.ts";
import type { OwnEntries } from "./offline-copy.ts";
import type { Registry, RegistryState } from "./registry.ts";
import type { Snapshot } from "./snapshot.ts";

export const NAME_BYTES = 32;

/** The contract for invitations reads so much of a record: its kind, its note's length and the masked commitment. */
const HEAD_BYTES = 34;
/** As many as a block has at most. */
const NAMES_AT_ONCE = 1024;

/** A record, or why there is none. */
export type Kept = Uint8Array | "erased" | "missing";

/** What stands for a record in the call that redeems a link. */
export function abridge(record: Uint8Array): Uint8Array {
  return concatBytes(record.subarray(0, HEAD_BYTES), keccak_256(record.subarray(HEAD_BYTES)));
}

/** A record's kind, and a hash of all of it. Each has a random salt in it, so no guess can be tested against its name. */
export function nameOf(record: Uint8Array): Hex {
  return bytesToHex(concatBytes(record.subarray(0, 1), keccak_256(abridge(record)).subarray(0, NAME_BYTES - 1)));
}

export function requireStore({ recordStore }: Connection): RecordStore {
  if (recordStore) return recordStore;
  throw new InputError("no-host", "This needs a host that keeps the registry's records, and none is set up here.");
}

export function storeRecords({ connection, address }: Registry, records: Uint8Array[], caller: Caller): Promise<void> {
  return askStore(requireStore(connection).put(address, records, caller));
}

/** Fetches records by their names. One that does not have its name is as good as missing. */
export async function fetchRecords(
  registry: Registry,
  state: RegistryState,
  names: Hex[],
  caller?: Caller,
): Promise<Kept[]> {
  const erased = await readErased(registry, state);
  const found: (Uint8Array | undefined)[] = [];
  for (let start = 0; start < names.length; start += NAMES_AT_ONCE) {
    const asked = names.slice(start, start + NAMES_AT_ONCE);
    const given = await askStore(requireStore(registry.connection).get(registry.address, asked, caller));
    found.push(...asked.map((_, i) => given[i]));
  }
  return found.map((record, i) => {
    if (erased.has(names[i])) return "erased";
    return record && nameOf(record) === names[i] ? record : "missing";
  });
}

/** Returns what gives an entry's record. It fetches whole blocks, so that the store learns no more than the block. */
export function keptRecords(snapshot: Snapshot): (index: number) => Promise<Kept> {
  const { registry, state } = snapshot;
  let last: { from: number; records: Kept[] } | undefined;
  return async (index) => {
    const from = index - (index % 2 ** registry.blockHeight);
    if (last?.from !== from) {
      const names: Hex[] = [];
      const to = Math.min(from + 2 ** registry.blockHeight, state.size);
      for (let at = from; at < to; at++) names.push(bytesToHex(await snapshot.record(at)));
      last = { from, records: await fetchRecords(registry, state, names) };
    }
    return last.records[index - from];
  };
}

/**
 * Puts a holder's records in place of their names. Those in the device's copy are not asked for again, so a credential
 * outlasts a host that is down. Erased entries are left out, and so are those whose record cannot be had.
 */
export async function fillRecords(
  snapshot: Snapshot,
  named: OwnEntries["entries"],
  copy: OwnEntries["entries"],
): Promise<{ entries: OwnEntries["entries"]; failures: { index: number; error: ZkcredError }[] }> {
  const known = new Map(copy.map(({ record }) => [nameOf(hexToBytes(record)), record]));
  const [erased, recordOf] = [await readErased(snapshot.registry, snapshot.state), keptRecords(snapshot)];
  const entries: OwnEntries["entries"] = [];
  const failures: { index: number; error: ZkcredError }[] = [];
  for (const entry of named.filter(({ record }) => !erased.has(record))) {
    const { index, leaf } = entry;
    try {
      const kept = known.get(entry.record) ?? (await recordOf(index));
      if (kept === "missing" && leaf !== 0n) throw missingRecord(`entry ${index}`);
      if (kept === "missing" || kept === "erased") continue;
      entries.push({ ...entry, record: typeof kept === "string" ? kept : bytesToHex(kept) });
    } catch (error) {
      if (!(error instanceof ZkcredError)) throw error;
      failures.push({ index, error });
    }
  }
  return { entries, failures };
}

/** @param subject Such as "entry 7". */
export function missingRecord(subject: string): ChainError {
  const cause = `The host does not have the record of ${subject}, or gave another in its place.`;
  return new ChainError("record-missing", `${cause} Nothing was changed. Ask whoever runs the host to restore it.`);
}

const erasedAt = new WeakMap<RegistryState, Promise<Set<Hex>>>();

function readErased({ connection, factory, address }: Registry, state: RegistryState): Promise<Set<Hex>> {
  const call = {
    address: factory,
    abi: factoryAbi,
    functionName: "erased",
    blockNumber: BigInt(state.block.number),
  } as const;
  const erased =
    erasedAt.get(state) ??
    readPages(connection, { kind: "erased", from: 0, to: state.erasures }, (from, count) =>
      readContract(connection.client, { ...call, args: [address, BigInt(from), BigInt(count)] }),
    ).then((pages) => new Set(pages.flat()));
  erasedAt.set(state, erased);
  return erased;
}

/** Another's error may spell out an address with an access key in it. */
function askStore<T>(work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    if (error instanceof ZkcredError) throw error;
    throw new ChainError("host-unreachable", "The host that keeps the registry's records cannot be reached.");
  });
}

import type { Address, Hex } from "viem";

/** Who asks a store: one of the registry's staff, or whoever has an invitation's link. */
export type Caller = { staff: { address: Address } } | { link: { number: number; secret: Uint8Array } };

/**
 * Keeps the encrypted records of registries that have them off the chain. The chain has each record's name, which is a
 * hash of it, so a store can withhold a record but cannot change one.
 */
export interface RecordStore {
  /** A record that it lacks is undefined. An invitation's content is only for the staff, and for its link while it is open. */
  get(registry: Address, names: Hex[], caller?: Caller): Promise<(Uint8Array | undefined)[]>;
  /** It resolves once the records are safe. Their transaction is sent only then, and may never be. */
  put(registry: Address, records: Uint8Array[], caller: Caller): Promise<void>;
}

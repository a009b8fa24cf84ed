import { bytesToHex, type Hex } from "viem";
import { sharedSecret } from "./ecies.ts";
import { sealRecord, tagger, type Content } from "./record.ts";
import type { Registry, RegistryState } from "./registry.ts";

/** The argument of the contract's `issue`. */
export interface Batch {
  firstIndex: number;
  keyIndex: number;
  entries: { leaf: bigint; tag: Hex; record: Hex }[];
}

/** An encrypted credential that has no place in the registry yet. Only its tag depends on that place. */
export interface Sealed {
  leaf: bigint;
  record: Hex;
  tagOf(index: number): Uint8Array;
}

export async function sealEntry(registry: Registry, registryKey: Uint8Array, content: Content): Promise<Sealed> {
  const { leaf, record } = await sealRecord(registry.schema, registryKey, content);
  const tagOf = tagger(sharedSecret(registryKey, content.holder.encryptionKey), registry.address);
  return { leaf, record: bytesToHex(record), tagOf };
}

/** A batch that the contract takes only if nothing was issued since `state`, so that no tag lands on another index. */
export function toBatch(state: RegistryState, sealed: Sealed[]): Batch {
  return {
    firstIndex: state.size,
    keyIndex: state.keys.length - 1,
    entries: sealed.map(({ leaf, record, tagOf }, i) => ({ leaf, record, tag: bytesToHex(tagOf(state.size + i)) })),
  };
}

/** Invitations' contents in a registry whose records are off the chain. A batch there has each content's name. */
import { concatBytes } from "@noble/hashes/utils.js";
import { bytesToHex, hexToBytes } from "viem";
import type { Caller } from "../chain/record-store.ts";
import { fetchRecords, missingRecord, nameOf, storeRecords } from "../registry/off-chain.ts";
import type { Registry, RegistryState } from "../registry/registry.ts";
import type { SealedInvitation, StoredInvitation } from "./stored.ts";

/** No entry's record is of this kind, so a store can tell by a name that it is not for everyone. */
const CONTENT_KIND = 0;

/** What goes on the chain, and what has to be done before it does. */
export function detachContents(
  registry: Registry,
  sealed: SealedInvitation[],
  caller: Caller,
): { stored: SealedInvitation[]; before?: () => Promise<void> } {
  if (registry.records === "chain") return { stored: sealed };
  const records = sealed.map(({ ciphertext }) => concatBytes(Uint8Array.of(CONTENT_KIND), ciphertext));
  const stored = sealed.map((one, i) => ({ ...one, ciphertext: hexToBytes(nameOf(records[i])) }));
  return { stored, before: () => storeRecords(registry, records, caller) };
}

/** Invitations as they were read from the chain, with their contents wherever those are kept. */
export async function withContents(
  registry: Registry,
  state: RegistryState,
  invitations: StoredInvitation[],
  caller: Caller,
): Promise<StoredInvitation[]> {
  if (registry.records === "chain") return invitations;
  const names = invitations.map(({ ciphertext }) => bytesToHex(ciphertext));
  return (await fetchRecords(registry, state, names, caller)).map((kept, i) => {
    const one = invitations[i];
    if (kept === "missing") throw missingRecord(`invitation ${one.number}`);
    if (kept !== "erased") return { ...one, ciphertext: kept.subarray(1) };
    return {
      ...one,
      ciphertext: new Uint8Array(),
      isErased: true,
      status: one.status === "open" ? "withdrawn" : one.status,
    };
  });
}

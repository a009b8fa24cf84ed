/** The tags by which a holder finds their entries without decrypting any other. */
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { bytesToHex, hexToBytes, type Address, type Hex } from "viem";
import { deriveBytes } from "../identity/derive.ts";
import { decryptionKey, seedOf, type Identity } from "../identity/identity.ts";
import { pause } from "../core/pause.ts";
import { sharedSecret } from "./ecies.ts";
import type { RegistryKey } from "./registry.ts";

export const TAG_BYTES = 8;

/**
 * A holder's own counters stand in rows of this length. Each enrolment takes the first free one in a column of its own,
 * so that two which are made at once, on any devices, get different tags.
 */
const COLUMNS = 256;

type Tagger = (number: number) => Uint8Array;

/** Gives the tag of each number for one secret. Its input fits a single block of SHA-256. */
export function tagger(secret: Uint8Array, registry: Address): Tagger {
  const input = new Uint8Array(40);
  input.set(sha256(concatBytes(utf8ToBytes("zkcred/tag/1"), secret, hexToBytes(registry))));
  const view = new DataView(input.buffer);
  return (number) => {
    view.setUint32(36, number);
    return sha256(input).subarray(0, TAG_BYTES);
  };
}

/**
 * The indices whose tags are the holder's, for one ECDH per registry key and one hash per entry. The owner's tags name
 * the index that their batch was made for, and enrolled entries may have moved it along, so a tag counts wherever it is.
 */
export async function scanTags(
  {
    address,
    keys,
    tags,
  }: { address: Address; keys: readonly Pick<RegistryKey, "publicKey" | "firstIndex">[]; tags: Uint8Array },
  identity: Identity,
  signal?: AbortSignal,
): Promise<{ indices: number[]; counters: number[] }> {
  const words = new BigUint64Array(Uint8Array.from(tags).buffer);
  const present = new Set(words);
  const own = new Set<bigint>();
  const tried = new BigUint64Array(1);
  const triedBytes = new Uint8Array(tried.buffer);
  const find = (tag: Uint8Array): boolean => {
    triedBytes.set(tag);
    return present.has(tried[0]) && Boolean(own.add(tried[0]));
  };

  const key = decryptionKey(identity);
  for (const [position, { publicKey, firstIndex }] of keys.entries()) {
    const end = keys[position + 1]?.firstIndex ?? words.length;
    if (end === firstIndex) continue;
    let tagOf: Tagger;
    try {
      tagOf = tagger(sharedSecret(key, publicKey), address);
    } catch {
      // An owner's key that is no point has no tags, and hides none made under the other keys.
      continue;
    }
    for (let index = firstIndex; index < end; index++) {
      if (index % 1024 === 0) await pause(signal);
      find(tagOf(index));
    }
  }

  const enrolledTag = enrolmentTagger(identity, address);
  const counters: number[] = [];
  // The search ends with a row that has none.
  for (let counter = 0, end = COLUMNS; counter < end; counter++) {
    if (!find(enrolledTag(counter))) continue;
    counters.push(counter);
    end = counter - (counter % COLUMNS) + 2 * COLUMNS;
  }

  const indices: number[] = [];
  words.forEach((word, index) => own.has(word) && indices.push(index));
  return { indices, counters };
}

/**
 * The tag for an entry that this holder has an enroller append.
 *
 * @param used The counters that `scanTags` found.
 * @param grounds Differs between enrolments: an invitation's number, or a mail's nullifier.
 */
export function newTag(identity: Identity, registry: Address, used: number[], grounds: bigint): Hex {
  let counter = Number(grounds % BigInt(COLUMNS));
  while (used.includes(counter)) counter += COLUMNS;
  return bytesToHex(enrolmentTagger(identity, registry)(counter));
}

/** These tags come from the holder's seed alone, so not even the owner can test a card against them. */
function enrolmentTagger(identity: Identity, registry: Address): Tagger {
  return tagger(deriveBytes(seedOf(identity), "enrolment-tag", 32), registry);
}

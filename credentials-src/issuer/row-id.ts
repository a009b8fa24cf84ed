/**
 * A row id has two halves. The first stands for a person, and is theirs for good. The second is a keyed hash of their
 * row's key. So a person stays one person when their key changes, and a key that is used again starts another.
 */
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Hex } from "viem";
import { foldKey, ROW_ID_BYTES } from "../registry/row.ts";

export const personIn = (rowId: Hex): string => rowId.slice(2, 2 + ROW_ID_BYTES);
export const keyHashIn = (rowId: Hex): string => rowId.slice(2 + ROW_ID_BYTES);

export class RowIds {
  private readonly people: Set<string>;

  /** @param idKeys The present one first. */
  constructor(
    readonly idKeys: Uint8Array[],
    inUse: Hex[],
  ) {
    this.people = new Set(inUse.map(personIn));
  }

  /** The hashes that stand for a key: under the present key for ids, and under earlier ones. */
  hashesOf(key: string): string[] {
    return this.idKeys.map((idKey) => keyHashIn(hash(idKey, key)));
  }

  /** The id for a key, of the person who had `earlier`, or else of someone new. */
  idFor(key: string, earlier: Hex | undefined): Hex {
    const id = hash(this.idKeys[0], key);
    if (earlier) return `0x${personIn(earlier)}${keyHashIn(id)}`;
    const person = this.people.has(personIn(id)) ? bytesToHex(randomBytes(ROW_ID_BYTES / 2)) : personIn(id);
    this.people.add(person);
    return `0x${person}${keyHashIn(id)}`;
  }
}

function hash(idKey: Uint8Array, key: string): Hex {
  return `0x${bytesToHex(hmac(sha256, idKey, utf8ToBytes(foldKey(key))).subarray(0, ROW_ID_BYTES))}`;
}

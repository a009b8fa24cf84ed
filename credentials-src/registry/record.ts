import { xchacha20 } from "@noble/ciphers/chacha.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { bytesToBigInt, hexToBytes, type Address } from "viem";
import { requireVersion } from "../document.ts";
import { InputError } from "../errors.ts";
import { HOLDER_KEYS_BYTES, packHolderKeys, unpackHolderKeys, type HolderKeys } from "../identity/card.ts";
import { deriveBytes } from "../identity/identity.ts";
import type { Schema } from "../schema/schema.ts";
import { EPHEMERAL_KEY_BYTES, MAC_BYTES, open, packBox, reopen, seal, unpackBox, type Box } from "./ecies.ts";
import { hashLeaf } from "./leaf.ts";
import { decodePlaintext, encodePlaintext, SALT_BYTES, type Plaintext } from "./plaintext.ts";

export const TAG_BYTES = 8;
const AES_KEY_BYTES = 32;
const NOTE_BYTES = AES_KEY_BYTES + HOLDER_KEYS_BYTES;

/** A credential, and whose it is. */
export interface Content extends Omit<Plaintext, "salt"> {
  holder: HolderKeys;
}

/** Encrypts a credential under a fresh salt. The record is a version, the issuer's note, and the holder's box. */
export async function sealRecord(
  schema: Schema,
  registryKey: Uint8Array,
  { holder, claims, expiry }: Content,
): Promise<{ leaf: bigint; record: Uint8Array }> {
  const plaintext = { claims, expiry, salt: bytesToBigInt(randomBytes(SALT_BYTES)) };
  const box = await seal(holder.encryptionKey, encodePlaintext(schema, plaintext));
  const note = maskNote(registryKey, box, concatBytes(box.aesKey, packHolderKeys(holder)));
  return {
    leaf: hashLeaf(schema, holder.commitment, plaintext),
    record: concatBytes(Uint8Array.of(1), note, packBox(box)),
  };
}

/** The length of the record that `sealRecord` will make. */
export function recordLength(schema: Schema, { claims, expiry }: Content): number {
  const characters = Math.ceil((encodePlaintext(schema, { claims, expiry, salt: 0n }).length * 8) / 7);
  return 1 + NOTE_BYTES + EPHEMERAL_KEY_BYTES + MAC_BYTES + 16 * (Math.floor(characters / 16) + 1);
}

/** The bytes of a record's plaintext, or undefined if it is not for this key. */
export function decryptRecord(decryptionKey: Uint8Array, record: Uint8Array): Promise<Uint8Array | undefined> {
  return open(decryptionKey, unpackBox(record.subarray(1 + NOTE_BYTES)));
}

/** Reads what `decryptRecord` returned. Nobody has checked it against its leaf yet. */
export function readAsHolder(schema: Schema, record: Uint8Array, decrypted: Uint8Array | undefined): Plaintext {
  requireVersion("record", record[0]);
  if (!decrypted) throw new InputError("bad-record", "The record cannot be decrypted.");
  return decodePlaintext(schema, decrypted);
}

export function readAsIssuer(schema: Schema, registryKey: Uint8Array, record: Uint8Array): Content & Plaintext {
  requireVersion("record", record[0]);
  const box = unpackBox(record.subarray(1 + NOTE_BYTES));
  const note = maskNote(registryKey, box, record.subarray(1, 1 + NOTE_BYTES));
  const plaintext = decodePlaintext(schema, reopen(note.subarray(0, AES_KEY_BYTES), box));
  return { holder: unpackHolderKeys(note.subarray(AES_KEY_BYTES)), ...plaintext };
}

/** Gives the tag of each index for one holder under one registry key. Its input fits a single block of SHA-256. */
export function tagger(shared: Uint8Array, registry: Address): (index: number) => Uint8Array {
  const input = new Uint8Array(40);
  input.set(sha256(concatBytes(utf8ToBytes("zkcred/tag/1"), shared, hexToBytes(registry))));
  const view = new DataView(input.buffer);
  return (index) => {
    view.setUint32(36, index);
    return sha256(input).subarray(0, TAG_BYTES);
  };
}

const noteKeys = new WeakMap<Uint8Array, Uint8Array>();

/** Encrypts or decrypts the note. The box's MAC is the nonce: it is new for every record. */
function maskNote(registryKey: Uint8Array, box: Box, note: Uint8Array): Uint8Array {
  const key = noteKeys.get(registryKey) ?? deriveBytes(registryKey, "note-key", 32);
  noteKeys.set(registryKey, key);
  return xchacha20(key, box.mac.slice(0, 24), note);
}

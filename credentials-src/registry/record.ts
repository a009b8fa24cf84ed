/** A record is its kind, a note for the issuer, and the holder's box. */
import { xchacha20 } from "@noble/ciphers/chacha.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { bytesToHex, hexToBytes, type Hex } from "viem";
import { requireVersion } from "../core/document.ts";
import { InputError } from "../core/errors.ts";
import { HOLDER_KEYS_BYTES, packHolderKeys, unpackHolderKeys, type HolderKeys } from "../identity/card.ts";
import { deriveBytes } from "../identity/derive.ts";
import type { Schema } from "../schema/schema.ts";
import { boxLength, open, packBox, reopen, seal, unpackBox, type Box } from "./ecies.ts";
import { hashLeaf } from "./leaf.ts";
import { decodePlaintext, encodePlaintext, plaintextLength, randomSalt, type Plaintext } from "./plaintext.ts";
import { ROW_ID_BYTES } from "./row.ts";

/**
 * The staff's record, their record of a roster's row, one that an enroller appended, and the record of a row that an
 * upgrade has moved, whose holder first came by a link.
 */
export const RECORD_KINDS = { issued: 1, ofRoster: 2, enrolled: 3, ofRedeemer: 4 };

const AES_KEY_BYTES = 32;
const NOTE_BYTES = AES_KEY_BYTES + HOLDER_KEYS_BYTES;

/** A credential, and whose it is. */
export interface Content extends Pick<Plaintext, "claims" | "expiry"> {
  holder: HolderKeys;
  /** Stands for its person and their row's key, if it comes from a roster. */
  rowId?: Hex;
  /** The holder's address is their own word, as when they redeemed a link in the registry that this one succeeds. */
  isOwnWord?: true;
}

/** Encrypts a credential under a fresh salt. */
export async function sealRecord(
  schema: Schema,
  registryKey: Uint8Array,
  { holder, claims, expiry, rowId, isOwnWord }: Content,
): Promise<{ leaf: bigint; record: Uint8Array }> {
  const plaintext = { claims, expiry, salt: randomSalt() };
  const box = await seal(holder.encryptionKey, encodePlaintext(schema, plaintext));
  const note = maskNote(registryKey, box, concatBytes(box.aesKey, packHolderKeys(holder), hexToBytes(rowId ?? "0x")));
  const kind = rowId ? (isOwnWord ? "ofRedeemer" : "ofRoster") : "issued";
  return {
    leaf: hashLeaf(schema, holder.commitment, plaintext),
    record: concatBytes(Uint8Array.of(RECORD_KINDS[kind]), note, packBox(box)),
  };
}

/** The length of the record that `sealRecord` will make. */
export function recordLength(schema: Schema, { claims, expiry, rowId }: Omit<Content, "holder">): number {
  return 1 + NOTE_BYTES + (rowId ? ROW_ID_BYTES : 0) + boxLength(plaintextLength(schema, { claims, expiry }));
}

/** The registry refuses any other kind from an enroller, so a holder cannot write a record that passes for the staff's. */
export function isEnrolled(record: Uint8Array): boolean {
  return record[0] === RECORD_KINDS.enrolled;
}

/** The bytes of a record's plaintext, or undefined if it is not for this key. */
export function decryptRecord(decryptionKey: Uint8Array, record: Uint8Array): Uint8Array | undefined {
  return open(decryptionKey, unpackBox(record.subarray(boxStart(record))));
}

/** Reads what `decryptRecord` returned. Nobody has checked it against its leaf yet. */
export function readAsHolder(schema: Schema, record: Uint8Array, decrypted: Uint8Array | undefined): Plaintext {
  requireVersion("record", record[0], Object.values(RECORD_KINDS));
  if (!decrypted) throw new InputError("bad-record", "The record cannot be decrypted.");
  return decodePlaintext(schema, decrypted);
}

/** Reads a record that the staff wrote. */
export function readAsIssuer(schema: Schema, registryKey: Uint8Array, record: Uint8Array): Content & Plaintext {
  requireVersion("record", record[0], [RECORD_KINDS.issued, RECORD_KINDS.ofRoster, RECORD_KINDS.ofRedeemer]);
  const box = unpackBox(record.subarray(boxStart(record)));
  const note = maskNote(registryKey, box, record.subarray(1, boxStart(record)));
  return {
    holder: unpackHolderKeys(note.subarray(AES_KEY_BYTES)),
    ...(note.length > NOTE_BYTES && { rowId: bytesToHex(note.subarray(NOTE_BYTES)) }),
    ...(record[0] === RECORD_KINDS.ofRedeemer && { isOwnWord: true }),
    ...decodePlaintext(schema, reopen(note.subarray(0, AES_KEY_BYTES), box)),
  };
}

/** An enroller's note can have any length, which stands before it. */
function boxStart([kind, noteLength]: Uint8Array): number {
  if (kind === RECORD_KINDS.enrolled) return 2 + noteLength;
  return 1 + NOTE_BYTES + (kind === RECORD_KINDS.issued ? 0 : ROW_ID_BYTES);
}

const noteKeys = new WeakMap<Uint8Array, Uint8Array>();

/** Encrypts or decrypts the note. The box's MAC is the nonce: it is new for every record. */
function maskNote(registryKey: Uint8Array, box: Box, note: Uint8Array): Uint8Array {
  const key = noteKeys.get(registryKey) ?? deriveBytes(registryKey, "note-key", 32);
  noteKeys.set(registryKey, key);
  return xchacha20(key, box.mac.slice(0, 24), note);
}

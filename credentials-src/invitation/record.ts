/** The record that a holder writes when redeeming. Its note tells the issuer whose the credential is. */
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { bytesToBigInt, bytesToHex, getAddress, hexToBytes, numberToBytes, zeroAddress, type Hex } from "viem";
import { hashToField } from "../core/field.ts";
import type { HolderKeys } from "../identity/card.ts";
import { publicKeyOf } from "../identity/curve-key.ts";
import { deriveBytes } from "../identity/derive.ts";
import { provingSecret, type Identity } from "../identity/identity.ts";
import { boxLength, packBox, seal, sharedSecret, unpackBox } from "../registry/ecies.ts";
import { encodeClaims, hashClaims } from "../registry/leaf.ts";
import { encodePlaintext, randomSalt, type Plaintext } from "../registry/plaintext.ts";
import { RECORD_KINDS } from "../registry/record.ts";
import type { Schema } from "../schema/schema.ts";
import { redeemInput, unmaskCommitment, type RedeemInput, type Terms } from "./circuit-input.ts";

/** The note is the masked commitment, then the holder's address and encryption key, encrypted to the registry's key. */
const COMMITMENT_END = 2 + 32;
const CONTACT_BYTES = 20 + 32;
const NOTE_END = COMMITMENT_END + CONTACT_BYTES;

export function termsOf(schema: Schema, { claims, expiry, salt }: Plaintext): Terms {
  return { claimsHash: hashClaims(encodeClaims(schema, claims)), expiry: BigInt(expiry), blinding: salt };
}

export function redeemedRecordLength(plaintextLength: number): number {
  return NOTE_END + boxLength(plaintextLength);
}

/** Makes the holder's record of an invitation's content, and the circuit's input that vouches for it. */
export async function sealRedeemed(
  schema: Schema,
  registryPublicKey: Hex,
  content: Plaintext,
  identity: Identity,
): Promise<{ record: Uint8Array; input: RedeemInput }> {
  const salt = randomSalt();
  const box = await seal(identity.encryptionKey, encodePlaintext(schema, { ...content, salt }));
  const contact = concatBytes(hexToBytes(identity.address), hexToBytes(identity.encryptionKey));
  const rest = concatBytes(maskContact(sharedSecret(box.secretKey, registryPublicKey), contact), packBox(box));
  const input = redeemInput({ ...termsOf(schema, content), secret: provingSecret(identity), salt }, hashToField(rest));
  const start = Uint8Array.of(RECORD_KINDS.enrolled, NOTE_END - 2);
  return { record: concatBytes(start, numberToBytes(input.maskedCommitment, { size: 32 }), rest), input };
}

/**
 * The holder of a redeemed record. The proof vouches for the commitment, and the rest is the holder's own word. Where
 * that is unusable, the registry's key stands in: a correction then still goes through, and only its holder loses.
 */
export function readRedeemer(registryKey: Uint8Array, content: Plaintext, record: Uint8Array): HolderKeys {
  const masked = bytesToBigInt(record.subarray(2, COMMITMENT_END));
  const commitment = unmaskCommitment(masked, content.salt, hashToField(record.subarray(COMMITMENT_END)));
  try {
    const ephemeralKey = bytesToHex(unpackBox(record.subarray(NOTE_END)).ephemeralKey.subarray(1));
    const contact = maskContact(sharedSecret(registryKey, ephemeralKey), record.subarray(COMMITMENT_END, NOTE_END));
    secp256k1.Point.fromBytes(Uint8Array.of(2, ...contact.subarray(20)));
    const address = getAddress(bytesToHex(contact.subarray(0, 20)));
    return { address, encryptionKey: bytesToHex(contact.subarray(20)), commitment };
  } catch {
    return standIn(registryKey, commitment);
  }
}

export function standIn(registryKey: Uint8Array, commitment: bigint): HolderKeys {
  return { address: zeroAddress, encryptionKey: publicKeyOf(registryKey), commitment };
}

function maskContact(shared: Uint8Array, contact: Uint8Array): Uint8Array {
  return deriveBytes(shared, "redeemer-note", CONTACT_BYTES).map((byte, i) => byte ^ contact[i]);
}

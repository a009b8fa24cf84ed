import { secp256k1 } from "@noble/curves/secp256k1.js";
import { concatBytes } from "@noble/curves/utils.js";
import { bytesToBigInt, bytesToHex, getAddress, hexToBytes, numberToBytes, numberToHex } from "viem";
import type { Address, Hex } from "viem";
import { decodeChecked, encodeChecked } from "../core/checksum.ts";
import { joinLines, malformed, requireVersion } from "../core/document.ts";
import { FIELD_ORDER } from "../core/field.ts";
import { isSignedByKeyOf } from "./signature.ts";

/** What an issuer needs to know of a holder. It holds no secret. */
export interface HolderKeys {
  address: Address;
  /** The x coordinate of the secp256k1 key that records are encrypted to. */
  encryptionKey: Hex;
  /** Poseidon of the holder's proving secret. */
  commitment: bigint;
}

/** A holder's keys, and their wallet's signature over them. */
export interface Card extends HolderKeys {
  signature: Hex;
}

export const HOLDER_KEYS_BYTES = 84;
const MAX_CARD_LENGTH = 8192;

/** The text that a wallet signs to make a card. */
export function cardMessage({ address, encryptionKey, commitment }: HolderKeys): string {
  return [
    "zk-credentials-db card, version 1",
    "",
    "Credentials for this address are to be issued to the keys below.",
    "",
    `Address: ${address}`,
    `Encryption key: ${encryptionKey}`,
    `Commitment: ${numberToHex(commitment, { size: 32 })}`,
  ].join("\n");
}

export function packHolderKeys({ address, encryptionKey, commitment }: HolderKeys): Uint8Array {
  return concatBytes(hexToBytes(address), hexToBytes(encryptionKey), numberToBytes(commitment, { size: 32 }));
}

export function unpackHolderKeys(bytes: Uint8Array): HolderKeys {
  return {
    address: getAddress(bytesToHex(bytes.subarray(0, 20))),
    encryptionKey: bytesToHex(bytes.subarray(20, 52)),
    commitment: bytesToBigInt(bytes.subarray(52, HOLDER_KEYS_BYTES)),
  };
}

/** A card as one line of text. */
export function formatCard(card: Card): string {
  const body = concatBytes(packHolderKeys(card), hexToBytes(card.signature));
  return `zkcard1.${encodeChecked(body)}`;
}

/** Whether text is meant as a card or a link to one, whole or not, rather than as an address. */
export function looksLikeCard(text: string): boolean {
  return /(^\s*|#|%(25)*23)zkcard/i.test(text);
}

/** The card in pasted text, wherever it stands. Other text only loses its white space. */
export function cardIn(text: string): string {
  const joined = joinLines(text);
  return /zkcard\d+\.[\w-]*/.exec(joined)?.[0] ?? joined;
}

/**
 * Reads a card or a link to one, ignoring white space. It checks the form and the keys but not the signature, which
 * for a smart account takes a chain: `verifyCard` does both, and issuing always calls it.
 */
export function parseCard(text: string): Card {
  if (text.length > MAX_CARD_LENGTH) throw malformed("card", `it is longer than ${MAX_CARD_LENGTH} characters`);
  const joined = joinLines(text);
  const match = /^zkcard(\d+)\.(.*)$/.exec(/#zkcard/.test(joined) ? cardIn(joined) : joined);
  if (!match) throw malformed("card", `it does not start with "zkcard1."`);
  requireVersion("card", Number(match[1]));

  const body = decodeChecked(match[2]);
  if (!body || body.length < HOLDER_KEYS_BYTES) throw malformed("card", "it was cut short or mistyped");
  const keys = unpackHolderKeys(body);
  if (!secp256k1.utils.isValidPublicKey(hexToBytes(`0x02${keys.encryptionKey.slice(2)}`))) {
    throw malformed("card", "its encryption key is not a point on the curve");
  }
  if (keys.commitment === 0n || keys.commitment >= FIELD_ORDER) {
    throw malformed("card", "its commitment is outside the field");
  }
  return { ...keys, signature: bytesToHex(body.subarray(HOLDER_KEYS_BYTES)) };
}

/** Whether the key of the card's address signed it. A smart account has no such key. */
export function isSelfSigned(card: Card): Promise<boolean> {
  return isSignedByKeyOf(card.address, cardMessage(card), card.signature);
}

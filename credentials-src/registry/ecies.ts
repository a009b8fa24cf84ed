import { cbc } from "@noble/ciphers/aes.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { equalBytes } from "@noble/curves/utils.js";
import { hmac } from "@noble/hashes/hmac.js";
import { sha256, sha512 } from "@noble/hashes/sha2.js";
import { concatBytes, hexToBytes } from "@noble/hashes/utils.js";
import type { Hex } from "viem";

/** eth-crypto's ECIES output, less the IV, which is derived. */
export interface Box {
  /** Compressed. */
  ephemeralKey: Uint8Array;
  mac: Uint8Array;
  ciphertext: Uint8Array;
}

const EPHEMERAL_KEY_BYTES = 33;
const MAC_BYTES = 32;

/** The x coordinate of the point that two keys share. */
export function sharedSecret(privateKey: Uint8Array, publicKey: Hex): Uint8Array {
  return secp256k1.getSharedSecret(privateKey, hexToBytes(`02${publicKey.slice(2)}`)).subarray(1);
}

/** A box with what only its sender has: the AES key that reads it again, and the ephemeral key's secret. */
export interface SealedBox extends Box {
  aesKey: Uint8Array;
  secretKey: Uint8Array;
}

export async function seal(publicKey: Hex, plaintext: Uint8Array): Promise<SealedBox> {
  const { secretKey, publicKey: ephemeralKey } = secp256k1.keygen();
  const [keys, iv, text] = [sha512(sharedSecret(secretKey, publicKey)), ivFor(ephemeralKey), regroup(plaintext, 8, 7)];
  const sender = { ephemeralKey, aesKey: keys.subarray(0, 32), secretKey };
  // eth-crypto needs Node's Buffer, which most bundlers leave out of a page. The same bytes are then made here.
  if (typeof Buffer === "undefined") {
    const ciphertext = cbc(sender.aesKey, iv).encrypt(text);
    return { ...sender, ciphertext, mac: macOf(keys, { ephemeralKey, ciphertext }) };
  }
  const { encryptWithPublicKey } = await loadEthCrypto();
  const options = { ephemPrivateKey: secretKey, iv };
  const box = await encryptWithPublicKey(`02${publicKey.slice(2)}`, new TextDecoder().decode(text), options);
  return { ...sender, ciphertext: hexToBytes(box.ciphertext), mac: hexToBytes(box.mac) };
}

/**
 * Decrypts a box. It gives undefined only for one whose bytes show that it is damaged or meant for another key. Any
 * other failure is thrown, since it says nothing about whose the box is.
 */
export function open(privateKey: Uint8Array, box: Box): Uint8Array | undefined {
  const { ephemeralKey, ciphertext } = box;
  if (!secp256k1.utils.isValidPublicKey(ephemeralKey, true) || ciphertext.length % 16 !== 0) return undefined;
  const keys = sha512(secp256k1.getSharedSecret(privateKey, ephemeralKey).subarray(1));
  if (!equalBytes(box.mac, macOf(keys, box))) return undefined;
  const padded = cbc(keys.subarray(0, 32), ivFor(ephemeralKey), { disablePadding: true }).decrypt(ciphertext);
  return regroup(padded.subarray(0, -(padded.at(-1) ?? 0)), 7, 8);
}

/** @param keys The AES key, and then that of the MAC. */
function macOf(keys: Uint8Array, { ephemeralKey, ciphertext }: Omit<Box, "mac">): Uint8Array {
  const uncompressed = secp256k1.Point.fromBytes(ephemeralKey).toBytes(false);
  return hmac(sha256, keys.subarray(32), concatBytes(ivFor(ephemeralKey), uncompressed, ciphertext));
}

/** Decrypts a box with the AES key from `seal`. It takes no curve operation, and checks no MAC. */
export function reopen(aesKey: Uint8Array, box: Box): Uint8Array {
  return regroup(cbc(aesKey, ivFor(box.ephemeralKey)).decrypt(box.ciphertext), 7, 8);
}

/** The packed length of the box that `seal` makes of so many bytes. */
export function boxLength(plaintextLength: number): number {
  const characters = Math.ceil((plaintextLength * 8) / 7);
  return EPHEMERAL_KEY_BYTES + MAC_BYTES + 16 * (Math.floor(characters / 16) + 1);
}

export function packBox({ ephemeralKey, mac, ciphertext }: Box): Uint8Array {
  return concatBytes(ephemeralKey, mac, ciphertext);
}

export function unpackBox(bytes: Uint8Array): Box {
  return {
    ephemeralKey: bytes.subarray(0, EPHEMERAL_KEY_BYTES),
    mac: bytes.subarray(EPHEMERAL_KEY_BYTES, EPHEMERAL_KEY_BYTES + MAC_BYTES),
    ciphertext: bytes.subarray(EPHEMERAL_KEY_BYTES + MAC_BYTES),
  };
}

/** The function that we use, as it is; eth-crypto's typings lack the options. */
interface EthCrypto {
  encryptWithPublicKey(
    publicKey: string,
    message: string,
    options: { ephemPrivateKey: Uint8Array; iv: Uint8Array },
  ): Promise<{ mac: string; ciphertext: string }>;
}

let ethCrypto: Promise<EthCrypto> | undefined;

/** It brings ethers with it, which a verifier has no use for. */
function loadEthCrypto(): Promise<EthCrypto> {
  ethCrypto ??= import("eth-crypto").then(
    (loaded) => loaded as unknown as EthCrypto,
    (error: unknown) => {
      ethCrypto = undefined;
      throw error;
    },
  );
  return ethCrypto;
}

/** Each AES key is used once, so the IV need not be random, and deriving it saves 16 bytes of state. */
function ivFor(ephemeralKey: Uint8Array): Uint8Array {
  return sha256(ephemeralKey).subarray(0, 16);
}

/**
 * Regroups a string of bits, high bit first. Going to 7 bits pads the end with zeros, and going back drops them.
 * eth-crypto carries only text, and at 7 bits a character bytes grow by a seventh rather than base64's third.
 */
function regroup(groups: Uint8Array, from: 7 | 8, to: 7 | 8): Uint8Array {
  const result: number[] = [];
  let [buffer, bits] = [0, 0];
  for (const group of groups) {
    buffer = ((buffer << from) | group) & 0xffff;
    for (bits += from; bits >= to; bits -= to) result.push((buffer >> (bits - to)) & (2 ** to - 1));
  }
  if (to === 7 && bits > 0) result.push((buffer << (to - bits)) & 0x7f);
  return Uint8Array.from(result);
}

import { cbc } from "@noble/ciphers/aes.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { sha256, sha512 } from "@noble/hashes/sha2.js";
import { bytesToHex, concatBytes, hexToBytes } from "@noble/hashes/utils.js";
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
  const { encryptWithPublicKey } = await loadEthCrypto();
  const options = { ephemPrivateKey: secretKey, iv: ivFor(ephemeralKey) };
  const { mac, ciphertext } = await encryptWithPublicKey(`02${publicKey.slice(2)}`, toText(plaintext), options);
  const aesKey = sha512(sharedSecret(secretKey, publicKey)).subarray(0, 32);
  return { ephemeralKey, mac: hexToBytes(mac), ciphertext: hexToBytes(ciphertext), aesKey, secretKey };
}

/** Decrypts a box. One that is damaged or meant for another key gives undefined. */
export async function open(privateKey: Uint8Array, box: Box): Promise<Uint8Array | undefined> {
  const { decryptWithPrivateKey } = await loadEthCrypto();
  // eth-crypto's compact form.
  const packed = concatBytes(ivFor(box.ephemeralKey), box.ephemeralKey, box.mac, box.ciphertext);
  return decryptWithPrivateKey(bytesToHex(privateKey), bytesToHex(packed)).then(
    (text) => regroup(new TextEncoder().encode(text), 7, 8),
    () => undefined,
  );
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

/** The two functions that we use, as they are; eth-crypto's typings lack the options and the compact form. */
interface EthCrypto {
  encryptWithPublicKey(
    publicKey: string,
    message: string,
    options: { ephemPrivateKey: Uint8Array; iv: Uint8Array },
  ): Promise<{ mac: string; ciphertext: string }>;
  decryptWithPrivateKey(privateKey: string, encrypted: string): Promise<string>;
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

/** eth-crypto carries only text. At 7 bits a character, bytes grow by a seventh rather than base64's third. */
function toText(bytes: Uint8Array): string {
  return new TextDecoder().decode(regroup(bytes, 8, 7));
}

/** Regroups a string of bits, high bit first. Going to 7 bits pads the end with zeros, and going back drops them. */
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

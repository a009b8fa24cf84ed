import { secp256k1 } from "@noble/curves/secp256k1.js";
import { concatBytes, randomBytes } from "@noble/hashes/utils.js";
import { bytesToHex, hexToBytes, type Hex } from "viem";
import { UnsatisfiedError } from "../core/errors.ts";
import { publicKeyOf } from "../identity/curve-key.ts";
import { decryptionKey, registryPrivateKey, type Identity } from "../identity/identity.ts";
import { open, packBox, seal, unpackBox } from "./ecies.ts";
import type { RegistryState } from "./registry.ts";

/** The private keys that an identity has of a registry, by their public keys. */
export type Keyring = Map<Hex, Uint8Array>;

export function newRegistryKey(identity: Identity): { publicKey: Hex; salt: Hex } {
  const salt = bytesToHex(randomBytes(16));
  return { publicKey: publicKeyOf(registryPrivateKey(identity, salt)), salt };
}

/** The keys that an identity brought to a registry, and those that were handed over to it. */
export function openKeyring(state: RegistryState, identity: Identity): Keyring {
  const keyring: Keyring = new Map();
  for (const { owner, salt, handover } of state.keys) {
    if (owner !== identity.address) continue;
    const keys = [registryPrivateKey(identity, salt), ...openHandover(identity, handover)];
    for (const key of keys) keyring.set(publicKeyOf(key), key);
  }
  return keyring;
}

/** The position of the key that an entry was made under. */
export function keyIndexOf(state: RegistryState, index: number): number {
  return state.keys.findLastIndex((key) => key.firstIndex <= index);
}

export function requireOwner(state: RegistryState, address: string): void {
  if (state.owner === address) return;
  throw new UnsatisfiedError("not-owner", `This registry is owned by ${state.owner}, not by ${address}.`);
}

/** The private key that new entries are made under. */
export function currentKey(state: RegistryState, keyring: Keyring): Uint8Array {
  const key = keyring.get(state.keys[state.keys.length - 1].publicKey);
  if (key) return key;
  throw new UnsatisfiedError(
    "wrong-identity",
    "This account owns the registry, but unlocked other keys than the registry's. Check the passphrase or backup.",
  );
}

export async function sealHandover(keyring: Keyring, encryptionKey: Hex): Promise<Hex> {
  const box = await seal(encryptionKey, concatBytes(...keyring.values()));
  return bytesToHex(concatBytes(Uint8Array.of(1), packBox(box)));
}

function openHandover(identity: Identity, handover: Hex): Uint8Array[] {
  if (!handover.startsWith("0x01")) return [];
  const keys = open(decryptionKey(identity), unpackBox(hexToBytes(handover).subarray(1))) ?? new Uint8Array();
  return Array.from({ length: Math.floor(keys.length / 32) }, (_, i) => keys.slice(32 * i, 32 * i + 32)).filter((key) =>
    secp256k1.utils.isValidSecretKey(key),
  );
}

/** A registry's private keys, and how they pass from key to key and from person to person. */
import { xchacha20poly1305 } from "@noble/ciphers/chacha.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { concatBytes, randomBytes } from "@noble/hashes/utils.js";
import { bytesToHex, hexToBytes, type Hex } from "viem";
import { UnsatisfiedError } from "../core/errors.ts";
import { publicKeyOf } from "../identity/curve-key.ts";
import { deriveBytes } from "../identity/derive.ts";
import { decryptionKey, registryPrivateKey, type Identity } from "../identity/identity.ts";
import { open, packBox, seal, unpackBox } from "./ecies.ts";
import { isOwnersKey, type RegistryState } from "./registry.ts";

/** The private keys that an identity has of a registry, by their public keys. */
export type Keyring = Map<Hex, Uint8Array>;

/** A handover's first byte: keys for a person, earlier keys under a later one, and a predecessor's keys for row ids. */
const HANDOVERS = { toPerson: 1, earlierKeys: 2, idKeys: 3 };

export function newRegistryKey(identity: Identity): { publicKey: Hex; salt: Hex } {
  const salt = bytesToHex(randomBytes(16));
  return { publicKey: publicKeyOf(registryPrivateKey(identity, salt)), salt };
}

/** The keys that an identity brought to a registry or was given, and all that those lead to. */
export function openKeyring({ keys, staff }: Pick<RegistryState, "keys" | "staff">, identity: Identity): Keyring {
  const keyring: Keyring = new Map();
  const add = (found: Uint8Array[]): void => {
    for (const key of found) if (secp256k1.utils.isValidSecretKey(key)) keyring.set(publicKeyOf(key), key);
  };
  for (const [position, { owner, salt, handover }] of keys.entries()) {
    if (owner !== identity.address || !isOwnersKey(keys[position], position)) continue;
    add([registryPrivateKey(identity, salt), ...unwrap(identity, handover)]);
  }
  add(unwrap(identity, staff.find(({ address }) => address === identity.address)?.wrappedKeys ?? "0x"));
  for (const { publicKey, handover } of keys.toReversed())
    add(openUnder(keyring.get(publicKey), "earlierKeys", handover));
  return keyring;
}

/** Whether someone has resigned, and no key has been started since. */
export function lacksKey({ keys }: RegistryState): boolean {
  return BigInt(keys[keys.length - 1].publicKey) === 0n;
}

/** The private key that new entries are made under or, while there is none, the one before. */
export function currentKey(state: RegistryState, keyring: Keyring): Uint8Array {
  const key = keyring.get(state.keys.at(lacksKey(state) ? -2 : -1)?.publicKey ?? "0x");
  if (key) return key;
  throw wrongIdentity();
}

export function wrongIdentity(): UnsatisfiedError {
  return new UnsatisfiedError(
    "wrong-identity",
    "This account runs the registry, but unlocked other keys than the registry's. Check the passphrase or backup.",
  );
}

/** The fewest of a keyring's keys from which all of it follows. */
export function leadingKeys({ keys }: RegistryState, keyring: Keyring): Uint8Array[] {
  const earlier = keys.flatMap(({ publicKey, handover }) => openUnder(keyring.get(publicKey), "earlierKeys", handover));
  const covered = new Set(earlier.map((key) => bytesToHex(key)));
  return keys.flatMap(({ publicKey }) => keyring.get(publicKey) ?? []).filter((key) => !covered.has(bytesToHex(key)));
}

/** The keys for row ids, the present one first. Only a change of owner brings another, and an upgrade keeps them all. */
export function idKeysOf({ keys }: RegistryState, keyring: Keyring): Uint8Array[] {
  const ofOwners = keys.filter(isOwnersKey).flatMap(({ publicKey }) => keyring.get(publicKey) ?? []);
  const inherited = openUnder(keyring.get(keys[0].publicKey), "idKeys", keys[0].handover);
  return [...ofOwners.reverse().map((key) => deriveBytes(key, "row-id", 32)), ...inherited];
}

/** Encrypts keys to a person. A seat whose key is no point gets nothing, so that it cannot hold up a removal. */
export async function wrapKeys(keys: Uint8Array[], encryptionKey: Hex): Promise<Hex> {
  if (!secp256k1.utils.isValidPublicKey(hexToBytes(`0x02${encryptionKey.slice(2)}`))) return "0x";
  const box = await seal(encryptionKey, concatBytes(...keys));
  return bytesToHex(concatBytes(Uint8Array.of(HANDOVERS.toPerson), packBox(box)));
}

/** Encrypts keys under a registry key, which has only this one handover. */
export function sealUnder(key: Uint8Array, kind: "earlierKeys" | "idKeys", keys: Uint8Array[]): Hex {
  return bytesToHex(concatBytes(Uint8Array.of(HANDOVERS[kind]), cipherOf(key).encrypt(concatBytes(...keys))));
}

function openUnder(key: Uint8Array | undefined, kind: "earlierKeys" | "idKeys", handover: Hex): Uint8Array[] {
  const bytes = hexToBytes(handover);
  if (!key || bytes[0] !== HANDOVERS[kind]) return [];
  const cipher = cipherOf(key);
  try {
    return splitKeys(cipher.decrypt(bytes.subarray(1)));
  } catch {
    return [];
  }
}

function unwrap(identity: Identity, handover: Hex): Uint8Array[] {
  const bytes = hexToBytes(handover);
  if (bytes[0] !== HANDOVERS.toPerson) return [];
  return splitKeys(open(decryptionKey(identity), unpackBox(bytes.subarray(1))) ?? new Uint8Array());
}

function cipherOf(key: Uint8Array): ReturnType<typeof xchacha20poly1305> {
  return xchacha20poly1305(deriveBytes(key, "handover", 32), new Uint8Array(24));
}

function splitKeys(bytes: Uint8Array): Uint8Array[] {
  return Array.from({ length: Math.floor(bytes.length / 32) }, (_, i) => bytes.slice(32 * i, 32 * i + 32));
}

import { scryptAsync } from "@noble/hashes/scrypt.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { poseidon1 } from "poseidon-lite/poseidon1";
import { bytesToHex, getAddress, type Address, type Hex, type LocalAccount } from "viem";
import { addressOf, signText, type Wallet } from "../chain/wallet.ts";
import { InputError, UnsatisfiedError } from "../core/errors.ts";
import { FIELD_ORDER } from "../core/field.ts";
import { cardMessage, formatCard, type HolderKeys } from "./card.ts";
import { deriveAccount, deriveCurveKey, publicKeyOf } from "./curve-key.ts";
import { deriveBytes, deriveScalar } from "./derive.ts";
import { canonicalSignature, isSignedByKeyOf } from "./signature.ts";

/**
 * An unlocked holder or issuer. The object shows only public keys, so logging or serialising it leaks nothing,
 * and a copy of it is locked.
 */
export type Identity = Readonly<HolderKeys>;

/** The text whose signature is the root of a wallet's keys. Changing one character would change every identity. */
export const UNLOCK_MESSAGE = [
  "Unlock zk-credentials-db",
  "",
  "This signature is the key to your credentials. Whoever has it can read them and present them as you.",
  "Sign only in a credentials app that you trust and opened yourself.",
  "",
  "It sends no transaction and costs nothing.",
  "",
  "Version: 1",
].join("\n");

export interface UnlockOptions {
  /** Each passphrase gives another identity. There is no wrong one, and no way to recover a forgotten one. */
  passphrase?: string;
  /** Signs once rather than twice. Only for a wallet that is already known to sign the same way each time. */
  knownStable?: boolean;
}

const seeds = new WeakMap<Identity, Uint8Array>();

/**
 * Derives a wallet's identity from its signature.
 * Throws `unstable-signature` for a wallet that cannot give the same one again; use `randomIdentity` and a backup.
 */
export async function unlock(wallet: Wallet, { passphrase, knownStable }: UnlockOptions = {}): Promise<Identity> {
  const address = addressOf(wallet);
  const sign = async (): Promise<Uint8Array> => {
    const signature = await signText(wallet, UNLOCK_MESSAGE);
    if (!(await isSignedByKeyOf(address, UNLOCK_MESSAGE, signature))) throw unstable();
    return canonicalSignature(signature);
  };
  const signature = await sign();
  if (!knownStable && bytesToHex(await sign()) !== bytesToHex(signature)) throw unstable();

  const salt = sha256(concatBytes(utf8ToBytes("zkcred/passphrase/1"), signature));
  const material = passphrase ? concatBytes(signature, await stretch(passphrase, salt)) : signature;
  return identityFromSeed(address, deriveBytes(material, "seed", 32));
}

/**
 * A new identity that no signature brings back. Save `createBackup` of it before sharing its card.
 *
 * @param address The wallet that it belongs to. With none, it has an account of its own: see `accountOf`.
 */
export function randomIdentity(address?: Address): Identity {
  return identityFromSeed(address, randomBytes(32));
}

/**
 * The account that signs for an identity with no wallet: a passkey's, or one from `randomIdentity()`. A backup of such
 * an identity brings the account back too. For a wallet's identity it is undefined.
 */
export function accountOf(identity: Identity): LocalAccount | undefined {
  const account = deriveAccount(seedOf(identity), "account-key");
  return account.address === identity.address ? account : undefined;
}

/** Wipes an identity's secret. Using it afterwards throws `locked`. */
export function lock(identity: Identity): void {
  seeds.get(identity)?.fill(0);
  seeds.delete(identity);
}

/** Has the wallet sign the identity's public keys, and returns the card: one line of text to give to issuers. */
export async function createCard(wallet: Wallet, identity: Identity): Promise<string> {
  requireSameAccount(wallet, identity);
  return formatCard({ ...identity, signature: await signText(wallet, cardMessage(identity)) });
}

export function requireSameAccount(wallet: Wallet, identity: Identity): void {
  if (addressOf(wallet) === identity.address) return;
  throw new InputError("wrong-account", `The wallet is at ${addressOf(wallet)}, but ${identity.address} is unlocked.`);
}

export function identityFromSeed(address: Address | undefined, seed: Uint8Array): Identity {
  const identity = Object.freeze({
    address: getAddress(address ?? deriveAccount(seed, "account-key").address),
    encryptionKey: publicKeyOf(deriveCurveKey(seed, "encryption-key")),
    commitment: poseidon1([deriveScalar(seed, "proving-secret", FIELD_ORDER)]),
  });
  seeds.set(identity, seed);
  return identity;
}

export function seedOf(identity: Identity): Uint8Array {
  const seed = seeds.get(identity);
  if (!seed) throw new InputError("locked", "The identity is locked. Unlock it again.");
  return seed;
}

export function provingSecret(identity: Identity): bigint {
  return deriveScalar(seedOf(identity), "proving-secret", FIELD_ORDER);
}

export function decryptionKey(identity: Identity): Uint8Array {
  return deriveCurveKey(seedOf(identity), "encryption-key");
}

/** The private key that an owner brings to a registry. Its salt is stored there. */
export function registryPrivateKey(identity: Identity, salt: Hex): Uint8Array {
  return deriveCurveKey(seedOf(identity), `registry-key/${salt}`);
}

/** scrypt with 64 MiB: as much work as N = 2^17, in memory that a phone's browser can spare. */
export function stretch(passphrase: string, salt: Uint8Array): Promise<Uint8Array> {
  return scryptAsync(utf8ToBytes(passphrase.normalize("NFKC")), salt, { N: 2 ** 16, r: 8, p: 2, dkLen: 32 });
}

function unstable(): Error {
  return new UnsatisfiedError(
    "unstable-signature",
    "This wallet may sign differently each time, so it cannot bring your keys back. It needs a backup file.",
  );
}

import { xchacha20poly1305 } from "@noble/ciphers/chacha.js";
import { randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { bytesToHex, getAddress, hexToBytes, type Address, type Hex } from "viem";
import * as z from "zod/mini";
import { addressShape, bytesShape, readDocument } from "../core/document.ts";
import { InputError } from "../core/errors.ts";
import { identityFromSeed, seedOf, stretch, type Identity } from "./identity.ts";

/** An identity's seed, encrypted under a passphrase. */
export interface Backup {
  type: "zkcred/backup";
  version: 1;
  address: Address;
  salt: Hex;
  nonce: Hex;
  ciphertext: Hex;
}

const MIN_PASSPHRASE_LENGTH = 10;

const backupShape = z.object({
  address: addressShape,
  salt: bytesShape(16),
  nonce: bytesShape(24),
  ciphertext: bytesShape(48),
});

/**
 * Encrypts an identity under a passphrase. `restoreBackup` opens it again, on any device.
 *
 * @example
 * await writeFile("backup.json", JSON.stringify(await createBackup(identity, passphrase)));
 */
export async function createBackup(identity: Identity, passphrase: string): Promise<Backup> {
  if (passphrase.length < MIN_PASSPHRASE_LENGTH) {
    throw new InputError("weak-passphrase", `A backup's passphrase needs ${MIN_PASSPHRASE_LENGTH} characters or more.`);
  }
  const header = { address: identity.address, salt: bytesToHex(randomBytes(16)), nonce: bytesToHex(randomBytes(24)) };
  const ciphertext = (await cipherFor(header, passphrase)).encrypt(seedOf(identity));
  return { type: "zkcred/backup", version: 1, ...header, ciphertext: bytesToHex(ciphertext) };
}

/** Opens a backup, given as JSON text or parsed. */
export async function restoreBackup(input: unknown, passphrase: string): Promise<Identity> {
  const backup = readDocument("backup", backupShape, input);
  const cipher = await cipherFor(backup, passphrase);
  try {
    return identityFromSeed(backup.address, cipher.decrypt(hexToBytes(backup.ciphertext)));
  } catch {
    throw new InputError("wrong-passphrase", "The passphrase does not open this backup, or the file was changed.");
  }
}

async function cipherFor(
  { address, salt, nonce }: Pick<Backup, "address" | "salt" | "nonce">,
  passphrase: string,
): Promise<ReturnType<typeof xchacha20poly1305>> {
  const key = await stretch(passphrase, hexToBytes(salt));
  return xchacha20poly1305(key, hexToBytes(nonce), utf8ToBytes(`zkcred/backup/1/${getAddress(address)}`));
}

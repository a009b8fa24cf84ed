/** Starting a key that only those who are on the staff now can read. */
import { secp256k1 } from "@noble/curves/secp256k1.js";
import type { Address, Hex } from "viem";
import type { TransactionOptions, Wallet } from "../chain/wallet.ts";
import { UnsatisfiedError } from "../core/errors.ts";
import { publicKeyOf } from "../identity/curve-key.ts";
import type { Identity } from "../identity/identity.ts";
import {
  currentKey,
  lacksKey,
  leadingKeys,
  openKeyring,
  sealUnder,
  wrapKeys,
  wrongIdentity,
} from "../registry/keyring.ts";
import { readState, type Registry, type RegistryState } from "../registry/registry.ts";
import { requireRole, sendStaffCall } from "../registry/staff-call.ts";
import { untilSent } from "./contention.ts";

export const MAX_KEYS = 256;

/** The Solidity struct of this name. */
interface NewKey {
  revision: number;
  publicKey: Hex;
  handover: Hex;
  wrappedKeys: Hex[];
}

/** @param removed One of the staff who is not to get it. */
export async function makeKey(state: RegistryState, identity: Identity, removed?: Address): Promise<NewKey> {
  const keyring = openKeyring(state, identity);
  const own = state.staff.find(({ address }) => address === identity.address);
  if (own?.encryptionKey !== identity.encryptionKey) throw wrongIdentity();
  // Someone who has withheld the present key must still be removable.
  if (!removed) currentKey(state, keyring);
  requireSpareKey(state);
  const key = secp256k1.utils.randomSecretKey();
  const staying = state.staff.filter(({ address }) => address !== removed);
  return {
    revision: state.staffRevision,
    publicKey: publicKeyOf(key),
    handover: sealUnder(key, "earlierKeys", leadingKeys(state, keyring)),
    wrappedKeys: await Promise.all(staying.map(({ encryptionKey }) => wrapKeys([key], encryptionKey))),
  };
}

export function requireSpareKey(state: RegistryState): void {
  if (state.keys.length < MAX_KEYS || lacksKey(state)) return;
  const remedy = `Move it to a new one with "zkcred upgrade", and make the change there.`;
  throw new UnsatisfiedError(
    "needs-upgrade",
    `This registry has had ${MAX_KEYS} keys, and can have no more. ${remedy}`,
  );
}

export async function sendKey(
  registry: Registry,
  wallet: Wallet,
  key: NewKey,
  options: TransactionOptions,
): Promise<Hex> {
  const event = { eventName: "KeyStarted", args: { publicKey: key.publicKey } };
  return sendStaffCall(registry, wallet, { functionName: "startKey", args: [key], event }, options);
}

/** Starts the key that a resignation has left blank, if there is one. Any of the staff may. */
export async function fillKey(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  options: TransactionOptions,
): Promise<Hex[]> {
  if (!registry.can.staff) return [];
  return untilSent(registry, wallet, options, async () => {
    const state = await readState(registry);
    if (!lacksKey(state)) return [];
    requireRole(state, identity.address);
    return [await sendKey(registry, wallet, await makeKey(state, identity), options)];
  });
}

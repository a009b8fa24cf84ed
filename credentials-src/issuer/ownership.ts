import { zeroAddress, type Hex } from "viem";
import type { TransactionOptions, Wallet } from "../chain/wallet.ts";
import { UnsatisfiedError } from "../core/errors.ts";
import { looksLikeCard } from "../identity/card.ts";
import { resolveHolder } from "../identity/directory.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import { parseAddress } from "../schema/value.ts";
import { currentKey, leadingKeys, newRegistryKey, openKeyring, wrapKeys } from "../registry/keyring.ts";
import { readState, type Registry } from "../registry/registry.ts";
import { requireRole, sendStaffCall } from "../registry/staff-call.ts";

export interface TransferOptions extends TransactionOptions {
  /**
   * Lets the new owner read every credential issued so far, from the moment of the offer and for good.
   * It needs the new owner's card, given or published.
   */
  shareRecords?: boolean;
}

/** Offers a whole registry to the account of an address or a card, in place of all its staff. `null` withdraws the offer. */
export async function transferRegistry(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  newOwner: string | null,
  options: TransferOptions = {},
): Promise<Hex> {
  const { connection } = registry;
  requireSameAccount(wallet, identity);
  const state = await readState(registry);
  requireRole(state, identity.address, "admin");

  const needsCard = newOwner !== null && (options.shareRecords || looksLikeCard(newOwner));
  const card = needsCard ? await resolveHolder(connection, newOwner) : undefined;
  let handover: Hex = "0x";
  if (card && options.shareRecords) {
    const keyring = openKeyring(state, identity);
    currentKey(state, keyring);
    handover = await wrapKeys(leadingKeys(state, keyring), card.encryptionKey);
  }
  const args = [card?.address ?? parseAddress(newOwner?.trim() ?? zeroAddress, "new owner"), handover];
  const event = { eventName: "OwnershipTransferStarted", args: { newOwner: args[0] } };
  return sendStaffCall(registry, wallet, { functionName: "transferOwnership", args, event }, options);
}

/** Takes a registry that was offered to the wallet, and gives it a new key. */
export async function acceptRegistry(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  options?: TransactionOptions,
): Promise<Hex> {
  requireSameAccount(wallet, identity);
  if ((await readState(registry)).pendingOwner !== identity.address) {
    throw new UnsatisfiedError("not-offered", `This registry has not been offered to ${identity.address}.`);
  }
  const { publicKey, salt } = newRegistryKey(identity);
  const event = { eventName: "OwnershipTransferred", args: { newOwner: identity.address } };
  return sendStaffCall(registry, wallet, { functionName: "acceptOwnership", args: [publicKey, salt], event }, options);
}

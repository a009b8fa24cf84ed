import { zeroAddress, type Hex } from "viem";
import { transact } from "../chain/transaction.ts";
import type { TransactionOptions, Wallet } from "../chain/wallet.ts";
import { UnsatisfiedError } from "../core/errors.ts";
import { registryAbi } from "../generated/abi.ts";
import { looksLikeCard } from "../identity/card.ts";
import { resolveHolder } from "../identity/directory.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import { parseAddress } from "../schema/value.ts";
import { currentKey, newRegistryKey, openKeyring, requireOwner, sealHandover } from "../registry/keyring.ts";
import { readState, type Registry } from "../registry/registry.ts";

export interface TransferOptions extends TransactionOptions {
  /**
   * Lets the new owner read every credential issued so far, from the moment of the offer and for good.
   * It needs the new owner's card, given or published.
   */
  shareRecords?: boolean;
}

/** Offers a registry to the account of an address or a card. `null` withdraws the offer. */
export async function transferRegistry(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  newOwner: string | null,
  options: TransferOptions = {},
): Promise<Hex> {
  const { connection, address } = registry;
  requireSameAccount(wallet, identity);
  const state = await readState(registry);
  requireOwner(state, identity.address);

  const needsCard = newOwner !== null && (options.shareRecords || looksLikeCard(newOwner));
  const card = needsCard ? await resolveHolder(connection, newOwner) : undefined;
  let handover: Hex = "0x";
  if (card && options.shareRecords) {
    const keyring = openKeyring(state, identity);
    currentKey(state, keyring);
    handover = await sealHandover(keyring, card.encryptionKey);
  }
  const args = [card?.address ?? parseAddress(newOwner?.trim() ?? zeroAddress, "new owner"), handover];
  const event = { eventName: "OwnershipTransferStarted", args: { newOwner: args[0] } };
  const call = { address, abi: registryAbi, functionName: "transferOwnership", args, event };
  return (await transact(connection, wallet, call, options)).transactionHash;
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
  const call = {
    address: registry.address,
    abi: registryAbi,
    functionName: "acceptOwnership",
    args: [publicKey, salt],
    event: { eventName: "OwnershipTransferred", args: { newOwner: identity.address } },
  };
  return (await transact(registry.connection, wallet, call, options)).transactionHash;
}

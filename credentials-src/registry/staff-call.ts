/** What every change by a registry's staff needs: the right to make it, and a way for another account to pay. */
import { getContractAddress, type Address, type Hex } from "viem";
import { send, toTransaction, type ContractCall, type Transaction } from "../chain/transaction.ts";
import type { TransactionOptions, Wallet } from "../chain/wallet.ts";
import { UnsatisfiedError } from "../core/errors.ts";
import { registryAbi } from "../generated/abi.ts";
import type { Abilities } from "./abilities.ts";
import type { Registry, RegistryState, Role } from "./registry.ts";

export function requireRole({ staff, owner }: RegistryState, address: string, needed: Role = "clerk"): void {
  const role = staff.find((member) => member.address === address)?.role;
  if (role === "admin" || role === needed) return;
  if (role) {
    const admins = staff.filter((member) => member.role === "admin").map((member) => member.address);
    const rule = "A clerk can issue, invite and revoke, but only an admin can change staff and settings.";
    throw new UnsatisfiedError(
      "not-admin",
      `${address} is a clerk of this registry. ${rule} Ask ${admins.join(" or ")}.`,
    );
  }
  const others = staff.length > 1 ? ", who is none of its staff either" : "";
  throw new UnsatisfiedError("not-owner", `This registry is owned by ${owner}, not by ${address}${others}.`);
}

/** @param lack What follows for a registry without the ability, such as "has no staff". */
export function requireAbility({ can, version }: Registry, ability: keyof Abilities, lack: string): void {
  if (can[ability]) return;
  const remedy = `Move it to the present version with "zkcred upgrade".`;
  throw new UnsatisfiedError("needs-upgrade", `This registry is of version ${version}, which ${lack}. ${remedy}`);
}

/** A call that the connection's `payer` sends, if there is one and the registry's contracts allow it. */
export function staffCall({ factory, can }: Pick<Registry, "factory" | "can">, call: ContractCall): Transaction {
  return { ...toTransaction(call), forwarder: can.staff ? forwarderOf(factory) : undefined };
}

/** Sends one such call. Unless it names another contract, it is to the registry. */
export async function sendStaffCall(
  registry: Registry,
  wallet: Wallet,
  call: Partial<ContractCall> & Pick<ContractCall, "functionName" | "args" | "event">,
  options?: TransactionOptions,
): Promise<Hex> {
  const transaction = staffCall(registry, { address: registry.address, abi: registryAbi, ...call });
  return (await send(registry.connection, wallet, transaction, options)).transactionHash;
}

/** The account that pays for a staff member's calls. Links' gas is always their own to pay. */
export function payerFor({ connection, can }: Pick<Registry, "connection" | "can">, author: Address): Address {
  return (can.staff && connection.payer?.address) || author;
}

/** A factory creates the registries' code, and that creates the forwarder. */
export function forwarderOf(factory: Address): Address {
  return firstChild(firstChild(factory));
}

export function firstChild(address: Address): Address {
  return getContractAddress({ from: address, nonce: 1n });
}

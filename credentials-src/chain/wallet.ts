import { getAddress } from "viem";
import type { Account, Address, Chain, Client, Hex, LocalAccount, Transport } from "viem";
import { signMessage } from "viem/actions";
import { callWallet } from "./wallet-failure.ts";

/** A viem wallet client with an account, such as wagmi returns, or a local account such as `privateKeyToAccount`. */
export type Wallet = Client<Transport, Chain | undefined, Account> | LocalAccount;

export interface TransactionOptions {
  /** Ends the wait, for the wallet too. What the wallet has sent, or sends later, can still get into a block. */
  signal?: AbortSignal;
  /** Called once the wallet has signed, before the wait for a block, and again if a local account raises its fees. */
  onSent?: (hash: Hex) => void;
}

export function isLocalAccount(wallet: Wallet): wallet is LocalAccount {
  return wallet.type === "local";
}

export function addressOf(wallet: Wallet): Address {
  return getAddress(isLocalAccount(wallet) ? wallet.address : wallet.account.address);
}

export function signText(wallet: Wallet, message: string): Promise<Hex> {
  return callWallet(isLocalAccount(wallet) ? wallet.signMessage({ message }) : signMessage(wallet, { message }));
}

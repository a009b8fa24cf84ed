import type { Address } from "viem";
import type { Wallet } from "../../credentials-src/chain/index.ts";
import { createStore, useStore } from "../site/store.ts";

/** The account in use: one of a connected wallet's, a passkey's, that of a key file, or a demo account. */
export interface Account {
  address: Address;
  kind: "wallet" | "passkey" | "file" | "demo";
  name: string;
  /** The chain that the wallet is on, which need not be the site's. */
  chainId: number;
  wallet(): Promise<Wallet>;
  disconnect(): Promise<void>;
}

export const accountStore = createStore<Account | undefined>(undefined);

export function useAccount(): Account | undefined {
  return useStore(accountStore);
}

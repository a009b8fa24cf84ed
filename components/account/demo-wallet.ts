import { privateKeyToAccount } from "viem/accounts";
import { LOCAL_KEYS } from "../../credentials-src/chain/local-accounts.ts";
import type { Wallet } from "../../credentials-src/chain/wallet.ts";

export function demoWallet(position: number): Wallet {
  return privateKeyToAccount(LOCAL_KEYS[position]);
}

import { privateKeyToAccount } from "viem/accounts";
import { LOCAL_KEYS, type Wallet } from "../../credentials-src/chain/index.ts";

export function demoWallet(position: number): Wallet {
  return privateKeyToAccount(LOCAL_KEYS[position]);
}

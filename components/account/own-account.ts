/** Accounts with no wallet: a passkey's, and one whose keys are in a backup file. Their own keys sign for them. */
import type { Address } from "viem";
import { preference } from "../site/preferences.ts";
import { site } from "../site/site.ts";
import { accountStore, type Account } from "./account.ts";

export interface OwnAccount {
  kind: "passkey" | "file";
  address: Address;
}

/** The id of the passkey that this browser last made or used. It is no secret. */
export const knownPasskey = preference<string>("passkey");

const chosen = preference<OwnAccount>("own-account");

function isOwn(account: Account | undefined): boolean {
  return account?.kind === "passkey" || account?.kind === "file";
}

export function switchToOwn({ kind, address }: OwnAccount): Account {
  const account: Account = {
    kind,
    address,
    name: kind === "passkey" ? "Your passkey" : "Your key file",
    chainId: site().chain.id,
    wallet: async () => (await import("./own-wallet.ts")).ownWallet({ kind, address }, knownPasskey.get()),
    disconnect: async () => leaveOwn(),
  };
  chosen.set({ kind, address });
  accountStore.set(account);
  return account;
}

export function leaveOwn(): void {
  chosen.set(undefined);
  if (isOwn(accountStore.get())) accountStore.set(undefined);
}

/** Goes on, locked, with the account that this browser had before a reload. */
export function resumeOwn(): void {
  const own = chosen.get();
  if (own && !accountStore.get()) switchToOwn(own);
}

import type { Wallet } from "../../credentials-src/chain/index.ts";
import type { Identity } from "../../credentials-src/identity/index.ts";
import type { Provers } from "../../credentials-src/keys/index.ts";
import { createStore, useStore } from "../site/store.ts";
import { accountStore } from "./account.ts";

/** An unlocked account. It exists in memory only, so a reload locks. */
export interface Session {
  /** Differs from one unlocking to the next. Queries of decrypted data have it in their key. */
  id: string;
  identity: Identity;
  provers: Provers;
  wallet(): Promise<Wallet>;
  /** Wipes the secret and stops the provers. */
  close(): void;
}

export const sessionStore = createStore<Session | undefined>(undefined);

export function useSession(): Session | undefined {
  return useStore(sessionStore);
}

export function lockSession(): void {
  sessionStore.get()?.close();
  sessionStore.set(undefined);
}

accountStore.subscribe(() => {
  if (sessionStore.get()?.identity.address !== accountStore.get()?.address) lockSession();
});

import type { Wallet } from "../../credentials-src/chain/index.ts";
import { InputError } from "../../credentials-src/core/index.ts";
import { accountOf, lock, unlockPasskey } from "../../credentials-src/identity/index.ts";
import { sessionStore } from "./session.ts";

/** What signs for an account with no wallet. A locked passkey prompts for the one signature, and stays locked. */
export async function ownWallet(
  { kind, address }: { kind: string; address: string },
  passkey?: string,
): Promise<Wallet> {
  const unlocked = sessionStore.get()?.identity;
  const identity = unlocked ?? (kind === "passkey" ? (await unlockPasskey(passkey)).identity : undefined);
  const wallet = identity && accountOf(identity);
  if (identity && !unlocked) lock(identity);
  if (wallet?.address === address) return wallet;
  throw new InputError("locked", `The account ${address} is locked. Unlock it first.`);
}

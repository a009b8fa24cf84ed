import type { Wallet } from "../../credentials-src/chain/wallet.ts";
import { InputError } from "../../credentials-src/errors.ts";
import { accountOf, lock } from "../../credentials-src/identity/identity.ts";
import { unlockPasskey } from "../../credentials-src/identity/passkey.ts";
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

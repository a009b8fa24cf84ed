/** The ways to unlock an account. This module brings the library's cryptography, so it loads on demand. */
import { hasErrorCode, InputError } from "../../credentials-src/core/index.ts";
import {
  accountOf,
  createBackup,
  createPasskey,
  lock,
  randomIdentity,
  restoreBackup,
  unlock,
  unlockPasskey,
} from "../../credentials-src/identity/index.ts";
import type { Identity } from "../../credentials-src/identity/index.ts";
import { createProvers } from "../../credentials-src/keys/index.ts";
import { startWorkerProver } from "../proving/worker-prover.ts";
import { download, toJson } from "../ui/files.ts";
import { accountStore, type Account } from "./account.ts";
import { leaveDemo } from "./demo.ts";
import { lastWallet } from "./last-wallet.ts";
import { knownPasskey, switchToOwn, type OwnAccount } from "./own-account.ts";
import { newPasskeyName } from "./passkey-name.ts";
import { lockSession, sessionStore, type Session } from "./session.ts";
import { unlockMemory } from "./unlock-memory.ts";

/** A passkey to make, the one that this browser last used, or whichever the user picks. */
export type PasskeyChoice = "new" | "known" | "any";

export async function unlockBySignature(account: Account, passphrase = ""): Promise<void> {
  const memory = unlockMemory(account.address);
  const knownStable = memory.get() === "signature" || memory.get() === "passphrase";
  openSession(account, await unlock(await account.wallet(), { passphrase, knownStable }));
  memory.set(passphrase ? "passphrase" : "signature");
}

export async function unlockByPasskey(choice: PasskeyChoice, signal: AbortSignal): Promise<Session> {
  const before = knownPasskey.get();
  try {
    // Remembered at once, so that a tab closed before the second prompt does not lead to a second passkey.
    if (choice === "new") knownPasskey.set(await createPasskey(newPasskeyName(), { signal }));
    const { id, identity } = await unlockPasskey(choice === "any" ? undefined : knownPasskey.get(), { signal });
    knownPasskey.set(id);
    return openOwnSession("passkey", identity);
  } catch (error) {
    if (hasErrorCode(error, "no-passkeys")) knownPasskey.set(before);
    throw error;
  }
}

/** A backup that has an account of its own brings that along. Any other belongs to the wallet in use. */
export async function unlockByBackup(backup: string, passphrase: string): Promise<void> {
  const identity = await restoreBackup(backup, passphrase);
  if (accountOf(identity)) openOwnSession("file", identity);
  else openSession(accountStore.get(), identity);
  unlockMemory(identity.address).set("backup");
}

/** Makes keys that no signature brings back. They exist only in the file, and are used once it is restored. */
export async function downloadNewKeys(account: Account | undefined, passphrase: string): Promise<void> {
  const identity = randomIdentity(account?.address);
  try {
    await downloadBackup(identity, passphrase);
  } finally {
    lock(identity);
  }
}

export async function downloadBackup(identity: Identity, passphrase: string): Promise<void> {
  download(`zkcred-backup-${identity.address.slice(0, 8)}.json`, toJson(await createBackup(identity, passphrase)));
}

function openOwnSession(kind: OwnAccount["kind"], identity: Identity): Session {
  leaveDemo();
  lastWallet.set(undefined);
  return openSession(switchToOwn({ kind, address: identity.address }), identity);
}

function openSession(account: Account | undefined, identity: Identity): Session {
  // The backup may be another account's, or the account may have changed while the wallet was signing.
  if (identity.address !== account?.address || identity.address !== accountStore.get()?.address) {
    lock(identity);
    throw new InputError("wrong-account", `These keys belong to ${identity.address}. Switch to that account first.`);
  }
  lockSession();
  const closed = new AbortController();
  const provers = createProvers({ start: (files) => startWorkerProver({ method: "start", files }, closed.signal) });
  const close = (): void => {
    lock(identity);
    closed.abort();
    void provers.close();
  };
  const session = { id: crypto.randomUUID(), identity, provers, wallet: account.wallet, close };
  sessionStore.set(session);
  return session;
}

/** The ways to unlock an account. This module brings the library's cryptography, so it loads on demand. */
import { InputError } from "../../credentials-src/errors.ts";
import { createBackup, restoreBackup } from "../../credentials-src/identity/backup.ts";
import { lock, randomIdentity, unlock, type Identity } from "../../credentials-src/identity/identity.ts";
import { createProvers } from "../../credentials-src/keys/provers.ts";
import { startWorkerProver } from "../proving/worker-prover.ts";
import { download, toJson } from "../ui/files.ts";
import { accountStore, type Account } from "./account.ts";
import { lockSession, sessionStore } from "./session.ts";
import { unlockMemory } from "./unlock-memory.ts";

export async function unlockBySignature(account: Account, passphrase = ""): Promise<void> {
  const memory = unlockMemory(account.address);
  const knownStable = memory.get() === "signature" || memory.get() === "passphrase";
  openSession(account, await unlock(await account.wallet(), { passphrase, knownStable }));
  memory.set(passphrase ? "passphrase" : "signature");
}

export async function unlockByBackup(account: Account, backup: string, passphrase: string): Promise<void> {
  openSession(account, await restoreBackup(backup, passphrase));
  unlockMemory(account.address).set("backup");
}

/** Makes keys that no signature brings back. They exist only in the file, and are used once it is restored. */
export async function downloadNewKeys({ address }: Account, passphrase: string): Promise<void> {
  const identity = randomIdentity(address);
  try {
    await downloadBackup(identity, passphrase);
  } finally {
    lock(identity);
  }
}

export async function downloadBackup(identity: Identity, passphrase: string): Promise<void> {
  download(`zkcred-backup-${identity.address.slice(0, 8)}.json`, toJson(await createBackup(identity, passphrase)));
}

function openSession(account: Account, identity: Identity): void {
  // The backup may be another account's, or the account may have changed while the wallet was signing.
  if (identity.address !== account.address || identity.address !== accountStore.get()?.address) {
    lock(identity);
    throw new InputError("wrong-account", `These keys belong to ${identity.address}. Switch to that account first.`);
  }
  lockSession();
  const closed = new AbortController();
  const provers = createProvers({ start: (files) => startWorkerProver(files, closed.signal) });
  const close = (): void => {
    lock(identity);
    closed.abort();
    void provers.close();
  };
  sessionStore.set({ id: crypto.randomUUID(), identity, provers, wallet: account.wallet, close });
}

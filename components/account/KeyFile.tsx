import type { ReactNode } from "react";
import type { Account } from "./account.ts";
import { BackupForm } from "./BackupForm.tsx";
import { RestoreForm } from "./RestoreForm.tsx";

/**
 * Keys that live in a backup file: for a wallet's account, or else with an account of their own. New ones are used only
 * after their file has been read back, so nobody gets a credential whose keys were never saved.
 */
export function KeyFile({ account, onRestored }: { account?: Account; onRestored?: () => void }): ReactNode {
  return (
    <>
      <h3>First time here? Make new keys</h3>
      <BackupForm
        save={async (passphrase) => (await import("./keys.ts")).downloadNewKeys(account, passphrase)}
        action="Download new keys"
        saved="Your file was downloaded. Keep it safe, and open it below to go on."
      />
      <h3>Open your file</h3>
      <RestoreForm onRestored={onRestored} />
    </>
  );
}

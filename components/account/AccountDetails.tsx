import { lazy, useState, type ReactNode } from "react";
import { Button } from "../ui/Button.tsx";
import { Deferred } from "../ui/Deferred.tsx";
import { Details } from "../ui/Details.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";
import type { Account } from "./account.ts";
import { BackupForm } from "./BackupForm.tsx";
import { useSession } from "./session.ts";

const SendFunds = lazy(() => import("./SendFunds.tsx"));

/** The account in use, with its backup and the ways to leave it. */
export default function AccountDetails({ account }: { account: Account }): ReactNode {
  const session = useSession();
  const task = useTask();
  // Not before it is asked for, since reading a balance tells the node the address.
  const [showsFunds, setShowsFunds] = useState(false);

  async function forget(): Promise<void> {
    await (await import("./forget-device.ts")).forgetDevice(account);
  }

  return (
    <div className="inset stack tight">
      <div className="row spread">
        <strong>
          {account.name}, {session ? "unlocked" : "locked"}
        </strong>
        <Button onClick={() => task.run(account.disconnect)}>Disconnect</Button>
      </div>
      <code>{account.address}</code>
      {(account.kind === "passkey" || account.kind === "file") && (
        <Details title="Funds" onToggle={setShowsFunds}>
          <Deferred>{showsFunds && <SendFunds account={account} />}</Deferred>
        </Details>
      )}
      {session && (
        <Details title="Back up my keys">
          <p className="hint">
            {account.kind === "passkey" &&
              "A passkey works on this site only. The file opens your credentials anywhere else. "}
            Whoever has the file and its passphrase can read and present your credentials
            {account.kind === "passkey" || account.kind === "file" ? ", spend your funds and run your registries" : ""}.
            For an issuer, it also opens every record and every link.
          </p>
          <BackupForm
            action="Download backup"
            save={async (passphrase) => (await import("./keys.ts")).downloadBackup(session.identity, passphrase)}
            saved="Your backup was downloaded."
          />
        </Details>
      )}
      <Details title="Using a shared device?">
        <p className="hint">
          This browser keeps no keys and no claims, but it remembers your address and which registries you use. Clearing
          that loses no credential.
        </p>
        <div>
          <Button onClick={() => task.run(forget)}>Disconnect and clear</Button>
        </div>
      </Details>
      <TaskStatus task={task} />
    </div>
  );
}

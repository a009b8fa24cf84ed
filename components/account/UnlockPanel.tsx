import { useState, type ReactNode } from "react";
import { ZkcredError } from "../../credentials-src/core/index.ts";
import { Action } from "../ui/Action.tsx";
import { Button } from "../ui/Button.tsx";
import { Details } from "../ui/Details.tsx";
import { TextField } from "../ui/fields.tsx";
import { Form } from "../ui/Form.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { IN_PASSKEY, IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { shortAddress } from "../ui/text.ts";
import { useTask } from "../ui/use-task.ts";
import type { Account } from "./account.ts";
import { KeyFile } from "./KeyFile.tsx";
import { RestoreForm } from "./RestoreForm.tsx";
import { unlockMemory } from "./unlock-memory.ts";

interface UnlockProps {
  account: Account;
  purpose: string;
}

export function UnlockPanel({ account, purpose }: UnlockProps): ReactNode {
  if (account.kind === "passkey") return <ByPasskey purpose={purpose} />;
  if (account.kind !== "file") return <BySignature account={account} purpose={purpose} />;
  return (
    <Panel
      focus
      title={`Unlock to ${purpose}`}
      intro="Your keys are in your backup file. The page forgets them when you lock or leave."
    >
      <RestoreForm />
    </Panel>
  );
}

function ByPasskey({ purpose }: { purpose: string }): ReactNode {
  const task = useTask<unknown>();
  const unlock = (): void =>
    task.run(async ({ signal }) => (await import("./keys.ts")).unlockByPasskey("known", signal));
  return (
    <Panel
      focus
      title={`Unlock to ${purpose}`}
      intro="Your passkey gives this page your keys. They are forgotten when you lock or leave."
    >
      <Action kind="primary" icon="lock" task={task} waiting={IN_PASSKEY} onClick={unlock}>
        Unlock
      </Action>
      <Details title="Restore from a backup file">
        <RestoreForm />
      </Details>
    </Panel>
  );
}

function BySignature({ account, purpose }: UnlockProps): ReactNode {
  const [lastWay] = useState(() => unlockMemory(account.address).get());
  const [passphrase, setPassphrase] = useState("");
  const task = useTask();
  const unlock = (): void => task.run(async () => (await import("./keys.ts")).unlockBySignature(account, passphrase));

  if (task.error instanceof ZkcredError && task.error.code === "unstable-signature") {
    return <BackupOnly account={account} />;
  }
  return (
    <Panel
      focus
      title={`Unlock to ${purpose}`}
      intro={`${account.name} (${shortAddress(account.address)}) signs a message that gives this page your keys. It costs nothing, and the keys are forgotten when you lock or leave.`}
    >
      <Form onSubmit={unlock}>
        {account.kind === "wallet" && !lastWay && (
          <p className="hint">The first time, your wallet asks twice, to check that it signs the same way each time.</p>
        )}
        <div>
          <Button kind="primary" type="submit" icon="lock" busy={task.busy}>
            Unlock
          </Button>
        </div>
        <TaskStatus task={task} waiting={IN_WALLET} />
        <Details title="Use a passphrase" open={lastWay === "passphrase"}>
          <TextField
            label="Passphrase"
            type="password"
            autoComplete="current-password"
            hint="It protects you if another site tricks you into signing. Without one, that site gets your credentials and, if you are an issuer, every record and every link, later ones too. Each passphrase opens a separate set of credentials, so a mistyped one shows none, and a forgotten one cannot be recovered."
            value={passphrase}
            onChange={setPassphrase}
          />
        </Details>
      </Form>
      <Details title="Restore from a backup file" open={lastWay === "backup"}>
        <RestoreForm />
      </Details>
    </Panel>
  );
}

function BackupOnly({ account }: { account: Account }): ReactNode {
  return (
    <Panel focus title="This wallet needs a backup file">
      <Notice tone="warning">
        <p>
          It signs differently each time, so it cannot bring your keys back. They are kept in an encrypted file instead.
          Without that file and its passphrase, your credentials have to be issued again.
        </p>
      </Notice>
      <KeyFile account={account} />
    </Panel>
  );
}

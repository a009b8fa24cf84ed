import { useState, type ReactNode } from "react";
import type { Sender } from "../../credentials-src/relay/index.ts";
import { site } from "../site/site.ts";
import { Button } from "../ui/Button.tsx";
import { Notice } from "../ui/Notice.tsx";
import { IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import { useAccount } from "./account.ts";

interface SendCallProps {
  action: string;
  send: (sender: Sender, job: Job) => Promise<void>;
  onDiscard: () => void;
  /** The warning of what it shows when the user's own account sends. */
  children: ReactNode;
}

/** Sends a call that any account may send: through the site's relay if it has one, or from the account in use. */
export function SendCall({ action, send, onDiscard, children }: SendCallProps): ReactNode {
  const account = useAccount();
  const [paysSelf, setPaysSelf] = useState(false);
  const task = useTask();
  const relay = paysSelf ? undefined : site().relay;
  const start = (): void =>
    task.run(async (job) => {
      const sender = relay ? { relay } : await account?.wallet();
      if (sender) await send(sender, job);
    });
  return (
    <>
      {relay ? (
        <p>
          It costs you nothing: <strong>{new URL(relay).host}</strong> sends it and pays. That relay sees your IP
          address and what it sends, and cannot change it.
        </p>
      ) : (
        <Notice tone="warning">
          <p>{children}</p>
        </Notice>
      )}
      <div className="row">
        <Button kind="primary" busy={task.busy || !(relay ?? account)} onClick={start}>
          {action}
        </Button>
        {!task.busy && <Button onClick={onDiscard}>Start over</Button>}
        {site().relay && !task.busy && (
          <Button kind="quiet" onClick={() => (task.reset(), setPaysSelf(!paysSelf))}>
            {paysSelf ? "Use the relay" : "Pay from my own account"}
          </Button>
        )}
      </div>
      <TaskStatus task={task} waiting={relay ? "Handing it to the relay…" : IN_WALLET} />
    </>
  );
}

import { useState, type ReactNode } from "react";
import type { Address } from "viem";
import { cardIn } from "../../credentials-src/identity/index.ts";
import { transferRegistry } from "../../credentials-src/issuer/index.ts";
import { refresh } from "../site/queries.ts";
import { Button } from "../ui/Button.tsx";
import { Choice } from "../ui/fields.tsx";
import { Form } from "../ui/Form.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";
import { offeredAway } from "./handed-over.ts";
import type { IssuerProps } from "./issuer-props.ts";
import { HolderField } from "./HolderField.tsx";

export function Ownership({ session, registry, offeredTo }: IssuerProps & { offeredTo: Address | null }): ReactNode {
  const [newOwner, setNewOwner] = useState("");
  const [shareRecords, setShareRecords] = useState(true);
  const task = useTask();

  function offer(to: string | null): void {
    task.run(async (job) => {
      await transferRegistry(registry, await session.wallet(), session.identity, to, { ...job, shareRecords });
      const offered = offeredAway(session.identity.address);
      offered.set([...new Set([...(offered.get() ?? []), registry.address])]);
      await refresh();
    });
  }

  return (
    <Panel
      title="Transfer ownership"
      intro="Once the new owner accepts, only they can issue and revoke: you and any other staff no longer can. Holders keep their credentials, and links that are still open stop working. You can take back their gas afterwards, on this page."
    >
      {offeredTo ? (
        <Notice tone="good">
          <p>
            Offered to <code>{offeredTo}</code>. They will find it among their registries, and can accept it there.
          </p>
          <div>
            <Button busy={task.busy} onClick={() => offer(null)}>
              Withdraw the offer
            </Button>
          </div>
        </Notice>
      ) : (
        <Form onSubmit={() => offer(cardIn(newOwner))}>
          <HolderField
            label="New owner"
            hint={
              shareRecords ? "Ask them for their card, which they find under Holder." : "Their address or their card."
            }
            value={newOwner}
            onChange={setNewOwner}
          />
          <Choice
            label="Let them read everything issued so far."
            hint="Without this they cannot correct or renew anyone. They can read everything as soon as you press Offer. Even if you withdraw the offer, they keep every record and can use every link, also those that you make later."
            checked={shareRecords}
            onChange={setShareRecords}
          />
          <div>
            <Button kind="primary" type="submit" busy={task.busy}>
              Offer the registry
            </Button>
          </div>
        </Form>
      )}
      <TaskStatus task={task} waiting={IN_WALLET} />
    </Panel>
  );
}

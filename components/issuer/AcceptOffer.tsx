import type { ReactNode } from "react";
import { acceptRegistry } from "../../credentials-src/register/ownership.ts";
import { refresh } from "../site/queries.ts";
import { Button } from "../ui/Button.tsx";
import { Panel } from "../ui/Panel.tsx";
import { IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import type { Desk } from "./desk.ts";

export default function AcceptOffer({ session, registry }: Desk): ReactNode {
  const task = useTask();

  async function accept(job: Job): Promise<void> {
    await acceptRegistry(registry, await session.wallet(), session.identity, job);
    await refresh();
  }

  return (
    <Panel
      title="This registry is offered to you"
      intro="If you accept, verifiers see your address as the issuer of every credential in it, the earlier ones too."
    >
      <div>
        <Button kind="primary" busy={task.busy} onClick={() => task.run(accept)}>
          Accept the registry
        </Button>
      </div>
      <TaskStatus task={task} waiting={IN_WALLET} />
    </Panel>
  );
}

import type { ReactNode } from "react";
import { acceptRegistry } from "../../credentials-src/issuer/index.ts";
import { refresh } from "../site/queries.ts";
import { Action } from "../ui/Action.tsx";
import { Panel } from "../ui/Panel.tsx";
import { IN_WALLET } from "../ui/TaskStatus.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import type { IssuerProps } from "./issuer-props.ts";

export default function AcceptOffer({ session, registry }: IssuerProps): ReactNode {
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
      <Action kind="primary" task={task} waiting={IN_WALLET} onClick={() => task.run(accept)}>
        Accept the registry
      </Action>
    </Panel>
  );
}

import type { ReactNode } from "react";
import { reclaimGas } from "../../credentials-src/issuer/index.ts";
import { Action } from "../ui/Action.tsx";
import { amountWords } from "../ui/Funds.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { count } from "../ui/text.ts";
import { useTask } from "../ui/use-task.ts";
import type { IssuerProps } from "./issuer-props.ts";

export default function FormerOwner({ session, registry }: IssuerProps): ReactNode {
  const task = useTask<Awaited<ReturnType<typeof reclaimGas>>>();
  return (
    <Panel
      title="You have handed this registry over"
      intro="Your links ended with the handover. The money that they carried for the network's fee is still yours."
    >
      <Action task={task} onClick={() => task.run((job) => reclaimGas(registry, session.identity, undefined, job))}>
        Take back unused gas
      </Action>
      {task.result && (
        <Notice tone="good">
          <p>
            Took back {amountWords(task.result.amount)} from {count(task.result.numbers.length, "link")}.
          </p>
        </Notice>
      )}
    </Panel>
  );
}

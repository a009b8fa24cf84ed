import type { ReactNode } from "react";
import { domainOf } from "../../credentials-src/request/index.ts";
import { Button } from "../ui/Button.tsx";
import { Panel } from "../ui/Panel.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import type { Task } from "../ui/use-task.ts";
import type { Receipt } from "./website.ts";

export type Delivered = "declined" | Exclude<Receipt, "stale">;

/** What has become of an answer to a website. */
export function Delivery({
  origin,
  isRemote,
  task,
}: {
  origin: string;
  isRemote: boolean;
  task: Task<Delivered>;
}): ReactNode {
  const { result, busy } = task;
  const domain = domainOf(origin);
  const onward = isRemote ? "Go on at your other device." : `Go on at ${domain}.`;
  if (!result) {
    return (
      <Panel focus title={busy ? "Answering" : "That did not work"}>
        <TaskStatus task={task} waiting={`Waiting for ${domain}…`} />
        {!busy && (
          <div>
            <Button onClick={task.reset}>Back to the request</Button>
          </div>
        )}
      </Panel>
    );
  }
  if (result === "declined") {
    return (
      <Panel focus title="Nothing was shared">
        <p>{onward}</p>
      </Panel>
    );
  }
  if (result.code) {
    return (
      <Panel focus title="Enter this code on your other device">
        <p className="code">{result.code.replace(/^\d{3}/, "$& ")}</p>
        <p>
          Enter it only where the address bar shows <strong className="domain">{domain}</strong>. Whoever gets it there
          is let in as you, so tell it to nobody.
        </p>
      </Panel>
    );
  }
  return (
    <Panel focus title={result.isUnconfirmed ? "No reply from the site" : "Your answer was sent"}>
      <p>
        {result.isUnconfirmed
          ? `It may or may not have reached ${domain}. Look at your other device, and start again there if it still waits.`
          : onward}
      </p>
    </Panel>
  );
}

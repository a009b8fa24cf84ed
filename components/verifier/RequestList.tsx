import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { alternativesOf, formatCondition, type PresentationRequest } from "../../credentials-src/request/index.ts";
import { Button } from "../ui/Button.tsx";
import { PagedTable } from "../ui/PagedTable.tsx";
import { Panel } from "../ui/Panel.tsx";
import { Problem } from "../ui/Problem.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { longTime } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useTask } from "../ui/use-task.ts";
import { deleteRequest, listRequests, type OwnRequest } from "./requests.ts";

function summaryOf({ audience, standing, credentials }: PresentationRequest): string {
  const asked = credentials
    .flatMap(alternativesOf)
    .flatMap(({ reveal, where }) => [...reveal, ...where.map(formatCondition)]);
  return `${standing ? "Door of " : ""}${audience}: ${[...new Set(asked)].join("; ") || "holds a credential"}`;
}

export function RequestList({ onOpen }: { onOpen: (own: OwnRequest) => void }): ReactNode {
  const { data: requests = [], error, refetch } = useQuery({ queryKey: ["requests"], queryFn: listRequests });
  const task = useTask<unknown>();
  if (error) return <Problem error={error} />;
  if (requests.length === 0) return null;
  return (
    <Panel title="Your requests" intro="They are kept in this browser only, so check the answers here.">
      <PagedTable
        label="Your requests"
        headers={[<span className="unseen">Actions</span>, "Request", "Made"]}
        rows={requests}
        cells={(own) => [
          <div className="row nowrap">
            <Button onClick={() => onOpen(own)}>Open</Button>
            <Button
              kind="quiet"
              icon="cross"
              aria-label="Delete"
              onClick={() => task.run(() => deleteRequest(own.request.nonce).then(() => refetch()))}
            />
          </div>,
          <Untrusted text={summaryOf(own.request)} clipped />,
          longTime(own.created),
        ]}
      />
      <TaskStatus task={task} />
    </Panel>
  );
}

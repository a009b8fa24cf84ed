import { useEffect, type ReactNode } from "react";
import { packDocument } from "../../credentials-src/core/index.ts";
import { AskedList } from "../claims/AskedList.tsx";
import { Share } from "../exchange/Share.tsx";
import { finishStep } from "../home/tour.ts";
import { Button } from "../ui/Button.tsx";
import { toJson } from "../ui/files.ts";
import { Notes } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { longTime } from "../ui/text.ts";
import { useTask } from "../ui/use-task.ts";
import { Checker } from "./Checker.tsx";
import type { OwnRequest } from "./requests.ts";
import { UsedAnswers } from "./UsedAnswers.tsx";

interface RequestViewProps {
  own: OwnRequest;
  onOpen: (own: OwnRequest | undefined) => void;
}

/** A request to hand to a holder, and the place to check the answer to it. */
export default function RequestView({ own, onOpen }: RequestViewProps): ReactNode {
  const { request, warnings = [] } = own;
  const fragment = packDocument(request);
  const task = useTask();
  useEffect(() => finishStep("ask", fragment), [fragment]);
  const repeat = (): void => task.run(async () => onOpen(await (await import("./make-request.ts")).repeatRequest(own)));
  return (
    <>
      <div className="row spread">
        <Button kind="quiet" icon="back" onClick={() => onOpen(undefined)}>
          Back
        </Button>
        <Button icon="repeat" busy={task.busy} onClick={repeat}>
          Ask the next person
        </Button>
      </div>
      <TaskStatus task={task} />
      <Notes tone="warning" notes={warnings} />
      <Panel
        focus
        title="Show this request to the holder"
        intro={request.deadline && `It counts until ${longTime(request.deadline)}.`}
      >
        <Share
          noun="request"
          route={{ path: "/present/", fragment }}
          file={{ name: "request.json", text: toJson(request) }}
        >
          <AskedList credentials={request.credentials} />
        </Share>
      </Panel>
      <Checker request={request} />
      {request.scope !== null && <UsedAnswers />}
    </>
  );
}

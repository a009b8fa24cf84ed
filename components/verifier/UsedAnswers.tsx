import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Button } from "../ui/Button.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { download } from "../ui/files.ts";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { count, longTime } from "../ui/text.ts";
import { useTask } from "../ui/use-task.ts";

const storeFile = (): Promise<typeof import("./store-file.ts")> => import("./store-file.ts");

/** "Only once" lasts as long as this browser's record does. This says how far that goes back, and lets it be kept. */
export function UsedAnswers(): ReactNode {
  const query = useQuery({ queryKey: ["spent"], queryFn: async () => (await storeFile()).describeStore() });
  const task = useTask<unknown>();
  return (
    <Loaded query={query} waiting="Reading this browser's record…">
      {({ answers, since }) => (
        <Notice tone="warning">
          <p>
            <strong>Only this browser remembers who has been accepted:</strong>{" "}
            {since === undefined ? "nobody so far" : `${count(answers, "answer")} since ${longTime(since)}`}. Safari
            erases that after a week without a visit, and any browser when its data is cleared. Everyone then counts as
            new, so save the record after each event and load it before the next.
          </p>
          <div className="row">
            <Button
              icon="download"
              onClick={() => task.run(async () => download("accepted.jsonl", await (await storeFile()).exportStore()))}
            >
              Save the record
            </Button>
            <FileButton
              onFile={(file) => task.run(async () => (await storeFile()).importStore(file).then(() => query.refetch()))}
            >
              Load a record
            </FileButton>
          </div>
          <TaskStatus task={task} />
        </Notice>
      )}
    </Loaded>
  );
}

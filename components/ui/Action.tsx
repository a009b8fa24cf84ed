import type { ComponentProps, ReactNode } from "react";
import { Button } from "./Button.tsx";
import { TaskStatus } from "./TaskStatus.tsx";
import type { Task } from "./use-task.ts";

interface ActionProps extends ComponentProps<typeof Button> {
  task: Pick<Task, "busy" | "progress" | "error">;
  /** What to say until the work reports a step. */
  waiting?: string;
}

/** The button that starts a task, and under it how the task is going. */
export function Action({ task, waiting, ...button }: ActionProps): ReactNode {
  return (
    <>
      <div>
        <Button busy={task.busy} {...button} />
      </div>
      <TaskStatus task={task} waiting={waiting} />
    </>
  );
}

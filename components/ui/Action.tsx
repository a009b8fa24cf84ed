import type { ComponentProps, ReactNode } from "react";
import { Button } from "./Button.tsx";
import { TaskStatus, type TaskStatusProps } from "./TaskStatus.tsx";

type ActionProps = ComponentProps<typeof Button> & Pick<TaskStatusProps, "task" | "waiting">;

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

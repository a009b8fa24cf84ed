import type { ReactNode } from "react";
import { Button } from "../ui/Button.tsx";
import { useTask } from "../ui/use-task.ts";

export function CopyButton({ text, children }: { text: string; children: ReactNode }): ReactNode {
  const task = useTask<string>();
  const copy = (): void => task.run(async () => navigator.clipboard.writeText(text).then(() => text));
  return (
    <>
      <Button kind="primary" icon={task.result === text ? "check" : "copy"} onClick={copy}>
        {children}
      </Button>
      <span className={task.error === undefined ? "unseen" : "hint"} role="status">
        {task.result === text && "Copied."}
        {task.error !== undefined && "The browser refused to copy. Select the text and copy it yourself."}
      </span>
    </>
  );
}

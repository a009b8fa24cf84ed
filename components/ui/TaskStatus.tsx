import type { ReactNode } from "react";
import type { Progress } from "../../credentials-src/progress.ts";
import { Button } from "./Button.tsx";
import { Problem } from "./Problem.tsx";
import type { Task } from "./use-task.ts";
import { Waiting } from "./Waiting.tsx";

/** Worded for every kind of account: a passkey's signs without asking. */
export const IN_WALLET = "Working. If your wallet asks, confirm it there…";

const STEPS: Record<Progress["step"], string> = {
  check: "Checking the rows…",
  read: "Reading the registry…",
  encrypt: "Encrypting…",
  sign: IN_WALLET,
  confirm: "Sent. Waiting for the chain to confirm it…",
  download: "Downloading the proving keys, needed only once…",
  prove: "Making the proof on this device…",
};

interface TaskStatusProps {
  task: Pick<Task, "busy" | "progress" | "error">;
  /** What to say until the work reports a step. */
  waiting?: string;
  onCancel?: () => void;
}

/** How far a task has come, or why it failed. */
export function TaskStatus({ task, waiting = "Working…", onCancel }: TaskStatusProps): ReactNode {
  const { busy, progress, error } = task;
  if (error !== undefined) return <Problem error={error} />;
  if (!busy) return null;
  const hasExtent = progress && (progress.total > 1 || progress.step === "prove");
  return (
    <div className="stack tight">
      <div className="row spread">
        <Waiting>{progress ? STEPS[progress.step] : waiting}</Waiting>
        {onCancel && <Button onClick={onCancel}>Cancel</Button>}
      </div>
      {hasExtent && <progress aria-label="Progress" value={progress.done} max={progress.total} />}
    </div>
  );
}

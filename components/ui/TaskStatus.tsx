import type { ReactNode } from "react";
import type { Progress } from "../../credentials-src/core/index.ts";
import { Button } from "./Button.tsx";
import { Problem } from "./Problem.tsx";
import type { Task } from "./use-task.ts";
import { Waiting } from "./Waiting.tsx";

/** Worded for every kind of account: a passkey's signs without asking. */
export const IN_WALLET = "Working. If your wallet asks, confirm it there…";
export const IN_PASSKEY = "Waiting for your passkey…";

const STEPS: Record<Progress["step"], string> = {
  check: "Checking the rows…",
  read: "Reading the registry…",
  encrypt: "Encrypting…",
  sign: IN_WALLET,
  confirm: "Sent. Waiting for the chain to confirm it…",
  download: "Downloading the proving keys, needed only once…",
  prove: "Making the proof on this device…",
};

/** What goes on after Cancel, by what was being waited for. */
const CAVEATS = new Map([
  [IN_WALLET, "Cancelled here. If your wallet still asks, decline it there: confirming it would still take effect."],
  [STEPS.confirm, "Cancelled here, but it has been sent, and may still take effect."],
]);

export interface TaskStatusProps {
  task: Omit<Task, "run" | "result">;
  /** What to say until the work reports a step. */
  waiting?: string;
  /** Offers Cancel for all of the work. A wait for a wallet, a passkey or a block has it in any case. */
  onCancel?: () => void;
}

/** How far a task has come, or why it failed. */
export function TaskStatus({ task, waiting = "Working…", onCancel }: TaskStatusProps): ReactNode {
  const { busy, progress, error } = task;
  if (error !== undefined) return <Problem error={error} />;
  if (!busy) return null;
  const text = progress ? STEPS[progress.step] : waiting;
  const caveat = CAVEATS.get(text);
  const cancel = caveat
    ? () => task.cancel(caveat)
    : (onCancel ?? ([IN_WALLET, IN_PASSKEY].includes(waiting) && task.reset));
  const hasExtent = progress && (progress.total > 1 || progress.step === "prove");
  return (
    <div className="stack tight">
      <div className="row spread">
        <Waiting>{text}</Waiting>
        {cancel && <Button onClick={cancel}>Cancel</Button>}
      </div>
      {hasExtent && <progress aria-label="Progress" value={progress.done} max={progress.total} />}
      {progress?.transaction && (
        <p className="hint">
          Transaction <code>{progress.transaction}</code>
        </p>
      )}
    </div>
  );
}

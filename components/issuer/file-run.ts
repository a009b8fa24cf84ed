/** What sending a plain table and sending a roster share. */
import { useEffect } from "react";
import { refresh } from "../site/queries.ts";
import { useTask, type Job, type Task } from "../ui/use-task.ts";
import type { IssuerProps } from "./issuer-props.ts";
import type { Source } from "./sheet-source.ts";

export interface RunProps extends IssuerProps {
  source: Source;
  /** The plan is that of `source`, and no newer one is being made. */
  isCurrent: boolean;
  onChange: (changes: Partial<Source>) => void;
  onBusy: (isBusy: boolean) => void;
}

/** The task that carries out a plan. A new plan starts it afresh. */
export function useSending<T>(plan: object, { onBusy }: RunProps): Task<T> {
  const task = useTask<T>();
  const { busy, reset } = task;
  useEffect(() => reset, [plan, reset]);
  useEffect(() => onBusy(busy), [busy, onBusy]);
  return { ...task, run: (work) => task.run((job: Job) => work(job).finally(() => void refresh())) };
}

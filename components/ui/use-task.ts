import { useCallback, useEffect, useRef, useState } from "react";
import { ZkcredError, type Progress } from "../../credentials-src/core/index.ts";

/** The options that the library's long jobs and transactions take. */
export interface Job {
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
  onSent: (transaction: `0x${string}`) => void;
}

interface State<T> {
  busy: boolean;
  progress?: Progress;
  error?: unknown;
  result?: T;
}

export interface Task<T = unknown> extends State<T> {
  /** Starts work, in place of any that is under way. */
  run(work: (job: Job) => Promise<T>): void;
  /** Stops the work, and forgets its result or error. */
  reset(): void;
  /** Stops waiting for work that goes on elsewhere. The task's error then says so. */
  cancel(caveat: string): void;
}

/** Work that a user starts. It is stopped when its component leaves the screen, as on lock. */
export function useTask<T = void>(): Task<T> {
  const [state, setState] = useState<State<T>>({ busy: false });
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  const run = useCallback((work: (job: Job) => Promise<T>) => {
    running.current?.abort();
    const { signal } = (running.current = new AbortController());
    const update = (next: State<T>): void => {
      if (!signal.aborted) setState(next);
    };
    const onProgress = (progress: Progress): void => update({ busy: true, progress });
    update({ busy: true });
    work({
      signal,
      onProgress,
      onSent: (transaction) => onProgress({ step: "confirm", done: 0, total: 1, transaction }),
    }).then(
      (result) => update({ busy: false, result }),
      (error: unknown) => update({ busy: false, error }),
    );
  }, []);

  const stop = useCallback((error?: ZkcredError) => {
    running.current?.abort();
    setState({ busy: false, error });
  }, []);
  const reset = useCallback(() => stop(), [stop]);

  return { ...state, run, reset, cancel: (caveat) => stop(new ZkcredError("cancelled", caveat)) };
}

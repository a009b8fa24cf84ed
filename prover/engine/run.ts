/** The jobs of one call, and the secrets they handle. */
import { giveBack } from "../pool.ts";
import type { Outcome, Step } from "./job.ts";
import type { Lane } from "./lane.ts";

/** Hears how long each job took in its lane. */
export type Trace = (stage: string, milliseconds: number) => void;

export interface Job {
  stage: string;
  steps: Step[];
  /** A rough count of point additions, by which progress is weighed. */
  cost: number;
}

export interface RunOptions {
  signal: AbortSignal;
  onProgress?: (fraction: number) => void;
  trace?: Trace;
}

export class Run {
  private readonly options: RunOptions;
  private readonly jobs: Promise<unknown>[] = [];
  private readonly secrets: Uint8Array[] = [];
  private expected = 0;
  private done = 0;

  constructor(options: RunOptions) {
    this.options = options;
  }

  /** Counts a cost towards progress. All costs are announced before the first job ends. */
  expect(cost: number): void {
    this.expected += cost;
  }

  /** Has `bytes` wiped when the run ends, as all that its jobs read is. */
  secret(bytes: Uint8Array): Uint8Array {
    this.secrets.push(bytes);
    return bytes;
  }

  /** A job that fails while the caller awaits another is not an unhandled rejection. */
  submit(lane: Lane, { stage, steps, cost }: Job): Promise<Outcome> {
    const { signal, onProgress, trace } = this.options;
    const job = lane.run(steps, { signal }).then((outcome) => {
      this.secrets.push(...outcome.reads);
      this.done += cost;
      trace?.(stage, outcome.milliseconds);
      if (cost > 0) onProgress?.(Math.min(this.done / this.expected, 0.99));
      return outcome;
    });
    this.jobs.push(job.catch(() => {}));
    return job;
  }

  /** Waits until no job is left running, whether or not the call has failed, then wipes the secrets. */
  async end(): Promise<void> {
    await Promise.all(this.jobs);
    new Set(this.secrets.splice(0)).forEach(giveBack);
  }
}

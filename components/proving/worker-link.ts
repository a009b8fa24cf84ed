import { ZkcredError } from "../../credentials-src/core/index.ts";
import type { ProveOptions } from "../../prover/index.ts";
import type { Call, Reply } from "./messages.ts";

/** For the worker's script to arrive and say that it runs. */
const GREETING_TIMEOUT = 120_000;

interface Pending extends ProveOptions {
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** One worker and the calls under way in it. Once it has ended, for any reason, every call is rejected. */
export class WorkerLink {
  private readonly worker = new Worker(new URL("./prover.worker.ts", import.meta.url), { type: "module" });
  private readonly pending = new Map<number, Pending>();
  private nextId = 0;
  hasEnded = false;

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    this.worker.onmessageerror = this.end;
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.end();
    };
  }

  /** Waits until the worker runs, and from then on notices if the browser ends it without an event. */
  async watch(): Promise<void> {
    const lock = `zkcred-prover/${crypto.randomUUID()}`;
    const timer = setTimeout(this.end, GREETING_TIMEOUT);
    await this.call({ method: "hold", lock }).finally(() => clearTimeout(timer));
    void navigator.locks.request(lock, this.end);
  }

  async call<T>(call: Call, { signal, onProgress }: ProveOptions = {}): Promise<T> {
    signal?.throwIfAborted();
    if (this.hasEnded) throw stopped();
    const id = this.nextId++;
    const cancel = (): void => void this.call({ method: "cancel", target: id }).catch(() => undefined);
    signal?.addEventListener("abort", cancel);
    try {
      return (await new Promise((resolve, reject) => {
        this.pending.set(id, { resolve, reject, onProgress });
        this.worker.postMessage({ id, call });
      })) as T;
    } finally {
      this.pending.delete(id);
      signal?.removeEventListener("abort", cancel);
    }
  }

  readonly end = (): void => {
    this.hasEnded = true;
    this.worker.terminate();
    for (const { reject } of this.pending.values()) reject(stopped());
  };

  private receive(reply: Reply): void {
    const pending = this.pending.get(reply.id);
    if ("progress" in reply) pending?.onProgress?.(reply.progress);
    else if ("failure" in reply) pending?.reject(new ZkcredError("prover-failed", reply.failure));
    else pending?.resolve(reply.result);
  }
}

function stopped(): Error {
  return new ZkcredError(
    "prover-stopped",
    "The prover stopped before it was done. The device may be offline or short of memory. Try again.",
  );
}

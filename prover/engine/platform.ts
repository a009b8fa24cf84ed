/** What differs between Node and a browser. Node's modules are looked up at run time, out of a bundler's sight. */
import { type Outcome, WORKER_SOURCE } from "./job.ts";

export interface Thread {
  post(message: unknown, transfer: ArrayBuffer[]): void;
  /** Whether the thread keeps a Node process alive. */
  hold(held: boolean): void;
  stop(): Promise<void>;
}

export function coreCount(): number {
  return (
    globalThis.process?.getBuiltinModule?.("node:os").availableParallelism() ??
    globalThis.navigator?.hardwareConcurrency ??
    1
  );
}

/** A timer that does not keep a Node process alive. Returns the function that cancels it. */
export function after(milliseconds: number, action: () => void): () => void {
  const timer = setTimeout(action, milliseconds);
  timer.unref?.();
  return () => clearTimeout(timer);
}

export function startThread(onOutcome: (outcome: Outcome) => void, onFailure: (cause: unknown) => void): Thread {
  const threads = globalThis.process?.getBuiltinModule?.("node:worker_threads");
  if (threads) {
    // The parent's flags and NODE_OPTIONS would load its loaders and preloads into every worker.
    const worker = new threads.Worker(WORKER_SOURCE, { eval: true, execArgv: [], env: {} });
    worker.on("message", onOutcome).on("messageerror", onFailure).on("error", onFailure).on("exit", onFailure);
    return {
      post: (message, transfer) => worker.postMessage(message, transfer),
      hold: (held) => (held ? worker.ref() : worker.unref()),
      stop: async () => void (await worker.terminate()),
    };
  }

  sourceUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  const worker = new globalThis.Worker(sourceUrl);
  worker.onmessage = (event) => onOutcome(event.data);
  worker.onmessageerror = onFailure;
  worker.onerror = (event) => {
    event.preventDefault();
    onFailure(event.message);
  };
  return {
    post: (message, transfer) => worker.postMessage(message, transfer),
    hold: () => {},
    stop: async () => worker.terminate(),
  };
}

let sourceUrl: string | undefined;

export function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return unlessAborted(new Promise((resolve) => setTimeout(resolve, milliseconds)), signal);
}

/** Stops waiting for work that cannot itself be stopped. */
export function unlessAborted<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

let lastPause = 0;

/** Awaited inside long loops: lets a page paint and handle input about every 40 ms, and stops a cancelled job. */
export async function pause(signal?: AbortSignal): Promise<void> {
  if (performance.now() - lastPause > 40) {
    // Unlike a timer, a message is not slowed to one a second in a tab that is in the background.
    const { port1, port2 } = new MessageChannel();
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(null);
    });
    port1.close();
    lastPause = performance.now();
  }
  signal?.throwIfAborted();
}

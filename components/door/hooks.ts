import { useEffect, useSyncExternalStore } from "react";

function everyTick(listener: () => void): () => void {
  const timer = setInterval(listener, 250);
  return () => clearInterval(timer);
}

/** @param time In milliseconds since 1970. */
export function useIsPast(time: number): boolean {
  return useSyncExternalStore(everyTick, () => Date.now() > time);
}

/** Keeps the screen on, where the browser lets a page do that. It ends the lock whenever the page is hidden. */
export function useAwake(): void {
  useEffect(() => {
    let lock: Promise<WakeLockSentinel | undefined> | undefined;
    const request = (): void => void (document.hidden || (lock = navigator.wakeLock?.request().catch(() => undefined)));
    request();
    document.addEventListener("visibilitychange", request);
    return () => {
      document.removeEventListener("visibilitychange", request);
      void lock?.then((held) => held?.release());
    };
  }, []);
}

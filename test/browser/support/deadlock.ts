/**
 * While WebDriver BiDi drives Firefox 153, `new Worker` inside a worker never returns about once in 30 times, and a
 * proof then waits for ever. A page of two empty workers shows it too, but not in a Firefox that nothing drives. No
 * preference turns BiDi's watch on workers off, and without nested workers these tests would miss the path that people
 * take. So a test is run again after that failure, and after no other.
 */
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const markerOf = ({ project, testId }) => join(project.outputDir, `${testId}.deadlock`);

/** Fails a retry at once, unless the run before it ended in the deadlock. */
export function requireDeadlockBefore(testInfo) {
  if (testInfo.retry === 0) return;
  if (!existsSync(markerOf(testInfo))) throw new Error("Not run again: the first failure was not Firefox's deadlock.");
  rmSync(markerOf(testInfo));
}

export function watchWorkers(context) {
  return context.addInitScript(() => {
    const workers = (window.proverWorkers = new Set());
    window.Worker = class extends Worker {
      constructor(url, options) {
        super(url, options);
        if (!String(url).includes("post-worker")) workers.add(this);
        this.addEventListener("error", () => workers.delete(this));
      }
      terminate() {
        workers.delete(this);
        super.terminate();
      }
    };
  });
}

/** A prover's worker replies to any call, even while it proves, unless its thread is blocked. */
export function hasBlockedWorker(page, patience = 15_000) {
  const ask = (milliseconds) => {
    const isBlocked = (worker) =>
      new Promise((resolve) => {
        worker.addEventListener("message", ({ data }) => data.id === -1 && resolve(false));
        worker.postMessage({ id: -1, call: { method: "cancel", target: -1 } });
        setTimeout(resolve, milliseconds, true);
      });
    return Promise.all([...(window.proverWorkers ?? [])].map(isBlocked)).then((all) => all.some(Boolean));
  };
  return page.evaluate(ask, patience).catch(() => false);
}

export async function noteDeadlock(contexts, testInfo) {
  if (testInfo.status === testInfo.expectedStatus) return;
  const blocked = await Promise.all(
    contexts.flatMap((context) => context.pages()).map((page) => hasBlockedWorker(page)),
  );
  if (!blocked.includes(true)) return;
  mkdirSync(testInfo.project.outputDir, { recursive: true });
  writeFileSync(markerOf(testInfo), "");
}

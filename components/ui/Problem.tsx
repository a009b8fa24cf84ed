import { lazy, Suspense, type ReactNode } from "react";
import type { FundsError } from "../../credentials-src/chain/index.ts";
import { hasErrorCode, printable, ZkcredError } from "../../credentials-src/core/index.ts";
import { Button } from "./Button.tsx";
import { Notice } from "./Notice.tsx";
import { shorten } from "./text.ts";

const Shortage = lazy(async () => ({ default: (await import("./Funds.tsx")).Shortage }));

/** Nothing has failed yet. */
const OPEN_OUTCOMES = ["cancelled", "transaction-pending", "transaction-queued"];

const NEED_NETWORK = ["node-unreachable", "download-failed", "bad-site"];

/** The cause of a failure, for a user. Only our own errors are known to hold no secret, so only theirs is quoted. */
export function describeError(error: unknown): string {
  const { name, message } = error instanceof Error ? error : { name: "unknown error", message: "" };
  // The library passes on what a part that loads on demand has failed with.
  const lacksPart = /ChunkLoadError|Failed to load chunk/.test(name + message);
  const lacksNetwork = lacksPart || (error instanceof ZkcredError && NEED_NETWORK.includes(error.code));
  if (lacksNetwork && !navigator.onLine)
    return "You are offline, and this needs a connection. Try again when you have one.";
  if (lacksPart)
    return "A part of the app could not be downloaded. You may be offline, or it has been updated: reload the page.";
  if (error instanceof ZkcredError) return shorten(printable(message), 600);
  return `Something unexpected went wrong (${name}). Try again, or reload the page.`;
}

export function Problem({ error, onRetry }: { error: unknown; onRetry?: () => void }): ReactNode {
  if (hasErrorCode(error, "insufficient-funds") && "shortage" in error) {
    return (
      <Suspense>
        <Shortage {...(error as FundsError).shortage}>
          <Notice tone="good">
            <p>The funds have arrived. Try again.</p>
          </Notice>
        </Shortage>
      </Suspense>
    );
  }
  return (
    <Notice tone={error instanceof ZkcredError && OPEN_OUTCOMES.includes(error.code) ? "warning" : "bad"}>
      <p>{describeError(error)}</p>
      {onRetry && (
        <div>
          <Button onClick={onRetry}>Try again</Button>
        </div>
      )}
    </Notice>
  );
}

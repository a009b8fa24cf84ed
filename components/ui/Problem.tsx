import type { ReactNode } from "react";
import { ZkcredError } from "../../credentials-src/errors.ts";
import { printable } from "../../credentials-src/text.ts";
import { Button } from "./Button.tsx";
import { Notice } from "./Notice.tsx";
import { shorten } from "./text.ts";

/** Nothing has failed yet. */
const OPEN_OUTCOMES = ["cancelled", "transaction-pending", "transaction-queued"];

/** The cause of a failure, for a user. Only our own errors are known to hold no secret, so only theirs is quoted. */
export function describeError(error: unknown): string {
  if (error instanceof ZkcredError) return shorten(printable(error.message), 600);
  const { name, message } = error instanceof Error ? error : { name: "unknown error", message: "" };
  if (/chunk/i.test(name + message)) return "A part of the app could not be downloaded. Are you online?";
  return `Something unexpected went wrong (${name}). Try again, or reload the page.`;
}

export function Problem({ error, onRetry }: { error: unknown; onRetry?: () => void }): ReactNode {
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

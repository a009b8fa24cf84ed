/** Answering the page that opened this window. The browser hands each message only to a page of the origin named. */
import { InputError } from "../../credentials-src/core/index.ts";
import { domainOf } from "../../credentials-src/request/index.ts";
import type { FromApp, ToApp } from "../../credentials-src/website/index.ts";
import type { Website } from "./website.ts";

const GREETING_TIMEOUT = 5000;
/** A site closes this window once it has checked the answer. */
const VERDICT_TIMEOUT = 60_000;

/** Throws unless the window that opened this one is on the origin, and is waiting for an answer. */
export async function reachOpener(origin: string): Promise<Website> {
  const opener = window.opener as Window | null;

  /** Whether the opener replied in time. */
  function tell(message: FromApp, reply: ToApp["type"], timeout: number): Promise<boolean> {
    return new Promise((resolve) => {
      const signal = AbortSignal.timeout(opener && !opener.closed ? timeout : 0);
      const listener = (event: MessageEvent<ToApp | null>): void => {
        if (event.source === opener && event.origin === origin && event.data?.type === reply) resolve(true);
      };
      addEventListener("message", listener, { signal });
      signal.onabort = () => resolve(false);
      opener?.postMessage(message, origin);
    });
  }

  const greet = (): Promise<boolean> => tell({ type: "zkcred/hello" }, "zkcred/hello", GREETING_TIMEOUT);
  const domain = domainOf(origin);
  if (!(await greet())) {
    throw new InputError(
      "origin-request",
      `This request is in the name of ${domain}, but no page of that site opened this window. Someone else may be ` +
        "trying to sign in there as you. Nothing was shared. To answer it, go to that site and press its button.",
    );
  }
  return {
    isRemote: false,
    async send(answered) {
      if (!answered) {
        opener?.postMessage({ type: "zkcred/declined" } satisfies FromApp, origin);
        close();
        return {};
      }
      if (!(await greet())) {
        throw new InputError(
          "site-gone",
          `The page of ${domain} that asked is no longer open. Your answer was not sent.`,
        );
      }
      return (await tell({ type: "zkcred/answer", answer: answered.line }, "zkcred/stale", VERDICT_TIMEOUT))
        ? "stale"
        : {};
    },
  };
}

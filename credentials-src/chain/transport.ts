import { custom, http, type Transport } from "viem";
import { InputError } from "../errors.ts";
import { sleep } from "../pause.ts";
import { causesOf, detailsOf, NodeError, revertDataOf } from "./failure.ts";

type Trouble = "rate-limited" | "node-unreachable" | "too-large" | "insufficient-funds" | "node-error";

/** The waits before each new attempt, in milliseconds. Other trouble would only repeat. */
const WAITS: Partial<Record<Trouble, number[]>> = {
  "rate-limited": [250, 500, 1000, 2000, 4000, 8000, 8000, 8000],
  "node-unreachable": [25, 50, 100, 200, 400, 800, 1600],
};
const LONGEST_WAIT = 30_000;

const HTTP_OPTIONS = {
  timeout: 60_000,
  // viem loses the status and headers of such a reply if its body is not the JSON that it claims to be.
  onFetchResponse({ status, headers }: Response): void {
    if ([408, 413, 429, 502, 503, 504].includes(status))
      throw Object.assign(new Error(`HTTP ${status}`), { status, headers });
  },
};

/**
 * A transport that backs off on rate limits, repeats a call whose reply was lost, and throws only `NodeError`.
 * Every call that goes through it is safe to repeat: a transaction is sent signed, so a repeat is the same one.
 */
export function retryingTransport(source: string | Transport): Transport {
  const node = typeof source === "string" ? `The node at ${hostOf(source)}` : "The node";
  const { request } = (typeof source === "string" ? http(source, HTTP_OPTIONS) : source)({ retryCount: 0 });
  const requestWithRetries = async (call: Parameters<typeof request>[0]): Promise<unknown> => {
    const attempts: Partial<Record<Trouble, number>> = {};
    for (;;) {
      try {
        return await request(call);
      } catch (error) {
        const trouble = classify(error);
        const attempt = (attempts[trouble] = (attempts[trouble] ?? 0) + 1);
        const timedOut = causesOf(error).some(({ name }) => name === "TimeoutError");
        const wait = timedOut && attempt > 1 ? undefined : WAITS[trouble]?.[attempt - 1];
        if (wait === undefined) throw new NodeError(trouble, describe(trouble, node, error), revertDataOf(error));
        await sleep(Math.max(wait * (1 + Math.random() / 4), requestedWait(error)));
      }
    }
  };
  return custom({ request: requestWithRetries }, { retryCount: 0 });
}

function hostOf(url: string): string {
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return new URL(url).host;
  throw new InputError("bad-rpc-url", "The node's address must be a URL that starts with http:// or https://.");
}

function classify(error: unknown): Trouble {
  const causes = causesOf(error);
  const details = detailsOf(error);
  const status = causes.find((cause) => cause.status !== undefined)?.status;
  const saysSlowDown = /rate.?limit|too many requests|requests? (limit|rate|count)|per second/i.test(details);
  if (status === 429 || causes.some(({ code }) => code === 429) || saysSlowDown) return "rate-limited";
  if (/insufficient funds|enough funds/i.test(details)) return "insufficient-funds";
  if (status === 413 || /too (large|big)|oversized|out of ?gas|exceed|gas limit|\bcap\b/i.test(details)) {
    return "too-large";
  }
  const isLost = causes.some(({ name }) => name === "HttpRequestError" || name === "TimeoutError");
  return isLost && (status === undefined || status === 408 || status >= 500) ? "node-unreachable" : "node-error";
}

function describe(trouble: Trouble, node: string, error: unknown): string {
  if (trouble === "node-unreachable") return `${node} cannot be reached. Is it running, and are you online?`;
  if (trouble === "rate-limited") return `${node} keeps limiting our calls. Try again later, or use another node.`;
  if (trouble === "insufficient-funds") return "The account does not have enough funds to pay for this transaction.";
  return `${node} refused a call: ${detailsOf(error)}.`;
}

function requestedWait(error: unknown): number {
  const headers = causesOf(error).find((cause) => cause.headers)?.headers;
  return Math.min(1000 * (Number(headers?.get("retry-after")) || 0), LONGEST_WAIT);
}

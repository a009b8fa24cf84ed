import { custom, http, zeroAddress, type Transport } from "viem";
import { InputError } from "../core/errors.ts";
import { sleep } from "../core/pause.ts";
import { NodeError, revertDataOf } from "./failure.ts";
import { causesOf, detailsOf, NO_FUNDS } from "./causes.ts";
import type { Unanswered } from "./silence.ts";

type Trouble =
  "rate-limited" | "node-unreachable" | "block-unavailable" | "too-large" | "insufficient-funds" | "node-error";

/** The waits before each new attempt, in milliseconds. Other trouble would only repeat. */
const WAITS: Partial<Record<Trouble, number[]>> = {
  "rate-limited": [250, 500, 1000, 2000, 4000, 8000, 8000, 8000],
  "node-unreachable": [25, 50, 100, 200, 400, 800, 1600],
  "block-unavailable": [50, 100, 200, 400, 800, 1600, 2000],
  // Each client words a lag in its own way, so an error that says nothing about the call is taken for one.
  "node-error": [50, 150, 400, 800, 1600],
};
const LONGEST_WAIT = 30_000;

/** EIP-1474's "limit exceeded": of calls at some providers, and of size at others. */
const LIMIT_EXCEEDED = -32005;
const SMALLEST_CALL = { method: "eth_call", params: [{ to: zeroAddress }, "latest"] } as const;

/** A node that is behind, or still indexing, or has pruned the block. */
const NO_BLOCK =
  /(header|block|state|resource).* (not (found|available|exist)|unavailable|pruned|out ?of ?range|future)|(unknown|invalid|no) (block|state)|missing trie|indexing|unfinalized|BlockOutOfRange/i;
/** Providers count requests, credits or compute units, and some say so with HTTP 200. */
const SLOW_DOWN =
  /rate.?limit|too many requests|requests? (limit|rate|count)|credits? limit|compute units|throughput|per second|\/sec/i;
const ABOUT_THE_TRANSACTION = /nonce|underpriced|fee|known|already/i;

const HTTP_OPTIONS = {
  timeout: 60_000,
  // viem loses the status and headers of such a reply if its body is not the JSON that it claims to be.
  onFetchResponse({ status, headers }: Response): void {
    if ([408, 413, 429, 502, 503, 504].includes(status))
      throw Object.assign(new Error(`HTTP ${status}`), { status, headers });
  },
};

/**
 * A transport that waits out rate limits and lagging nodes, repeats a call whose reply was lost, and throws only
 * `NodeError`. Every call that goes through it is safe to repeat: a transaction is sent signed, so a repeat is the same one.
 */
export function retryingTransport(source: string | Transport): { transport: Transport; unanswered: Unanswered } {
  const node = typeof source === "string" ? `The node at ${hostOf(source)}` : "The node";
  const inner = (typeof source === "string" ? http(source, HTTP_OPTIONS) : source)({ retryCount: 0 });
  const calls: Unanswered["calls"] = new Set();
  const request = (call: Parameters<typeof inner.request>[0]): Promise<unknown> => {
    const made = { since: performance.now() };
    calls.add(made);
    return inner.request(call).finally(() => calls.delete(made));
  };
  const requestWithRetries: typeof request = async (call) => {
    const attempts: Partial<Record<Trouble, number>> = {};
    let refusedAlone = 0;
    for (;;) {
      try {
        return await request(call);
      } catch (error) {
        let trouble = classify(error);
        // A limit that keeps refusing this call, and lets a small one through right after it, is one of size.
        if (trouble === "rate-limited" && !saysSlowDown(error) && mayBeTooLarge(call)) {
          refusedAlone = await request(SMALLEST_CALL).then(
            () => refusedAlone + 1,
            () => 0,
          );
          if (refusedAlone === 4) trouble = "too-large";
        }
        const attempt = (attempts[trouble] = (attempts[trouble] ?? 0) + 1);
        const timedOut = causesOf(error).some(({ name }) => name === "TimeoutError");
        const isFinal = (timedOut && attempt > 1) || (trouble === "node-error" && wouldRepeat(error));
        const wait = isFinal ? undefined : WAITS[trouble]?.[attempt - 1];
        if (wait === undefined) throw new NodeError(trouble, describe(trouble, node, error), revertDataOf(error));
        await sleep(Math.max(wait * (1 + Math.random() / 4), requestedWait(error)));
      }
    }
  };
  return { transport: custom({ request: requestWithRetries }, { retryCount: 0 }), unanswered: { node, calls } };
}

function hostOf(url: string): string {
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return new URL(url).host;
  throw new InputError("bad-rpc-url", "The node's address must be a URL that starts with http:// or https://.");
}

function classify(error: unknown): Trouble {
  const [causes, details, status] = [causesOf(error), detailsOf(error), statusOf(error)];
  // What a contract reverts with can say anything.
  if ((revertDataOf(error)?.length ?? 0) >= 10) return "node-error";
  if (saysSlowDown(error)) return "rate-limited";
  if (NO_FUNDS.test(details)) return "insufficient-funds";
  if (/fee/i.test(details)) return "node-error";
  if (NO_BLOCK.test(details) && !revertDataOf(error)) return "block-unavailable";
  if (status === 413 || /too (large|big)|size|out of ?gas|gas limit|\bcap\b/i.test(details)) return "too-large";
  if (causes.some(({ code }) => code === LIMIT_EXCEEDED)) return "rate-limited";
  if (/exceed/i.test(details)) return "too-large";
  const isLost = causes.some(({ name }) => name === "HttpRequestError" || name === "TimeoutError");
  return isLost && (status === undefined || status === 408 || status >= 500) ? "node-unreachable" : "node-error";
}

function saysSlowDown(error: unknown): boolean {
  return (
    statusOf(error) === 429 || causesOf(error).some(({ code }) => code === 429) || SLOW_DOWN.test(detailsOf(error))
  );
}

/** Whether a call is long, or asks a contract for a range: that takes two arguments. */
function mayBeTooLarge({ method, params = [] }: { method: string; params?: unknown }): boolean {
  const [first] = params as ({ data?: string } | undefined)[];
  return method === "eth_call" ? (first?.data?.length ?? 0) >= 10 + 2 * 64 : JSON.stringify(params).length > 32_000;
}

/** Whether a refusal is about the call itself, about a method that the node lacks, or about our access to it. */
function wouldRepeat(error: unknown): boolean {
  return (
    revertDataOf(error) !== undefined ||
    ABOUT_THE_TRANSACTION.test(detailsOf(error).replace(/unknown/gi, "")) ||
    causesOf(error).some(({ code, status }) => code === -32601 || status === 401 || status === 403)
  );
}

function statusOf(error: unknown): number | undefined {
  return causesOf(error).find(({ status }) => status !== undefined)?.status;
}

function describe(trouble: Trouble, node: string, error: unknown): string {
  if (trouble === "node-unreachable") return `${node} cannot be reached. You may be offline, or it may not be running.`;
  if (trouble === "rate-limited") return `${node} keeps limiting our calls. Try again later, or use another node.`;
  if (trouble === "block-unavailable")
    return `${node} is behind the chain, or has dropped a block: ${detailsOf(error)}.`;
  if (trouble === "insufficient-funds") return "The account does not have enough funds to pay for this transaction.";
  return `${node} refused a call: ${detailsOf(error)}.`;
}

function requestedWait(error: unknown): number {
  const headers = causesOf(error).find((cause) => cause.headers)?.headers;
  return Math.min(1000 * (Number(headers?.get("retry-after")) || 0), LONGEST_WAIT);
}

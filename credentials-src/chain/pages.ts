import { getChainId } from "viem/actions";
import type { Connection } from "./connection.ts";
import { callNode } from "./failure.ts";
import { hasErrorCode } from "../core/errors.ts";

/** How many items one call asks for at first: a reply of a few hundred kilobytes. */
const FIRST_PAGE_SIZES = {
  tags: 16_384,
  leaves: 4096,
  blockRoots: 2048,
  records: 1024,
  cards: 256,
  registries: 512,
  retired: 2048,
  erased: 2048,
  invitations: 16,
  scans: 128,
};

export interface PageRange {
  kind: keyof typeof FIRST_PAGE_SIZES;
  from: number;
  to: number;
  signal?: AbortSignal;
  onPage?: (done: number) => void;
}

/** A smaller size that was found to work. After `patience` pages twice as much is tried, in case the trouble is over. */
interface Limit {
  size: number;
  patience: number;
  pagesRead: number;
}

const limits = new WeakMap<Connection, Map<PageRange["kind"], Limit>>();

/**
 * Reads a range in pages. Nodes word "too large" and "out of gas" in many ways, and some just hang up, so a refusal that
 * the transport could not wait out halves the page, unless it is plainly about something else.
 */
export async function readPages<Page>(
  connection: Connection,
  { kind, from, to, signal, onPage }: PageRange,
  readPage: (from: number, count: number) => Promise<Page>,
): Promise<Page[]> {
  const learnt = limits.get(connection) ?? new Map<PageRange["kind"], Limit>();
  limits.set(connection, learnt);
  const pages: Page[] = [];
  let limit = learnt.get(kind) ?? { size: FIRST_PAGE_SIZES[kind], patience: 1, pagesRead: 0 };
  for (let next = from; next < to;) {
    signal?.throwIfAborted();
    const count = Math.min(limit.size, to - next);
    try {
      pages.push(await callNode(readPage(next, count)));
    } catch (error) {
      if (count === 1 || !hasErrorCode(error, "too-large", "node-error", "node-unreachable")) throw error;
      // A node that is down fails this too, which ends the halving.
      if (error.code === "node-unreachable") await callNode(getChainId(connection.client));
      limit = { size: Math.ceil(count / 2), patience: limit.patience * (limit.pagesRead > 0 ? 4 : 1), pagesRead: 0 };
      continue;
    }
    if (++limit.pagesRead >= limit.patience) limit.size = Math.min(2 * limit.size, FIRST_PAGE_SIZES[kind]);
    learnt.set(kind, limit);
    next += count;
    onPage?.(next);
  }
  return pages;
}

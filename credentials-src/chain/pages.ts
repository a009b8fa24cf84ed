import { getChainId } from "viem/actions";
import type { Connection } from "./connection.ts";
import { callNode, hasErrorCode } from "./failure.ts";

/** How many items one call asks for at first: a reply of a few hundred kilobytes. */
const FIRST_PAGE_SIZES = {
  tags: 16_384,
  leaves: 4096,
  blockRoots: 2048,
  records: 1024,
  cards: 256,
  registries: 512,
  retired: 2048,
  invitations: 16,
};

export interface PageRange {
  kind: keyof typeof FIRST_PAGE_SIZES;
  from: number;
  to: number;
  signal?: AbortSignal;
  onPage?: (done: number) => void;
}

const learntSizes = new WeakMap<Connection, typeof FIRST_PAGE_SIZES>();

/**
 * Reads a range in pages. Nodes word "too large" and "out of gas" in many ways, and some just hang up, so any refusal
 * halves the page. A smaller size that works is kept for the connection.
 */
export async function readPages<Page>(
  connection: Connection,
  { kind, from, to, signal, onPage }: PageRange,
  readPage: (from: number, count: number) => Promise<Page>,
): Promise<Page[]> {
  const sizes = learntSizes.get(connection) ?? { ...FIRST_PAGE_SIZES };
  learntSizes.set(connection, sizes);
  const pages: Page[] = [];
  let size = sizes[kind];
  for (let next = from; next < to;) {
    signal?.throwIfAborted();
    const count = Math.min(size, to - next);
    try {
      pages.push(await callNode(readPage(next, count)));
    } catch (error) {
      if (count === 1 || !hasErrorCode(error, "too-large", "node-error", "node-unreachable")) throw error;
      // A node that is down fails this too, which ends the halving.
      if (error.code === "node-unreachable") await callNode(getChainId(connection.client));
      size = Math.ceil(count / 2);
      continue;
    }
    sizes[kind] = size;
    next += count;
    onPage?.(next);
  }
  return pages;
}

/** The transactions that an account has under way before a new one. */
import type { Address } from "viem";
import { getTransactionCount } from "viem/actions";
import { ChainError } from "../core/errors.ts";
import { sleep } from "../core/pause.ts";
import { latestBlock, type Connection } from "./connection.ts";
import { callNode } from "./failure.ts";
import { addressOf, isLocalAccount, type Wallet } from "./wallet.ts";

/** A transaction is stuck once so many blocks have left it out over so many milliseconds, or after the longest wait. */
const STUCK = { blocks: 3, after: 10_000, longest: 120_000 };

/** By account, the nonce that was last found stuck, so that a run waits for it only once. */
const stuckNonces = new WeakMap<Connection, Map<Address, number>>();

/**
 * Waits until the transactions that an account has under way now are in a block, and returns its next nonce. If one is
 * stuck, a local account gets that one's nonce, to take its place. Only a wallet's user can do that for a wallet.
 */
export async function waitForPending(
  connection: Connection,
  wallet: Wallet,
  signal?: AbortSignal,
): Promise<{ nonce: number; isStuck: boolean }> {
  const address = addressOf(wallet);
  const count = (blockTag: "latest" | "pending"): Promise<number> =>
    callNode(getTransactionCount(connection.client, { address, blockTag }));
  const stuck = stuckNonces.get(connection) ?? new Map<Address, number>();
  stuckNonces.set(connection, stuck);

  let since: { nonce: number; block: number; time: number } | undefined;
  for (let sent = Infinity; ; await sleep(500, signal)) {
    const [nonce, pending] = await Promise.all([count("latest"), count("pending")]);
    sent = Math.min(sent, pending);
    if (nonce >= sent) return { nonce: Math.max(nonce, pending), isStuck: false };
    if (stuck.get(address) === nonce) return { nonce, isStuck: true };

    const block = (await latestBlock(connection)).number;
    if (!since || nonce > since.nonce) since = { nonce, block, time: Date.now() };
    if (Date.now() - since.time < (block - since.block < STUCK.blocks ? STUCK.longest : STUCK.after)) continue;
    if (!isLocalAccount(wallet)) {
      const advice = "Speed it up or cancel it in your wallet, then try again.";
      throw new ChainError(
        "transaction-pending",
        `An earlier transaction of ${address} is still in no block. ${advice}`,
      );
    }
    stuck.set(address, since.nonce);
  }
}

/** Sending with a key that is here: it does for its transactions what a wallet's user would do. */
import { keccak256, type LocalAccount } from "viem";
import { getGasPrice, sendRawTransaction } from "viem/actions";
import { latestBlock, type Connection } from "./connection.ts";
import { callNode, NodeError } from "./failure.ts";
import { callWallet } from "./wallet-failure.ts";
import { estimateFees, outbid, priceOf, type Fees } from "./fees.ts";
import { follow, unconfirmed, type Intent, type Outcome, type Sent } from "./follow.ts";
import { waitForPending } from "./pending.ts";
import type { TransactionOptions } from "./wallet.ts";

/** How often the fees are raised for a pool that refuses them, and for a transaction that is merely slow. */
const MAX_RAISES = { refused: 6, slow: 3 };
/** In milliseconds: how often the going price is read, and when a transaction that can pay it counts as slow. */
const [PRICE_INTERVAL, SLOW] = [1000, 45_000];

const UNDERPRICED = /underpriced|fee ?(per ?gas|cap)|base ?fee|FeeTooLow/i;
const ALREADY_KNOWN = /already ?(known|imported|in|exists)|\bknown transaction/i;

/** `wasTaken`: its nonce was in use already, so it was never under way. */
export type LocalOutcome = Outcome & { wasTaken?: boolean };

/** Sends a transaction, and again with higher fees for as long as the chain's price is above what it offers. */
export async function sendLocally(
  connection: Connection,
  account: LocalAccount,
  transaction: Intent & { gas: bigint; nonce?: number; fees?: Fees },
  { signal, onSent }: TransactionOptions,
): Promise<LocalOutcome> {
  const { client, chainId } = connection;
  const { to, data, value, gas } = transaction;
  const { isStuck, ...next } = await waitForPending(connection, account, signal);
  const nonce = transaction.nonce ?? next.nonce;
  const [block, suggested] = await Promise.all([latestBlock(connection), transaction.fees ?? estimateFees(connection)]);
  const sent: Sent = { ...transaction, from: account.address, hashes: [], nonce, after: block.number };
  let fees = suggested;

  /** Returns the node's refusal, if any. The hash is known beforehand, so a lost reply does not lose it. */
  async function submit(): Promise<NodeError | undefined> {
    signal?.throwIfAborted();
    const signed = await callWallet(account.signTransaction({ to, data, value, gas, nonce, chainId, ...fees }));
    sent.hashes.push(keccak256(signed));
    return callNode(sendRawTransaction(client, { serializedTransaction: signed })).then(
      () => undefined,
      (error: unknown) => {
        if (!(error instanceof NodeError)) throw error;
        // The transport repeats a call whose reply was lost.
        return ALREADY_KNOWN.test(error.message) ? undefined : error;
      },
    );
  }
  const announce = (): void => onSent?.(sent.hashes[sent.hashes.length - 1]);

  let refusal = await submit();
  for (let raises = 0; refusal && UNDERPRICED.test(refusal.message) && raises < MAX_RAISES.refused; raises++) {
    // Another run's transaction has the nonce, and is not stuck.
    if (/replace/i.test(refusal.message) && !isStuck) return { status: "replaced", wasTaken: true };
    sent.hashes.pop();
    fees = outbid(fees, await estimateFees(connection));
    refusal = await submit();
  }
  if (refusal?.code === "node-unreachable") throw unconfirmed(sent, refusal);
  // After a lost reply, "nonce too low" may be about this very transaction. The chain tells.
  if (refusal && !/nonce/i.test(refusal.message)) throw refusal;
  if (refusal && /too high/i.test(refusal.message)) return { status: "replaced", wasTaken: true };
  if (!refusal) announce();

  let [lastLook, lastRaise, slowRaises] = [Date.now(), Date.now(), 0];
  async function reprice(): Promise<void> {
    if (Date.now() - lastLook < PRICE_INTERVAL) return;
    lastLook = Date.now();
    const isSlow = lastLook - lastRaise > SLOW && slowRaises++ < MAX_RAISES.slow;
    if (!isSlow && (await callNode(getGasPrice(client))) <= priceOf(fees)) return;
    const offered = fees;
    [fees, lastRaise] = [outbid(fees, await estimateFees(connection)), Date.now()];
    const declined = await submit();
    if (!declined) return announce();
    // The earlier one stays under way, as when the account cannot afford more.
    fees = offered;
    if (declined.code !== "node-unreachable" && !/nonce/i.test(declined.message)) sent.hashes.pop();
  }
  return { ...(await follow(connection, sent, { signal, whileWaiting: reprice })), wasTaken: refusal !== undefined };
}

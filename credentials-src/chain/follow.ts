/** Finding what became of a transaction on the chain, whichever hash its sender gave for it. */
import { formatTransactionReceipt, isAddressEqual, numberToHex, pad, parseEventLogs } from "viem";
import type { Abi, Address, Hex, RpcTransaction, TransactionReceipt } from "viem";
import { getCode, getTransactionCount } from "viem/actions";
import { ChainError } from "../core/errors.ts";
import { sleep } from "../core/pause.ts";
import { latestBlock, type Connection } from "./connection.ts";
import { callNode, NodeError } from "./failure.ts";

/** What a call does, and how the chain shows it. */
export interface Intent {
  /** With none, it deploys a contract. */
  to?: Address;
  data: Hex;
  value?: bigint;
  /** Names its event, and the errors that it may revert with. */
  abi?: Abi;
  /**
   * What `to` emits just when the call takes effect. A smart account's call is wrapped in a transaction that succeeds
   * even if the call does not, so only this tells.
   */
  event?: { eventName: string; args?: Record<string, unknown> };
}

/** A call that has been handed to a node or a wallet. */
export interface Sent extends Intent {
  from: Address;
  /** Those that it has had, newest last. A wallet's may be none that the chain will ever have. */
  hashes: Hex[];
  nonce?: number;
  /** The newest block from before it was sent. */
  after: number;
}

/** `replaced`: another transaction took its nonce. */
export type Outcome = { status: "done" | "failed"; receipt: TransactionReceipt } | { status: "replaced" };

/** In milliseconds: for a block, for a node that fails, and for a smart account to send what it has queued. */
const PATIENCE = { block: 600_000, node: 60_000, queue: 60_000 };
const BLOCKS_PER_LOOK = 32;

/**
 * Waits for the outcome of a call. The logs of its receipt start with its event.
 *
 * @param whileWaiting Runs after each look that found the call still waiting.
 */
export async function follow(
  connection: Connection,
  sent: Sent,
  { signal, whileWaiting }: { signal?: AbortSignal; whileWaiting?: () => Promise<void> },
): Promise<Outcome> {
  const search = new Search(connection, sent);
  const start = Date.now();
  let lastAnswer = start;
  for (let wait = 50; Date.now() - start < PATIENCE.block; wait = Math.min(2 * wait, 2000)) {
    try {
      const outcome = await search.look();
      if (outcome) return outcome;
      if (Date.now() - start > PATIENCE.queue && (await search.isQueued())) throw queued(sent);
      await whileWaiting?.();
      lastAnswer = Date.now();
    } catch (error) {
      if (!(error instanceof NodeError)) throw error;
      if (Date.now() - lastAnswer > PATIENCE.node) throw unconfirmed(sent, error);
    }
    await sleep(wait, signal);
  }
  throw unconfirmed(sent);
}

/** The error for a transaction whose outcome is open. It has the hash, which would otherwise be lost. */
export function unconfirmed({ hashes }: Sent, cause?: ChainError): ChainError {
  const subject = `The transaction ${hashes.at(-1)}`;
  if (!cause) return new ChainError("transaction-pending", `${subject} is in no block yet. It may still get in.`);
  return new ChainError(
    "transaction-pending",
    `${subject} may have got into a block, or still get in. ${cause.message}`,
  );
}

function queued({ hashes }: Sent): ChainError {
  return new ChainError(
    "transaction-queued",
    `The wallet has queued the transaction as ${hashes[0]} and not sent it yet, as a Safe does until enough owners ` +
      "have signed. Nothing has changed so far. Finish it in the wallet, and do not send it a second time.",
  );
}

/** Looks by hash and, once that cannot be the whole story, through the blocks. Logs may come back incomplete. */
class Search {
  private readonly searched = new Set<number>();
  /** Transactions of other senders that carry the call. Anyone could have copied it into one. */
  private readonly carriers: Hex[] = [];
  private looksInVain = 0;

  constructor(
    private readonly connection: Connection,
    private readonly sent: Sent,
  ) {}

  async look(): Promise<Outcome | undefined> {
    const { client } = this.connection;
    const { sent } = this;
    for (const hash of [...sent.hashes.toReversed(), ...this.carriers]) {
      const found = await callNode(client.request({ method: "eth_getTransactionReceipt", params: [hash] }));
      const outcome = found && this.judge(formatTransactionReceipt(found), sent.hashes.includes(hash));
      if (outcome) return outcome;
    }
    if (sent.nonce === undefined) {
      const known = await callNode(client.request({ method: "eth_getTransactionByHash", params: [sent.hashes[0]] }));
      if (known && isAddressEqual(known.from, sent.from)) sent.nonce = Number(known.nonce);
    }
    const head = (await latestBlock(this.connection)).number;
    if (sent.nonce === undefined) return this.searchBlocks(head);
    const used = await callNode(getTransactionCount(client, { address: sent.from, blockNumber: BigInt(head) }));
    return used > sent.nonce ? this.searchBlocks(head) : undefined;
  }

  /** Whether a contract's wallet gave a hash that the node has never heard of. */
  async isQueued(): Promise<boolean> {
    const { client } = this.connection;
    const { from, nonce, hashes } = this.sent;
    if (nonce !== undefined || hashes.length > 1) return false;
    if (await callNode(client.request({ method: "eth_getTransactionByHash", params: [hashes[0]] }))) return false;
    const code = await callNode(getCode(client, { address: from }));
    // Under EIP-7702 an ordinary account has code too.
    return code !== undefined && !code.startsWith("0xef0100");
  }

  private async searchBlocks(head: number): Promise<Outcome | undefined> {
    const { sent, searched } = this;
    for (let number = head, left = BLOCKS_PER_LOOK; number > sent.after; number--) {
      if (searched.has(number)) continue;
      const params: [Hex, true] = [numberToHex(number), true];
      const block =
        left-- > 0 && (await callNode(this.connection.client.request({ method: "eth_getBlockByNumber", params })));
      if (!block) return undefined;
      const transactions = block.transactions as RpcTransaction[];
      const own = transactions.find((found) => this.hasOwnNonce(found));
      if (own && !this.isSameCall(own)) return { status: "replaced" };
      if (own) return void (sent.hashes.includes(own.hash) || sent.hashes.push(own.hash));
      this.carriers.push(...transactions.filter((found) => this.carriesCall(found)).map(({ hash }) => hash));
      searched.add(number);
    }
    // The nonce was used before the call was sent, unless the node counts a transaction before it shows its block.
    return sent.nonce !== undefined && ++this.looksInVain > 5 ? { status: "replaced" } : undefined;
  }

  /** If the node never saw the first hash, the nonce is unknown. A wallet cancels by paying nothing to itself. */
  private hasOwnNonce(found: RpcTransaction): boolean {
    const { from, nonce } = this.sent;
    if (!isAddressEqual(found.from, from)) return false;
    if (nonce !== undefined) return Number(found.nonce) === nonce;
    return this.isSameCall(found) || (isSame(found.to, from) && found.input === "0x");
  }

  /** An account under EIP-7702 may wrap the call, and send that to itself. */
  private isSameCall(found: RpcTransaction): boolean {
    const { to, data, value = 0n } = this.sent;
    return (isSame(found.to, to) && found.input === data && BigInt(found.value) === value) || this.carriesCall(found);
  }

  private carriesCall({ input, to: callee }: RpcTransaction): boolean {
    const { from, to, data, event } = this.sent;
    const has = (bytes: Hex): boolean => input.includes(bytes.slice(2).toLowerCase());
    return event !== undefined && to !== undefined && has(to) && has(data) && (isSame(callee, from) || has(from));
  }

  /** @param isOwn The receipt is known to be the call's, and not that of a copy. */
  private judge(receipt: TransactionReceipt, isOwn: boolean): Outcome | undefined {
    const { from, to, abi = [], event } = this.sent;
    const { logs, status } = receipt;
    if (isOwn && isSame(receipt.from, from) && isSame(receipt.to, to)) {
      return { status: status === "success" ? "done" : "failed", receipt };
    }
    const ofCallee = logs.filter(({ address }) => isSame(address, to));
    const [effect] = event ? parseEventLogs({ abi, logs: ofCallee, ...event }) : [];
    if (effect) {
      return {
        status: "done",
        receipt: { ...receipt, logs: ofCallee.filter((log) => log.logIndex >= effect.logIndex) },
      };
    }
    const topic = pad(from.toLowerCase() as Hex);
    const accountRan = isSame(receipt.to, from) || logs.some((log) => log.topics.some((other) => other === topic));
    return isOwn || (status === "success" && accountRan) ? { status: "failed", receipt } : undefined;
  }
}

function isSame(a: Address | null | undefined, b: Address | undefined): boolean {
  return a?.toLowerCase() === b?.toLowerCase();
}

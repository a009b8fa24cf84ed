import type { Address, TransactionReceipt } from "viem";
import { ChainError, hasErrorCode } from "../core/errors.ts";
import type { Block, Connection } from "./connection.ts";
import { LOCAL_CHAIN_ID } from "./local-chain.ts";
import { estimate, gasToForward, MAX_TRANSACTION_GAS, send, simulate, type Transaction } from "./transaction.ts";
import type { TransactionOptions, Wallet } from "./wallet.ts";

export interface BatchLimits {
  /** The most gas for one transaction. The default is what the chain allows. */
  maxGas?: number;
  /** The most calldata for one transaction, in bytes. The default fits the pools of geth and Arbitrum. */
  maxBytes?: number;
}

/** One kind of work that goes to the chain in batches: a first guess at its size, and how to make its transaction. */
export interface Workload<Item> {
  baseGas: number;
  /** Gas to allow beyond the estimate, for what other transactions may change first. Only what is used is paid for. */
  spareGas?: number;
  /** A lower cap on the items' bytes than the chain's. */
  maxBytes?: number;
  sizeOf(item: Item, previous: Item | undefined): { gas: number; bytes: number };
  build(items: Item[]): Promise<Transaction>;
}

export interface Forecast {
  transactions: number;
  gas: number;
  bytes: number;
  /** The most gas that one transaction offers beyond what it uses. The account has to be able to pay for that too. */
  spareGas: number;
}

/** A byte as calldata and as code. */
export const GAS_PER_STORED_BYTE = 219;

const DEFAULT_MAX_BYTES = 90_000;
/** The calldata of a batch besides its items. */
const BASE_BYTES = 200;
/** The share that a batch's gas limit has on top of its estimate. */
const MARGIN = 0.05;

/** Leaves room for the margin on an estimate, and for the model's error. */
const FILL = 0.9;

/**
 * Sends a workload in the largest batches that fit. It sizes them with the workload's model, which each estimate from
 * the node corrects: chains price state and calldata differently, and change their prices.
 */
export class Batcher<Item> {
  private readonly maxGas: number;
  private readonly maxBytes: number;
  private readonly spareGas: number;
  private correction?: number;
  private maxCount = Infinity;

  constructor(
    private readonly sender: { connection: Connection; address: Address; block: Block },
    private readonly workload: Workload<Item>,
    { maxGas = MAX_TRANSACTION_GAS, maxBytes = DEFAULT_MAX_BYTES }: BatchLimits = {},
  ) {
    const limit = Math.min(maxGas, sender.block.gasLimit);
    this.maxGas = sender.connection.payer ? gasToForward(limit) : limit;
    this.maxBytes = Math.min(maxBytes, workload.maxBytes ?? Infinity);
    this.spareGas = Math.min(workload.spareGas ?? 0, this.maxGas / 4);
  }

  /** Sends as many of the first items as fit one transaction. */
  async sendNext(
    wallet: Wallet,
    items: () => Iterable<Item>,
    options: TransactionOptions & { onSigning?: () => void } = {},
  ): Promise<{ sent: Item[]; receipt: TransactionReceipt }> {
    for (;;) {
      const { batch, transaction } = await this.prepare(items);
      options.onSigning?.();
      try {
        return { sent: batch, receipt: await send(this.sender.connection, wallet, transaction, options) };
      } catch (error) {
        if (batch.length === 1 || !hasErrorCode(error, "too-large")) throw error;
        this.maxCount = Math.ceil(batch.length / 2);
      }
    }
  }

  /** What sending all items would take, going by the node's estimate of the first batch. It sends nothing. */
  async forecast(items: Item[]): Promise<Forecast> {
    if (items.length === 0) return this.guess(items);
    // An account that cannot pay yet gets no estimate, and needs the model's figure all the more.
    const first = await this.prepare(() => items).catch((error: unknown) => {
      if (!hasErrorCode(error, "insufficient-funds")) throw error;
    });
    return this.guess(items, first?.batch);
  }

  /**
   * The same by the model alone, without asking the node.
   *
   * @param first The first batch, which is cut before any estimate has corrected the model.
   */
  guess(items: Item[], first?: Item[]): Forecast {
    const forecast = { transactions: 0, gas: 0, bytes: 0, spareGas: 0 };
    for (let left = items; left.length > 0; forecast.transactions++) {
      const batch = (left === items && first) || this.take(left);
      forecast.gas += this.gasOf(batch);
      forecast.bytes += batch.reduce(
        (sum, item, i) => sum + this.workload.sizeOf(item, batch[i - 1]).bytes,
        BASE_BYTES,
      );
      forecast.spareGas = Math.max(forecast.spareGas, this.spareGas + MARGIN * this.gasOf(batch));
      left = left.slice(batch.length);
    }
    return forecast;
  }

  private async prepare(items: () => Iterable<Item>): Promise<{ batch: Item[]; transaction: Transaction }> {
    for (;;) {
      const batch = this.take(items());
      const transaction = await this.workload.build(batch);
      try {
        const gas = Math.min((await this.measure(batch, transaction)) + this.spareGas, this.maxGas);
        return { batch, transaction: { ...transaction, gas: BigInt(Math.ceil(gas)) } };
      } catch (error) {
        // A call that runs out of gas inside another reverts with no reason, which is a plain node-error.
        if (batch.length === 1 || !hasErrorCode(error, "too-large", "node-error")) throw error;
        this.maxCount = Math.ceil(batch.length / 2);
      }
    }
  }

  /** The items, from the start, that fit one transaction by the model. It is always at least the first. */
  private take(items: Iterable<Item>): Item[] {
    const taken: Item[] = [];
    let [gas, bytes] = [this.gasOf([]) + this.spareGas, BASE_BYTES];
    for (const item of items) {
      const size = this.workload.sizeOf(item, taken.at(-1));
      gas += (this.correction ?? 1) * size.gas;
      bytes += size.bytes;
      const isFull = gas > FILL * this.maxGas || bytes > this.maxBytes || taken.length >= this.maxCount;
      if (isFull && taken.length > 0) break;
      taken.push(item);
    }
    return taken;
  }

  private gasOf(items: Item[]): number {
    const { baseGas, sizeOf } = this.workload;
    return (this.correction ?? 1) * items.reduce((sum, item, i) => sum + sizeOf(item, items[i - 1]).gas, baseGas);
  }

  /** The gas that a batch needs now, with a margin. */
  private async measure(batch: Item[], transaction: Transaction): Promise<number> {
    const { connection, address } = this.sender;
    const limitFor = (gas: number): number => Math.min(Math.ceil(gas * (1 + MARGIN)), this.maxGas);
    // Hardhat runs a batch some 20 times to estimate it. Once the model is corrected, one run confirms its figure.
    if (connection.chainId === LOCAL_CHAIN_ID && this.correction !== undefined) {
      const limit = limitFor(this.gasOf(batch));
      const holds = simulate(connection, address, { ...transaction, gas: BigInt(limit) }).then(() => true);
      if (await holds.catch(() => false)) return limit;
    }
    const gas = Number(await estimate(connection, address, { ...transaction, gas: BigInt(this.maxGas) }));
    this.correction = ((this.correction ?? 1) * gas) / this.gasOf(batch);
    if (gas <= this.maxGas) return limitFor(gas);
    throw new ChainError("too-large", `A batch of ${batch.length} needs ${gas} gas, and the limit is ${this.maxGas}.`);
  }
}

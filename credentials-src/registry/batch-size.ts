import type { Block } from "../chain/connection.ts";
import { MAX_TRANSACTION_GAS } from "../chain/transaction.ts";

export interface BatchLimits {
  /** The most gas for one transaction. The default is what the chain allows. */
  maxGas?: number;
  /** The most calldata for one transaction, in bytes. The default fits the pools of geth and Arbitrum. */
  maxBytes?: number;
}

const DEFAULT_MAX_BYTES = 90_000;

/** Leaves room for the margin on an estimate, and for the model's error. */
const FILL = 0.9;

/**
 * Sizes batches with a model of their gas, which each estimate from the node corrects. Chains price state and
 * calldata differently, and change their prices, so the model gives only the first guess.
 */
export class BatchSizer {
  readonly maxGas: number;
  isCorrected = false;
  private readonly maxBytes: number;
  private correction = 1;
  private maxCount = Infinity;

  constructor(block: Block, { maxGas = MAX_TRANSACTION_GAS, maxBytes = DEFAULT_MAX_BYTES }: BatchLimits) {
    this.maxGas = Math.min(maxGas, block.gasLimit);
    this.maxBytes = maxBytes;
  }

  /** The items, from the start, that fit one transaction. It is always at least the first. */
  take<Item extends { length: number }>(items: Iterable<Item>): Item[] {
    const taken: Item[] = [];
    let [gas, bytes] = [this.gasOf([]), 200];
    for (const item of items) {
      gas += this.correction * entryGas(item.length);
      bytes += 192 + item.length;
      const isFull = gas > FILL * this.maxGas || bytes > this.maxBytes || taken.length >= this.maxCount;
      if (isFull && taken.length > 0) break;
      taken.push(item);
    }
    return taken;
  }

  gasOf(items: { length: number }[]): number {
    return this.correction * items.reduce((sum, { length }) => sum + entryGas(length), 350_000);
  }

  learn(items: { length: number }[], estimate: number): void {
    this.correction *= estimate / this.gasOf(items);
    this.isCorrected = true;
  }

  /** The node refused a batch as too large. */
  shrinkBelow(count: number): void {
    this.maxCount = Math.ceil(count / 2);
  }
}

/** One hash, and the record, leaf and tag as calldata and as code. */
function entryGas(recordLength: number): number {
  return 23_000 + 219 * (recordLength + 42);
}

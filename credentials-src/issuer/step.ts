import type { Hex, TransactionReceipt } from "viem";
import { getGasPrice } from "viem/actions";
import { Batcher, type BatchLimits, type Forecast, type Workload } from "../chain/batcher.ts";
import { callNode } from "../chain/failure.ts";
import type { Wallet } from "../chain/wallet.ts";
import type { Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import type { Registry, RegistryState } from "../registry/registry.ts";

/** A list of items and the workload that sends them, with the items' type out of sight. */
export interface Step {
  count: number;
  forecast(): Promise<Forecast>;
  /** Sends batch after batch, and yields the receipt of each with its number of items. */
  send(
    wallet: Wallet,
    onPhase: (phase: "sign" | "confirm", transaction?: Hex) => void,
  ): AsyncGenerator<[TransactionReceipt, number]>;
}

type StepOf = <Item>(
  workload: Workload<Item>,
  items: Item[],
  onSent?: (sent: Item[], receipt: TransactionReceipt) => void,
) => Step;

/** Makes the steps of one sender, with the gas limit of the state's block. */
export function stepsAt(
  { connection }: Registry,
  { address }: Identity,
  { block }: RegistryState,
  options: BatchLimits & JobOptions,
): StepOf {
  return (workload, items, onSent) => {
    const batcher = new Batcher({ connection, address, block }, workload, options);
    return {
      count: items.length,
      forecast: () => batcher.forecast(items),
      async *send(wallet, onPhase) {
        const sending = {
          signal: options.signal,
          onSigning: () => onPhase("sign"),
          onSent: (hash: Hex) => onPhase("confirm", hash),
        };
        for (let left = items; left.length > 0;) {
          const { sent, receipt } = await batcher.sendNext(wallet, () => left, sending);
          onSent?.(sent, receipt);
          left = left.slice(sent.length);
          yield [receipt, sent.length];
        }
      },
    };
  };
}

/** What steps would take. `cost` is in wei: their gas at today's price, and `value`. */
export async function costOf(
  { connection }: Registry,
  steps: Pick<Step, "forecast">[],
  value: bigint,
): Promise<{ transactions: number; gas: bigint; cost: bigint }> {
  let [transactions, gas] = [0, 0n];
  for (const step of steps) {
    const forecast = await step.forecast();
    transactions += forecast.transactions;
    gas += BigInt(Math.round(forecast.gas));
  }
  return { transactions, gas, cost: value + gas * (await callNode(getGasPrice(connection.client))) };
}

/** Sends steps in their order. Each hash goes into `transactions` at once, so that a failure loses none. */
export async function sendSteps(
  wallet: Wallet,
  steps: Step[],
  transactions: string[],
  { onProgress }: JobOptions,
): Promise<void> {
  const total = steps.reduce((sum, { count }) => sum + count, 0);
  let done = 0;
  const report = (step: "sign" | "confirm", transaction?: Hex): void =>
    onProgress?.({ step, done, total, transaction });
  for (const step of steps) {
    if (step.count > 0) onProgress?.({ step: "encrypt", done, total });
    for await (const [receipt, count] of step.send(wallet, report)) {
      transactions.push(receipt.transactionHash);
      done += count;
    }
  }
}

import type { Hex, TransactionReceipt } from "viem";
import { getGasPrice } from "viem/actions";
import { Batcher, type BatchLimits, type Forecast, type Workload } from "../chain/batcher.ts";
import { callNode } from "../chain/failure.ts";
import { FundsError, requireFunds } from "../chain/funds.ts";
import { l1FeeOf, type Usage } from "../chain/l1-fee.ts";
import type { Wallet } from "../chain/wallet.ts";
import type { Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import type { Registry, RegistryState } from "../registry/registry.ts";
import { payerFor } from "../registry/staff-call.ts";

/** No chain is known to price this work at so many times the model's gas. */
const PLENTY = 10n;

/** A list of items and the workload that sends them, with the items' type out of sight. */
export interface Step {
  count: number;
  forecast(): Promise<Forecast>;
  guess(): Forecast;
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
      guess: () => batcher.guess(items),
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

/** What steps would take. `cost` is in wei: their fees at today's price, and `value`. */
export async function costOf(
  { connection }: Registry,
  steps: Step[],
  value: bigint,
): Promise<{ transactions: number; gas: bigint; cost: bigint }> {
  const { transactions, gas, bytes } = sumOf(await forecastEach(steps));
  const l1Fee = transactions > 0 ? await l1FeeOf(connection, { gas, bytes }) : 0n;
  return { transactions, gas, cost: value + l1Fee + gas * (await callNode(getGasPrice(connection.client))) };
}

/** Throws unless the account can pay for all of the steps, so that a run does not stop half-way for want of funds. */
export async function requireAffordable(
  registry: Registry,
  author: Identity,
  steps: Step[],
  value: bigint,
): Promise<void> {
  const { connection } = registry;
  const address = value > 0n ? author.address : payerFor(registry, author.address);
  const check = (forecasts: Forecast[], factor: bigint): Promise<void> => {
    const { gas, spareGas, bytes } = sumOf(forecasts);
    return requireFunds(connection, address, { gas: factor * (gas + spareGas), bytes }, value);
  };
  if (steps.every(({ count }) => count === 0)) return;
  // An estimate takes the work of a whole batch, which an account with plenty can be spared.
  await check(
    steps.map((step) => step.guess()),
    PLENTY,
  ).catch(async (error: unknown) => {
    if (!(error instanceof FundsError)) throw error;
    await check(await forecastEach(steps), 1n);
  });
}

async function forecastEach(steps: Step[]): Promise<Forecast[]> {
  const forecasts: Forecast[] = [];
  for (const step of steps) forecasts.push(await step.forecast());
  return forecasts;
}

function sumOf(forecasts: Forecast[]): Usage & { transactions: number; spareGas: bigint } {
  const sum = (name: keyof Forecast): number => Math.round(forecasts.reduce((total, one) => total + one[name], 0));
  const spareGas = BigInt(Math.round(Math.max(0, ...forecasts.map((one) => one.spareGas))));
  return { transactions: sum("transactions"), gas: BigInt(sum("gas")), bytes: sum("bytes"), spareGas };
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

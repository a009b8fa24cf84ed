import type { Hex } from "viem";
import { Batcher } from "../chain/batcher.ts";
import { timeAt } from "../chain/connection.ts";
import { waitForPending } from "../chain/pending.ts";
import type { Wallet } from "../chain/wallet.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import type { Progress } from "../core/progress.ts";
import { Contention } from "./contention.ts";
import { EntryBatches, firstIndexIn } from "./entry-batches.ts";
import { IssueRun, type IssueOptions, type Item } from "./issue-run.ts";
import { costOf } from "./step.ts";
import type { Registry } from "../registry/registry.ts";
import type { Row } from "../registry/row.ts";

interface Caveats {
  /** Rows that the registry already has, that repeat an earlier row, or that are withheld. */
  skipped: number;
  /** Those of the skipped whose holder has no use of them: they were revoked, or issued to an earlier card. */
  withheld: number;
  /** Rows among the others whose expiry has already passed. */
  expired: number;
  /** Entries that this issuer cannot read, such as an earlier owner's. Rows could not be compared with them. */
  unreadable: number;
  /** What the issuer should read before anything is sent. Each names its rows. */
  warnings: string[];
}

export interface IssuePlan extends Caveats {
  missing: number;
  transactions: number;
  /** Estimated from the first batch. `cost` is in wei, at the present gas price. */
  gas: bigint;
  cost: bigint;
}

export interface IssueResult extends Caveats {
  issued: number;
  transactions: Hex[];
}

/** Checks rows as `issue` does and says what issuing them would take. It sends nothing. */
export async function planIssue(
  registry: Registry,
  identity: Identity,
  rows: readonly Row[],
  options: IssueOptions = {},
): Promise<IssuePlan> {
  const run = await IssueRun.start(registry, identity, rows, options);
  const plan = { missing: run.missing.size, skipped: rows.length - run.missing.size, ...caveatsOf(run, rows, options) };
  const batcher = await batcherOf(registry, identity, run, options);
  return { ...plan, ...(await costOf(registry, [{ forecast: () => batcher.forecast([...run.drafts()]) }], 0n)) };
}

/**
 * Issues the rows that the registry does not have yet, in as few transactions as fit. Every row is checked first,
 * and a `RowsError` lists all that are wrong. It is safe to repeat, after any failure and from any machine.
 *
 * @example
 * await issue(registry, wallet, identity, [{ holder: card, claims: { since: "2020-01-31" } }]);
 */
export async function issue(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  rows: readonly Row[],
  options: IssueOptions = {},
): Promise<IssueResult> {
  requireSameAccount(wallet, identity);
  const { signal } = options;
  // A run that was killed may have left a batch under way.
  await waitForPending(registry.connection, wallet, signal);
  const run = await IssueRun.start(registry, identity, rows, options);
  const caveats = caveatsOf(run, rows, options);
  const total = run.missing.size;
  await options.onChecked?.({ missing: total, warnings: caveats.warnings });
  const report = (step: Progress["step"], more = 0, transaction?: Hex): void =>
    options.onProgress?.({ step, done: Math.max(total - run.missing.size, 0) + more, total, transaction });

  const batcher = await batcherOf(registry, identity, run, options, (sealed) => report("encrypt", sealed));
  const sending = { signal, onSigning: () => report("sign"), onSent: (hash: Hex) => report("confirm", 0, hash) };
  const contention = new Contention();
  const issued = new Set<Item>();
  const transactions: Hex[] = [];
  while (run.missing.size > 0) {
    const sizeBefore = run.state.size;
    try {
      const { sent, receipt } = await batcher.sendNext(wallet, () => run.drafts(), sending);
      transactions.push(receipt.transactionHash);
      run.markIssued(sent, firstIndexIn(registry, receipt));
      for (const item of sent) issued.add(item);
    } catch (error) {
      await contention.backOff(error);
      await waitForPending(registry.connection, wallet, signal);
    }
    await run.refresh({ signal });
    if (run.state.size > sizeBefore) contention.reset();
  }
  report("confirm");
  return { issued: issued.size, skipped: rows.length - issued.size, transactions, ...caveats };
}

async function batcherOf(
  registry: Registry,
  { address }: Identity,
  run: IssueRun,
  options: IssueOptions,
  onSealed?: (count: number) => void,
): Promise<Batcher<Item>> {
  const batches = await EntryBatches.open(registry, { signal: options.signal, onSealed });
  const sender = { connection: registry.connection, address, block: run.state.block };
  return new Batcher(
    sender,
    batches.issuing(() => run.head),
    options,
  );
}

function caveatsOf(run: IssueRun, rows: readonly Row[], { includeRevoked }: IssueOptions): Omit<Caveats, "skipped"> {
  const { state, unreadable } = run;
  const missing = [...run.missing.values()];
  const expired = missing.filter(({ expiry }) => expiry < timeAt(state.block));
  const { warnings, withheld } = run.warnings.sumUp(missing, expired, unreadable);
  const marked = includeRevoked ? 0 : rows.filter(({ status }) => status === "revoked").length;
  return { withheld: withheld + marked, expired: expired.length, unreadable, warnings };
}

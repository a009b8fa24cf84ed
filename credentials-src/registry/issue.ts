import type { Hex } from "viem";
import { getGasPrice } from "viem/actions";
import { timeAt } from "../chain/connection.ts";
import { callNode, hasErrorCode } from "../chain/failure.ts";
import { send, waitForPending } from "../chain/transaction.ts";
import type { Wallet } from "../chain/wallet.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import type { Progress } from "../progress.ts";
import { Contention } from "./contention.ts";
import { IssueRun, type IssueOptions, type Item } from "./issue-run.ts";
import type { Registry } from "./registry.ts";
import type { Row } from "./row.ts";

interface Caveats {
  /** Rows that the registry already has, or that repeat an earlier row. */
  skipped: number;
  /** Rows among the others whose expiry has already passed. */
  expired: number;
  /** Entries that this issuer cannot read, such as an earlier owner's. Rows could not be compared with them. */
  unreadable: number;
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
  const plan = { missing: run.missing.size, skipped: rows.length - run.missing.size, ...caveatsOf(run) };
  if (run.missing.size > 0) await run.nextBatch();

  let [transactions, gas] = [0, 0];
  for (; run.missing.size > 0; transactions++) {
    const items = run.sizer.take(run.missing.values());
    gas += run.sizer.gasOf(items);
    for (const { fingerprint } of items) run.missing.delete(fingerprint);
  }
  const total = BigInt(Math.round(gas));
  return { ...plan, transactions, gas: total, cost: total * (await callNode(getGasPrice(registry.connection.client))) };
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
  await waitForPending(registry.connection, identity.address, signal);
  const run = await IssueRun.start(registry, identity, rows, options);
  const caveats = caveatsOf(run);
  const total = run.missing.size;
  const report = (step: Progress["step"], more = 0): void =>
    options.onProgress?.({ step, done: Math.max(total - run.missing.size, 0) + more, total });

  const contention = new Contention();
  const issued = new Set<Item>();
  const transactions: Hex[] = [];
  while (run.missing.size > 0) {
    const sizeBefore = run.state.size;
    let items: Item[] = [];
    try {
      const batch = await run.nextBatch((sealed) => report("encrypt", sealed));
      items = batch.items;
      report("sign");
      const onSent = (): void => report("confirm");
      transactions.push(
        (await send(registry.connection, wallet, batch.transaction, { signal, onSent })).transactionHash,
      );
      run.markIssued(items);
      for (const item of items) issued.add(item);
    } catch (error) {
      if (hasErrorCode(error, "too-large") && items.length > 1) run.sizer.shrinkBelow(items.length);
      else await contention.backOff(error);
      await waitForPending(registry.connection, identity.address, signal);
    }
    await run.refresh({ signal });
    if (run.state.size > sizeBefore) contention.reset();
  }
  report("confirm");
  return { issued: issued.size, skipped: rows.length - issued.size, transactions, ...caveats };
}

function caveatsOf({ missing, state, unreadable }: IssueRun): Omit<Caveats, "skipped"> {
  const now = timeAt(state.block);
  return { expired: [...missing.values()].filter(({ content }) => content.expiry < now).length, unreadable };
}

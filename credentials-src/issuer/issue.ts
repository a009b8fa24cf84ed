/** Issuing rows that have no key: a list that only adds, with its results counted as rows. */
import type { Hex } from "viem";
import type { BatchLimits } from "../chain/batcher.ts";
import type { Wallet } from "../chain/wallet.ts";
import type { Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import type { Registry } from "../registry/registry.ts";
import type { Row } from "../registry/row.ts";
import type { ExpiryOptions } from "./check-rows.ts";
import { countRows } from "./roster/plan.ts";
import { expiredAmong } from "./roster/review.ts";
import type { Round } from "./roster/round.ts";
import { applyList, planList } from "./roster/run.ts";

export interface IssueOptions extends JobOptions, BatchLimits, ExpiryOptions {
  /** Issues a row again if every credential like it has been revoked. By default a revocation stands. */
  includeRevoked?: boolean;
  /** `issue` awaits it once the rows are checked and before anything is sent. If it throws, nothing is. */
  onChecked?: (check: { missing: number; warnings: string[] }) => void | Promise<void>;
}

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
  let caveats!: ReturnType<typeof caveatsOf>;
  const plan = await planList(registry, identity, { rows, isKeyed: false }, options, (round) => {
    caveats = caveatsOf(round, rows, options);
  });
  const { issued: missing, transactions, gas, cost } = plan;
  return { missing, skipped: rows.length - missing, ...caveats, transactions, gas, cost };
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
  let caveats!: ReturnType<typeof caveatsOf>;
  const list = { rows, isKeyed: false };
  const { issued, transactions } = await applyList(registry, wallet, identity, list, options, async (round) => {
    caveats = caveatsOf(round, rows, options);
    await options.onChecked?.({ missing: countRows(round.decisions, round, 0).issued, warnings: round.warnings });
  });
  options.onProgress?.({ step: "confirm", done: issued, total: issued });
  return { issued, skipped: rows.length - issued, transactions, ...caveats };
}

function caveatsOf(round: Round, rows: readonly Row[], { includeRevoked }: IssueOptions): Omit<Caveats, "skipped"> {
  const { decisions, history, warnings } = round;
  const marked = includeRevoked ? 0 : rows.filter(({ status }) => status === "revoked").length;
  return {
    withheld: countRows(decisions, round, 0).skipped + marked,
    expired: expiredAmong(decisions, history).length,
    unreadable: history.unreadable.length + history.unreadableRevoked,
    warnings,
  };
}

/** The one engine behind rosters and `issue`: it compares a list with the registry, and sends the difference. */
import type { Hex } from "viem";
import { waitForPending } from "../../chain/pending.ts";
import type { Wallet } from "../../chain/wallet.ts";
import { ChainError } from "../../core/errors.ts";
import { requireSameAccount, type Identity } from "../../identity/identity.ts";
import { lacksKey } from "../../registry/keyring.ts";
import type { Registry } from "../../registry/registry.ts";
import { Contention } from "../contention.ts";
import { takeBackGas } from "../invitation-gas.ts";
import { fillKey } from "../new-key.ts";
import { requireAffordable, sendSteps } from "../step.ts";
import { checkList, type GivenList } from "./check-list.ts";
import { countRows, linksOf, planOf, type RosterPlan, type RosterResult } from "./plan.ts";
import { prepareRound, type RosterOptions, type Round, type Tally } from "./round.ts";

/** After a round that went through, only others' changes or a reorganisation leave work for another. */
const MAX_ROUNDS = 5;

/** @param onRound Is shown the round that the plan is made of. */
export async function planList(
  registry: Registry,
  identity: Identity,
  given: GivenList,
  options: RosterOptions,
  onRound?: (round: Round) => void,
): Promise<RosterPlan> {
  const list = await checkList(registry, identity, given, options);
  const round = await prepareRound(registry, identity, list, options, newTally());
  onRound?.(round);
  return planOf(registry, round, options);
}

/** @param onRound Is awaited with the first round, before anything is sent. If it throws, nothing is. */
export async function applyList(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  given: GivenList,
  options: RosterOptions,
  onRound?: (round: Round) => void | Promise<void>,
): Promise<RosterResult> {
  requireSameAccount(wallet, identity);
  const list = await checkList(registry, identity, given, options);
  const [tally, contention] = [newTally(), new Contention()];
  const transactions: Hex[] = [];
  let first: Round | undefined;
  let previous: Round["history"] | undefined;
  for (let completed = 0; completed < MAX_ROUNDS;) {
    // A run that was killed may have left a batch under way.
    await waitForPending(registry.connection, wallet, options.signal);
    const round = await prepareRound(registry, identity, list, options, tally);
    const { history, decisions, obstacle } = round;
    first ??= round;
    if (history.branch !== previous?.branch) tally.issued.clear();
    else if (history.state.size + history.count > previous.state.size + previous.count) contention.reset();
    previous = history;
    // Sending such a row again would double it, and go on doing so.
    const isUnread = decisions.some(
      ({ action, row }) => action === "issue" && (tally.issued.get(row) ?? Infinity) < history.state.size,
    );
    if (isUnread || history.unreadable.length > first.history.unreadable.length) break;
    if (obstacle && (!options.force || decisions.some(({ question }) => question?.answer === null))) throw obstacle;
    if (round === first) await onRound?.(round);
    if (round.steps.every(({ count }) => count === 0)) {
      // What fails here stays with the links, and `reclaimGas` gets it later.
      await takeBackGas(registry, tally.closed, options).catch(() => undefined);
      const done = decisions.map((decision) => tally.decisions.get(decision.row) ?? decision);
      const links = linksOf(registry, round, tally.decisions);
      return { ...countRows(done, first, tally.revoked), warnings: first.warnings, links, transactions };
    }
    await requireAffordable(registry, identity, round.steps, round.funding);
    if (lacksKey(history.state)) {
      transactions.push(...(await fillKey(registry, wallet, identity, options)));
      continue;
    }
    const sentBefore = transactions.length;
    try {
      await sendSteps(wallet, round.steps, transactions, options);
      completed++;
    } catch (error) {
      if (transactions.length > sentBefore) contention.reset();
      await contention.backOff(error);
    }
  }
  throw new ChainError("inconsistent-chain", "A credential that was just issued does not read back from the node.");
}

function newTally(): Tally {
  return { decisions: new Map(), issued: new Map(), revoked: 0, closed: [] };
}

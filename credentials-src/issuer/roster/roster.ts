import type { Wallet } from "../../chain/wallet.ts";
import type { Identity } from "../../identity/identity.ts";
import type { Registry } from "../../registry/registry.ts";
import type { RosterRow } from "../../registry/row.ts";
import { planOf, type RosterPlan, type RosterResult } from "./plan.ts";
import type { RosterOptions } from "./round.ts";
import { applyList, planList } from "./run.ts";

/** Compares a roster with the registry, and says what `applyRoster` would do, ask and cost. It sends nothing. */
export function planRoster(
  registry: Registry,
  identity: Identity,
  rows: readonly RosterRow[],
  options: RosterOptions = {},
): Promise<RosterPlan> {
  return planList(registry, identity, { rows, isKeyed: true }, options);
}

/**
 * Makes the registry follow a roster, so that each row has one credential or one open invitation. A corrected row keeps
 * its holder, and so its pseudonyms. A row that may be another person than its key says stops the run before anything
 * is sent: `planRoster` lists those `questions`. It is safe to repeat, after any failure and from any machine.
 *
 * @param options `onPlan` is told the changes and their cost before anything is sent. If it throws, nothing is.
 * @example
 * const { links } = await applyRoster(registry, wallet, identity, [{ key: "0017", claims: { level: "Gold" } }]);
 * console.log(invitationLink("https://club.example", links[0].code));
 */
export function applyRoster(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  rows: readonly RosterRow[],
  options: RosterOptions & { onPlan?: (plan: RosterPlan) => void | Promise<void> } = {},
): Promise<RosterResult> {
  return applyList(registry, wallet, identity, { rows, isKeyed: true }, options, async (round) => {
    await options.onPlan?.(await planOf(registry, round, options));
  });
}

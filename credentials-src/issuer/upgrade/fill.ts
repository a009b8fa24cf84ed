/** Fills a successor. Like a roster, it compares and sends the difference, so it needs no journal. */
import type { Address, Hex } from "viem";
import type { BatchLimits } from "../../chain/batcher.ts";
import type { Wallet } from "../../chain/wallet.ts";
import { ChainError } from "../../core/errors.ts";
import type { JobOptions } from "../../core/progress.ts";
import { factoryAbi } from "../../generated/abi.ts";
import type { Identity } from "../../identity/identity.ts";
import { invitationsOf } from "../../registry/enrollers.ts";
import { readLogoBytes } from "../../registry/logo.ts";
import type { Registry } from "../../registry/registry.ts";
import { Snapshot } from "../../registry/snapshot.ts";
import { sendStaffCall } from "../../registry/staff-call.ts";
import { untilSent } from "../contention.ts";
import { EntryBatches, firstIndexIn, toDraft, type Draft } from "../entry-batches.ts";
import { isActive, readHistory, type History } from "../history.ts";
import {
  inRandomOrder,
  inviteTerms,
  inviting,
  naming,
  toInvitationDraft,
  unnamedEnrollers,
  withdrawing,
} from "../invitation-batches.ts";
import type { InviteOptions } from "../invitation-batches.ts";
import { takeBackGas } from "../invitation-gas.ts";
import { fillKey } from "../new-key.ts";
import { editProfile } from "../settings.ts";
import { requireAffordable, sendSteps, stepsAt, type Step } from "../step.ts";
import { planMoves, type Moves } from "./plan.ts";

interface Run {
  wallet: Wallet;
  identity: Identity;
  options: JobOptions & BatchLimits & InviteOptions;
  transactions: Hex[];
}

/** Copying, revoking the void copies, closing the old links, and room for what others change meanwhile. */
const MAX_ROUNDS = 12;

/** Until the successor is named, the old registry is what counts. */
export async function fill(old: Registry, registry: Registry, run: Run): Promise<void> {
  const { wallet, identity, options, transactions } = run;
  const logo = await readLogoBytes(old);
  if (logo && !(await readLogoBytes(registry)))
    transactions.push(...(await editProfile(registry, wallet, { logo }, options)).transactions);

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const isDone = await untilSent(registry, wallet, options, async () => {
      const history = await readHistory(old, identity, options);
      const { steps, funding } = await copying(registry, history, run);
      if (steps.some(({ count }) => count > 0)) {
        await requireAffordable(registry, identity, steps, funding);
        await sendSteps(wallet, steps, transactions, options);
        return false;
      }
      // Every open link has its copy by now. One that is redeemed before this is a credential in the next round.
      const open = history.people
        .flatMap(({ grants }) => grants.filter(isActive))
        .flatMap((grant) => ("invitation" in grant && grant.isLive ? grant.invitation : []));
      const closing = stepsAt(old, identity, history.state, { signal: options.signal })(
        withdrawing(old, true),
        open.map(({ number }) => number),
      );
      await sendSteps(wallet, [closing], transactions, options);
      await takeBackGas(old, open, options).catch(() => undefined);
      return open.length === 0;
    });
    if (isDone) return void transactions.push(await name(old.address, registry, run));
  }
  throw new ChainError("inconsistent-chain", "The old registry keeps changing, or the new one does not read back.");
}

async function copying(
  registry: Registry,
  old: History,
  { wallet, identity, options, transactions }: Run,
): Promise<{ steps: Step[]; funding: bigint }> {
  transactions.push(...(await fillKey(registry, wallet, identity, options)));
  const made = await readHistory(registry, identity, options);
  const { head, state, count } = made;
  const moves = planMoves(registry.schema, old, made, await readLeaves(registry, options));
  const batches = await EntryBatches.open(registry, options);
  const step = stepsAt(registry, identity, state, options);
  const entries = moves.issuing.map(({ content, isVoid }): Draft => ({ ...toDraft(registry, content), isVoid }));

  // A void link gets no gas, and so goes in a round of its own, after the others.
  const areVoid = moves.inviting.every(({ isVoid }) => isVoid);
  const drafts = moves.inviting.flatMap(({ content, isVoid }) =>
    isVoid === areVoid ? toInvitationDraft(registry, content, content.rowId) : [],
  );
  const terms = await inviteTerms(registry, { head, block: state.block, count }, drafts, {
    ...options,
    ...(areVoid && { funding: 0n }),
  });
  const takesLinks = invitationsOf(registry) && (count + moves.inviting.length > 0 || state.staff.length > 1);
  const steps = [
    ...ending(registry, moves, batches, step, state.size),
    step(
      batches.issuing(head),
      entries,
      (sent, receipt) => (head.size = firstIndexIn(registry, receipt) + sent.length),
    ),
    step(
      naming(registry, batches.enrollers),
      takesLinks ? unnamedEnrollers(registry, batches.enrollers, state, identity) : [],
    ),
    step(inviting(registry, terms, options.signal), inRandomOrder(drafts), (sent) => (terms.number += sent.length)),
  ];
  return { steps, funding: terms.funding * BigInt(drafts.length) };
}

function ending(
  registry: Registry,
  { ending }: Moves,
  batches: EntryBatches,
  step: ReturnType<typeof stepsAt>,
  size: number,
): Step[] {
  return (["barred", "retired"] as const).flatMap((standing) => {
    const grants = ending.flatMap((move) => (move.standing === standing ? move.grant : []));
    const indices = grants.flatMap((grant) => ("index" in grant ? grant.index : [])).sort((a, b) => a - b);
    const numbers = grants.flatMap((grant) => ("invitation" in grant ? grant.invitation.number : []));
    const isRetired = standing === "retired";
    return [step(withdrawing(registry, isRetired), numbers), step(batches.revoking(size, isRetired), indices)];
  });
}

function readLeaves(registry: Registry, options: JobOptions): Promise<bigint[]> {
  return Snapshot.read(registry, options, async (snapshot) => {
    const leaves: bigint[] = [];
    while (leaves.length < snapshot.state.size) leaves.push(await snapshot.leaf(leaves.length));
    return leaves;
  });
}

function name(old: Address, registry: Registry, { wallet, options }: Run): Promise<Hex> {
  const event = { eventName: "Succeeded", args: { registry: old } };
  const call = {
    address: registry.factory,
    abi: factoryAbi,
    functionName: "nameSuccessor",
    args: [old, registry.address],
    event,
  };
  return sendStaffCall(registry, wallet, call, options);
}

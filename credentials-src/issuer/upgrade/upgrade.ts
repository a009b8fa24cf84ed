/** Moving a registry's people to a new one. */
import type { Hex } from "viem";
import type { BatchLimits } from "../../chain/batcher.ts";
import { currentDeployment } from "../../chain/connection.ts";
import type { Deployment } from "../../chain/deployment.ts";
import type { Wallet } from "../../chain/wallet.ts";
import { InputError, ZkcredError } from "../../core/errors.ts";
import type { JobOptions } from "../../core/progress.ts";
import { requireSameAccount, type Identity } from "../../identity/identity.ts";
import { abilitiesOf } from "../../registry/abilities.ts";
import { hasEmailSchema } from "../../registry/email-schema.ts";
import { invitationsOf } from "../../registry/enrollers.ts";
import { create, outdatedDeployment, type CreateOptions } from "../../registry/factory.ts";
import { openRegistry, readState, type Registry } from "../../registry/registry.ts";
import { requireRole } from "../../registry/staff-call.ts";
import { readSuccession } from "../../registry/successor.ts";
import { waitForPending } from "../../chain/pending.ts";
import { parseSchema } from "../../schema/schema.ts";
import { isActive, readHistory, type History } from "../history.ts";
import type { InviteOptions } from "../invitation-batches.ts";
import { listInvitations, type Invitation } from "../invitation-list.ts";
import { MAX_KEYS } from "../new-key.ts";
import { fill } from "./fill.ts";
import { findUnmoved, type Unmoved } from "./plan.ts";

export interface UpgradeOptions extends JobOptions, BatchLimits, InviteOptions, Pick<CreateOptions, "records"> {}

export interface UpgradeResult {
  /** The successor. A registry that needs no upgrade is its own. */
  registry: Registry;
  /** How many credentials it has that are not revoked. Their holders need do nothing. */
  moved: number;
  unmoved: Unmoved[];
  /** Its open invitations. The old links have stopped working, so these have to be sent. */
  links: Invitation[];
  /** What the admin still has to do or to tell others, a sentence each. */
  notes: string[];
  transactions: Hex[];
}

/**
 * Moves a registry to the connection's newest deployment, with its staff, schema and profile. Holders keep their
 * pseudonyms, and whoever was revoked stays so. It is safe to repeat, after any failure and from any machine.
 *
 * @param options `records` stays as it is by default.
 * @example
 * const { registry: successor, links, notes } = await upgradeRegistry(registry, wallet, identity);
 */
export async function upgradeRegistry(
  old: Registry,
  wallet: Wallet,
  identity: Identity,
  options: UpgradeOptions = {},
): Promise<UpgradeResult> {
  requireSameAccount(wallet, identity);
  const target = await currentDeployment(old.connection);
  // A run that was killed may have left the successor's creation under way.
  await waitForPending(old.connection, old.connection.payer ?? wallet, options.signal);
  const history = await readHistory(old, identity, options);
  requireRole(history.state, identity.address, "admin");
  requireBetter(old, target);
  const transactions: Hex[] = [];
  const found = await findBegun(old, history, target, options);
  const { records = old.records } = options;
  if (
    !found &&
    old.factory === target.contracts.factory &&
    records === old.records &&
    history.state.keys.length < MAX_KEYS
  ) {
    return { registry: old, moved: 0, unmoved: [], links: [], notes: ["The registry needs no upgrade."], transactions };
  }

  if (!target.contracts.invitations && history.own.length > 0) {
    throw new InputError(
      "keys-mismatch",
      "This registry has invitations, and the new keys lack the circuit for redeeming.",
    );
  }
  const inheritance = { predecessor: old.address, staff: history.state.staff, idKeys: history.ids.idKeys };
  const creating = {
    signal: options.signal,
    records,
    profile: old.profile,
    onSent: (hash: Hex) => void transactions.push(hash),
  };
  const registry =
    found?.registry ?? (await create(old.connection, wallet, identity, old.schema, creating, inheritance));
  if (!found?.isComplete) {
    await fill(old, registry, { wallet, identity, options, transactions }).catch((error: unknown) => {
      if (error instanceof ZkcredError)
        error.message += " The upgrade is not finished. Run it again to go on from here.";
      throw error;
    });
  }
  const [before, after] = [await readHistory(old, identity, options), await readHistory(registry, identity, options)];
  const invitations = invitationsOf(registry) ? await listInvitations(registry, identity, options) : [];
  return {
    registry,
    moved: after.people.flatMap(({ grants }) => grants).filter((grant) => "index" in grant && isActive(grant)).length,
    unmoved: findUnmoved(before),
    links: invitations.filter(({ code }) => code),
    notes: notesOn(old, registry, target),
    transactions,
  };
}

function requireBetter(old: Registry, target: Deployment): void {
  if (!abilitiesOf(target.version).settings) throw outdatedDeployment(target.version);
  if (!target.development || deploymentOf(old)?.development) return;
  const remedy = "Give the record of the deployment to move to before the others.";
  throw new InputError("development-keys", `This would move a registry from real keys to development keys. ${remedy}`);
}

/** The successor that an earlier run made. An unfinished one counts only if the staff and the schema are still the same. */
async function findBegun(
  old: Registry,
  { state }: History,
  { contracts }: Deployment,
  { records }: UpgradeOptions,
): Promise<{ registry: Registry; isComplete: boolean } | undefined> {
  const found = await readSuccession(old, contracts.factory, BigInt(state.block.number));
  if (!found) return undefined;
  const registry = await openRegistry(old.connection, found.successor);
  const isOther = (records ?? registry.records) !== registry.records;
  if (found.isComplete && isOther) {
    throw new InputError(
      "bad-value",
      `It has moved to ${registry.address} already. Upgrade that one to move its records.`,
    );
  }
  const staffText = ({ staff }: History["state"]): string =>
    String(staff.map(({ address, role }) => address + role).sort());
  const isOutdated =
    isOther ||
    staffText(await readState(registry)) !== staffText(state) ||
    JSON.stringify(parseSchema(old.schema)) !== JSON.stringify(registry.schema);
  return found.isComplete || !isOutdated ? { registry, isComplete: found.isComplete } : undefined;
}

function notesOn(old: Registry, { address, factory, records }: Registry, target: Deployment): string[] {
  const isNewDeployment = old.factory !== factory;
  const notes = [
    `Verifiers have to name ${address} in place of ${old.address}, in requests, doors and websites. Pseudonyms stay the same.`,
    "A gate or a poll keeps its registry for good, so deploy a new one.",
    "The old registry goes on answering, and does not learn of changes in the new. Until verifiers have moved, revoke in both.",
    isNewDeployment && "The site and every verifier need the new deployment's record, before the older ones.",
    deploymentOf(old)?.release !== target.release && `They also need the keys "${target.release}".`,
    old.can.staff && "A domain that vouches for the old registry has to be linked to the new one.",
    hasEmailSchema(old) &&
      "Set up e-mail in the new registry. Those who enrolled by e-mail do so again, and keep their pseudonyms.",
    old.records === "chain" &&
      records === "host" &&
      "The old registry's records stay on the chain, where nothing can be erased.",
    old.records === "host" && "The host still has the old registry's records. Erase a person in both.",
  ];
  return notes.filter((note) => note !== false);
}

function deploymentOf({ connection, factory }: Registry): Deployment | undefined {
  return connection.deployments.find(({ contracts }) => contracts.factory === factory);
}

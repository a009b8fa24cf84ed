/** Adding and removing a registry's admins and clerks. */
import { zeroHash, type Address, type Hex } from "viem";
import type { TransactionOptions, Wallet } from "../chain/wallet.ts";
import { InputError, UnsatisfiedError } from "../core/errors.ts";
import { looksLikeCard, parseCard } from "../identity/card.ts";
import { resolveHolder } from "../identity/directory.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import { invitationsOf, readEnrollers } from "../registry/enrollers.ts";
import { toMember } from "../registry/factory.ts";
import { currentKey, leadingKeys, openKeyring } from "../registry/keyring.ts";
import { readState, ROLES, type Registry, type RegistryState, type Role } from "../registry/registry.ts";
import { requireAbility, requireRole, sendStaffCall } from "../registry/staff-call.ts";
import { readInvitations } from "../invitation/stored.ts";
import { parseAddress } from "../schema/value.ts";
import { untilSent } from "./contention.ts";
import { naming, unnamedEnrollers } from "./invitation-batches.ts";
import { reclaimGas } from "./invitation-gas.ts";
import { makeKey, requireSpareKey, sendKey } from "./new-key.ts";
import { sendSteps, stepsAt } from "./step.ts";

export interface StaffResult {
  transactions: Hex[];
  /** The numbers of the invitations whose links have stopped working. A run of the roster, or renewing, makes new ones. */
  endedLinks: number[];
  /** Contracts of unknown code that could add entries, and no longer can. The admin who was removed may have run them. */
  droppedEnrollers: Address[];
}

const MAX_STAFF = 16;

/**
 * Adds someone to a registry's staff, or changes their role. From then on they can read every record and use every open
 * link. It is safe to repeat.
 *
 * @param card Their card, or an address that has published one.
 * @example
 * await addStaff(registry, wallet, identity, treasurersCard, "clerk");
 */
export async function addStaff(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  card: string,
  role: Role,
  options: TransactionOptions = {},
): Promise<{ transactions: Hex[] }> {
  if (!role || !ROLES.includes(role)) throw new InputError("bad-value", `A role is "admin" or "clerk".`);
  const { address, encryptionKey } = await resolveHolder(registry.connection, card);
  const transactions: Hex[] = [];
  await asStaff(registry, wallet, identity, options, async (state) => {
    requireRole(state, identity.address, "admin");
    const keyring = openKeyring(state, identity);
    currentKey(state, keyring);
    const seat = state.staff.find((member) => member.address === address);
    if (seat && seat.encryptionKey !== encryptionKey && address !== identity.address) {
      const remedy = "Remove them first, and then add the new card.";
      throw new UnsatisfiedError(
        "wrong-identity",
        `${address} is on the staff with other keys than this card's. ${remedy}`,
      );
    }
    if (seat?.role === role) return;
    if (seat?.role === "admin") requireAnotherAdmin(state, address);
    if (!seat && state.staff.length === MAX_STAFF) {
      throw new UnsatisfiedError("staff-full", `A registry can have ${MAX_STAFF} staff. Remove someone first.`);
    }

    // A clerk could not name it with their first invitation.
    const enrollers = await readEnrollers(registry, state.block);
    const unnamed = invitationsOf(registry) ? unnamedEnrollers(registry, enrollers, state, identity) : [];
    await sendSteps(
      wallet,
      [stepsAt(registry, identity, state, options)(naming(registry, enrollers), unnamed)],
      transactions,
      {},
    );
    const member = {
      address,
      role,
      encryptionKey: address === identity.address ? identity.encryptionKey : encryptionKey,
    };
    const members = [...(await ownSeat(state, identity)), await toMember(member, leadingKeys(state, keyring))];
    const event = { eventName: "RoleChanged", args: { account: address } };
    const call = { functionName: "setStaff", args: [state.staffRevision, members], event };
    transactions.push(await sendStaffCall(registry, wallet, call, options));
  });
  return { transactions };
}

/**
 * Takes someone off a registry's staff, and with that ends its key and every open link. They can read nothing that is
 * written afterwards. An admin can remove anyone, and anyone can remove themselves, except the last admin.
 *
 * @param account Their address or their card.
 */
export async function removeStaff(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  account: string,
  options: TransactionOptions = {},
): Promise<StaffResult> {
  const address = looksLikeCard(account) ? parseCard(account).address : parseAddress(account.trim(), "staff");
  const event = { eventName: "RoleChanged", args: { account: address } };
  return endingKey(registry, wallet, identity, options, async (state) => {
    requireRole(state, identity.address, address === identity.address ? "clerk" : "admin");
    const role = state.staff.find((member) => member.address === address)?.role;
    if (!role) throw new InputError("no-such-staff", `${address} is none of this registry's staff.`);
    if (role === "admin") requireAnotherAdmin(state, address);
    if (address === identity.address) {
      requireSpareKey(state);
      const resignation = await sendStaffCall(registry, wallet, { functionName: "resign", args: [], event }, options);
      return { transactions: [resignation], droppedEnrollers: [] };
    }
    const enrollers = await readEnrollers(registry, state.block);
    const dropped = enrollers.filter(({ kind }) => kind === "unknown" && role === "admin");
    const kept = enrollers.filter((enroller) => !dropped.includes(enroller)).map((enroller) => enroller.address);
    const call = { functionName: "removeStaff", args: [address, await makeKey(state, identity, address), kept], event };
    const transactions = [await sendStaffCall(registry, wallet, call, options)];
    return { transactions, droppedEnrollers: dropped.map((enroller) => enroller.address) };
  });
}

/**
 * Starts a new key for a registry, and ends every open link, as after a leak of the key or of the links. If someone's
 * wallet, passkey or backup has leaked, remove them instead: they would get the new key too.
 */
export function startNewKey(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  options: TransactionOptions = {},
): Promise<StaffResult> {
  return endingKey(registry, wallet, identity, options, async (state) => {
    requireRole(state, identity.address, "admin");
    const members = await ownSeat(state, identity);
    const transactions: Hex[] = [];
    if (members.length > 0) {
      const call = { functionName: "setStaff", args: [state.staffRevision, members] };
      transactions.push(await sendStaffCall(registry, wallet, call, options));
    }
    const key = await makeKey(members.length > 0 ? await readState(registry) : state, identity);
    return { transactions: [...transactions, await sendKey(registry, wallet, key, options)], droppedEnrollers: [] };
  });
}

async function endingKey(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  options: TransactionOptions,
  attempt: (state: RegistryState) => Promise<Omit<StaffResult, "endedLinks">>,
): Promise<StaffResult> {
  const result = await asStaff(registry, wallet, identity, options, async (state) => {
    const open = (await readInvitations(registry, state)).filter(({ status }) => status === "open");
    return { ...(await attempt(state)), endedLinks: open.map(({ number }) => number) };
  });
  // What fails here stays with the links, and `reclaimGas` gets it later.
  if (result.endedLinks.length > 0)
    await reclaimGas(registry, identity, result.endedLinks, options).catch(() => undefined);
  return result;
}

async function asStaff<T>(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  options: TransactionOptions,
  attempt: (state: RegistryState) => Promise<T>,
): Promise<T> {
  requireSameAccount(wallet, identity);
  requireAbility(registry, "staff", "has one owner and no staff");
  return untilSent(registry, wallet, options, async () => attempt(await readState(registry)));
}

/** The caller's own seat, if it needs a key. Someone who took a registry over derives its key, and so has none there. */
async function ownSeat(state: RegistryState, identity: Identity): Promise<Awaited<ReturnType<typeof toMember>>[]> {
  const own = state.staff.find(({ address }) => address === identity.address);
  if (own?.encryptionKey !== zeroHash) return [];
  currentKey(state, openKeyring(state, identity));
  return [await toMember({ ...own, encryptionKey: identity.encryptionKey })];
}

function requireAnotherAdmin({ staff }: RegistryState, leaving: Address): void {
  if (staff.some(({ address, role }) => role === "admin" && address !== leaving)) return;
  const remedy = "Make someone else an admin first.";
  throw new UnsatisfiedError(
    "last-admin",
    `${leaving} is the registry's last admin, and it cannot do without one. ${remedy}`,
  );
}

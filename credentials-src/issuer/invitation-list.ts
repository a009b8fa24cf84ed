import type { Address, Hex } from "viem";
import { InputError, quote } from "../core/errors.ts";
import type { Identity } from "../identity/identity.ts";
import { formatCode } from "../invitation/link.ts";
import type { InvitationStatus } from "../invitation/stored.ts";
import type { JobOptions } from "../core/progress.ts";
import { requireInvitations } from "../registry/enrollers.ts";
import type { Registry, RegistryState } from "../registry/registry.ts";
import { Snapshot } from "../registry/snapshot.ts";
import { formatExpiry, formatTime } from "../schema/time.ts";
import type { Claims } from "../schema/value.ts";
import { IssuerReader, type OwnInvitation } from "./reader.ts";

export interface Invitation {
  number: number;
  claims: Claims;
  /** When its credential expires. */
  expires: string | null;
  /** The last second at which it can be redeemed. */
  deadline: string;
  status: InvitationStatus;
  /** The entry that it became. */
  index?: number;
  /** The account that holds its gas. */
  account: Address;
  /** The secret of its link, for as long as it is open. `invitationLink` makes the link of it. */
  code?: string;
}

/** The invitations that a call changed or, for `renewInvitations`, made. */
export interface InvitationsResult {
  numbers: number[];
  transactions: Hex[];
}

/** The options of a call that gives links gas. */
export interface SpendOptions extends JobOptions {
  /** Works out the cost, and sends nothing. */
  dryRun?: boolean;
}

export interface SpendResult extends InvitationsResult {
  /** In wei, as estimated beforehand: what the links get, and the transactions. */
  cost: bigint;
}

interface Listing {
  state: RegistryState;
  own: OwnInvitation[];
}

/** Every invitation that a registry's staff made or were handed, oldest first. */
export async function listInvitations(
  registry: Registry,
  identity: Identity,
  options: JobOptions = {},
): Promise<Invitation[]> {
  return (await readListing(registry, identity, options)).own.map((invitation) => {
    const { number, content, deadline, status, index, account } = invitation;
    return {
      number,
      claims: content.claims,
      expires: formatExpiry(content.expiry),
      deadline: formatTime(deadline),
      status,
      ...(index !== undefined && { index }),
      account,
      ...(status === "open" && { code: codeOf(registry, invitation) }),
    };
  });
}

export function codeOf({ connection, address }: Registry, { number, secret }: OwnInvitation): string {
  return formatCode({ chainId: connection.chainId, registry: address, number, secret });
}

export function readListing(registry: Registry, identity: Identity, options: JobOptions): Promise<Listing> {
  requireInvitations(registry);
  return Snapshot.read(registry, options, async (snapshot) => {
    const { own } = await IssuerReader.open(snapshot, identity).invitations(options.signal);
    return { state: snapshot.state, own };
  });
}

export function pick(own: OwnInvitation[], numbers: readonly number[]): OwnInvitation[] {
  const byNumber = new Map(own.map((invitation) => [invitation.number, invitation]));
  return [...new Set(numbers)].map((number) => {
    const found = byNumber.get(number);
    if (found) return found;
    throw new InputError("no-such-invitation", `You have made no invitation ${quote(number)} in this registry.`);
  });
}

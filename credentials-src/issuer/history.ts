/** Everything that a registry has given out, credentials and invitations alike, as a roster needs to see it. */
import type { Hex } from "viem";
import { timeAt } from "../chain/connection.ts";
import { readPages } from "../chain/pages.ts";
import { readContract } from "../chain/read.ts";
import { registryAbi } from "../generated/abi.ts";
import type { Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import { idKeysOf } from "../registry/keyring.ts";
import type { Content } from "../registry/record.ts";
import type { Registry, RegistryState } from "../registry/registry.ts";
import { Snapshot } from "../registry/snapshot.ts";
import type { Statement } from "./check-rows.ts";
import { IssuerReader, type Head, type OwnInvitation } from "./reader.ts";
import { personIn, RowIds } from "./row-id.ts";

/** A credential, or an invitation that has not become one. */
export type Grant = ({ index: number; content: Content; isRedeemed: boolean } | { invitation: OwnInvitation }) & {
  statement: Statement & { rowId?: Hex };
  /**
   * `active` until it is revoked or closed on chain, expired or not. One that was ended by hand is `barred`: a roster
   * does not undo that. One that was replaced, or whose row had left, is `retired`.
   */
  standing: "active" | "barred" | "retired";
  /** Active, and not past its time. */
  isLive: boolean;
};

export type Entry = Extract<Grant, { index: number }>;

/** Someone whom the registry knows. A credential that was issued with no key is a person of its own. */
export interface Person {
  /** All that was ever theirs, oldest first. */
  grants: Grant[];
  /** The last that is active, or else the last. */
  latest: Grant;
}

export interface History {
  state: RegistryState;
  /** It changes when the chain is reorganised. */
  branch: string;
  head: Head;
  /** In the order in which they were last given something. */
  people: Person[];
  /** The entries that are not revoked and that this issuer cannot read, such as an earlier owner's. */
  unreadable: number[];
  /** How many revoked entries it cannot read. */
  unreadableRevoked: number;
  /** The entries that are not revoked and came from another enroller than that of invitations. */
  foreign: number[];
  /** The invitations that this issuer can read, redeemed ones too. */
  own: OwnInvitation[];
  /** How many invitations the registry has had. */
  count: number;
  ids: RowIds;
}

const STANDINGS = { open: "active", expired: "active", withdrawn: "barred", superseded: "retired" } as const;

export function readHistory(registry: Registry, identity: Identity, options: JobOptions): Promise<History> {
  return Snapshot.read(registry, options, async (snapshot) => {
    const { state, history: branch } = snapshot;
    const reader = IssuerReader.open(snapshot, identity);
    const head = reader.head();
    const now = timeAt(state.block);
    const { own, count } = await reader.invitations(options.signal);
    const entries: Entry[] = [];
    const unreadable: number[] = [];
    const foreign: number[] = [];
    let unreadableRevoked = 0;
    for await (const { index, content, invitation, isForeign, isErased } of reader.entries(options)) {
      const isThere = state.revoked === 0 || (await snapshot.leaf(index)) !== 0n;
      if (content) {
        const [standing, isLive] = [isThere ? "active" : "barred", isThere && content.expiry >= now] as const;
        const isRedeemed = invitation !== undefined || content.isOwnWord === true;
        entries.push({ index, content, isRedeemed, statement: content, standing, isLive });
      } else if (isForeign) {
        if (isThere) foreign.push(index);
      } else if (isThere) unreadable.push(index);
      else if (!isErased) unreadableRevoked++;
    }
    await markRetired(
      snapshot,
      entries.filter(({ standing }) => standing === "barred"),
    );

    const invitations = own.flatMap((invitation): Grant[] => {
      const { status, content } = invitation;
      if (status === "redeemed") return [];
      return [{ invitation, statement: content, standing: STANDINGS[status], isLive: status === "open" }];
    });
    const grants = [...entries, ...invitations].sort((a, b) => timeOf(a) - timeOf(b));
    const inUse = grants.flatMap(({ statement }) => statement.rowId ?? []);
    const ids = new RowIds(idKeysOf(state, reader.keyring), inUse);
    return { state, branch, head, people: toPeople(grants), unreadable, unreadableRevoked, foreign, own, count, ids };
  });
}

/** A grant's place among the entries. */
export function timeOf(grant: Grant): number {
  return "index" in grant ? grant.index : grant.invitation.registrySize - 0.5;
}

export function isActive({ standing }: Grant): boolean {
  return standing === "active";
}

function toPeople(grants: Grant[]): Person[] {
  const people = new Map<string | Grant, Person>();
  for (const grant of grants) {
    const id = grant.statement.rowId ? personIn(grant.statement.rowId) : grant;
    const person = people.get(id) ?? { grants: [], latest: grant };
    person.grants.push(grant);
    if (isActive(grant) || !isActive(person.latest)) person.latest = grant;
    people.delete(id);
    people.set(id, person);
  }
  return [...people.values()];
}

/** A registry of version 1 does not say why an entry was revoked, so there every revocation stands. */
async function markRetired(snapshot: Snapshot, revoked: Entry[]): Promise<void> {
  const { connection, address, can } = snapshot.registry;
  if (!can.retiring) return;
  const pages = await readPages(connection, { kind: "retired", from: 0, to: revoked.length }, (from, count) => {
    const args = [revoked.slice(from, from + count).map(({ index }) => BigInt(index))] as const;
    const call = { address, abi: registryAbi, functionName: "areRetired", args } as const;
    return snapshot.atAnyBlock((blockNumber) => readContract(connection.client, { ...call, blockNumber }));
  });
  for (const [i, isRetired] of pages.flat().entries()) if (isRetired) revoked[i].standing = "retired";
}

/** What a successor still lacks of the registry that it is to replace. It reads nothing and sends nothing. */
import { zeroAddress } from "viem";
import { timeAt } from "../../chain/connection.ts";
import type { InvitationContent } from "../../invitation/stored.ts";
import { hashLeaf } from "../../registry/leaf.ts";
import type { Plaintext } from "../../registry/plaintext.ts";
import type { Content } from "../../registry/record.ts";
import type { Schema } from "../../schema/schema.ts";
import type { Claims } from "../../schema/value.ts";
import { isActive, type Entry, type Grant, type History } from "../history.ts";

/** Someone who is not in the successor. */
export interface Unmoved {
  /**
   * `unreadable`: the record is damaged, or an earlier owner's who did not hand it over. `enrolled`: it came by e-mail
   * or from another contract. `no-keys`: whoever redeemed the link left no usable keys. `expired`: an invitation's
   * credential has expired.
   */
  reason: "unreadable" | "enrolled" | "no-keys" | "expired";
  /** Its entry in the old registry, or the number of its invitation there. */
  index?: number;
  invitation?: number;
  claims?: Claims;
}

export interface Moves {
  /** A void entry keeps a revoked person's place, so that the next run of a list leaves them out. */
  issuing: { content: Content; isVoid: boolean }[];
  inviting: { content: InvitationContent; isVoid: boolean }[];
  /** What has to end in the successor, and how. */
  ending: { grant: Grant; standing: "barred" | "retired" }[];
}

export function findUnmoved(old: History): Unmoved[] {
  const known = old.people
    .flatMap(({ grants }) => grants.filter(isActive))
    .flatMap((grant): Unmoved[] => {
      const reason = obstacleTo(grant, old);
      const place = "index" in grant ? { index: grant.index } : { invitation: grant.invitation.number };
      return reason ? [{ reason, ...place, claims: grant.statement.claims }] : [];
    });
  return [
    ...known,
    ...old.unreadable.map((index) => ({ reason: "unreadable" as const, index })),
    ...old.foreign.map((index) => ({ reason: "enrolled" as const, index })),
  ];
}

/** @param leaves Those of the successor. */
export function planMoves(schema: Schema, old: History, made: History, leaves: bigint[]): Moves {
  const moves: Moves = { issuing: [], inviting: [], ending: [] };
  const copies = new Map<string, Grant[]>();
  for (const grant of made.people.flatMap(({ grants }) => grants)) {
    if (!copies.get(textOf(grant))?.push(grant)) copies.set(textOf(grant), [grant]);
  }
  const isUsable = (copy: Grant): boolean =>
    !("index" in copy) ||
    leaves[copy.index] === hashLeaf(schema, copy.content.holder.commitment, copy.content as Content & Plaintext);

  // Grants that say the same count as one, which is active if any of them is.
  const wanted = new Map<string, { grant: Grant; isLatest: boolean; isOwnWord: boolean }>();
  for (const { grants, latest } of old.people) {
    for (const grant of grants) {
      const earlier = wanted.get(textOf(grant));
      if (earlier && isActive(earlier.grant)) continue;
      const isOwnWord =
        "index" in grant && grants.some((other) => "index" in other && other.isRedeemed && haveOneHolder(other, grant));
      wanted.set(textOf(grant), { grant, isLatest: grant === latest, isOwnWord });
    }
  }

  // A link that was redeemed after it was copied has become a credential, which moves in its place.
  for (const { content } of old.own.filter(({ status }) => status === "redeemed")) {
    const text = statementOf(content);
    const open = wanted.has(text) ? [] : (copies.get(text) ?? []).filter(isActive);
    moves.ending.push(...open.map((grant) => ({ grant, standing: "retired" as const })));
    if (!wanted.has(text)) copies.delete(text);
  }

  // The upgrade ends by closing all of the old links at once. Their copies are then the only sign that they were open.
  const mayHaveClosed = !old.own.some(({ status }) => status === "open");
  for (const [text, { grant, isLatest, isOwnWord }] of wanted) {
    const { standing } = grant;
    const all = copies.get(text) ?? [];
    const isClosedLink = !("index" in grant) && standing === "retired";
    if (isClosedLink && isLatest && mayHaveClosed) continue;
    const kept = standing === "active" ? all.find((copy) => isActive(copy) && isUsable(copy)) : undefined;
    for (const copy of all.filter((one) => isActive(one) && one !== kept)) {
      moves.ending.push({ grant: copy, standing: standing === "barred" ? "barred" : "retired" });
    }
    const isVoid = standing !== "active";
    if (isVoid ? !isLatest || isClosedLink || all.length > 0 : kept || obstacleTo(grant, old)) continue;
    if (!("index" in grant)) moves.inviting.push({ content: grant.invitation.content, isVoid });
    else {
      const { holder, claims, expiry, rowId } = grant.content;
      moves.issuing.push({ content: { holder, claims, expiry, rowId, ...(isOwnWord && { isOwnWord }) }, isVoid });
    }
  }
  return moves;
}

function obstacleTo(grant: Grant, { state }: History): Unmoved["reason"] | undefined {
  if ("index" in grant) return grant.content.holder.address === zeroAddress ? "no-keys" : undefined;
  return grant.statement.expiry < timeAt(state.block) ? "expired" : undefined;
}

function haveOneHolder(a: Entry, b: Entry): boolean {
  return a.content.holder.commitment === b.content.holder.commitment;
}

/** Text that a grant shares with its copy, and with no grant that says anything else or is anyone else's. */
function textOf(grant: Grant): string {
  const holder = "index" in grant ? grant.content.holder : undefined;
  return statementOf(grant.statement) + (holder ? `${holder.encryptionKey} ${holder.commitment}` : "");
}

function statementOf({ claims, expiry, rowId }: Grant["statement"]): string {
  return JSON.stringify([rowId, expiry, Object.entries(claims).filter(([, value]) => value !== null)]);
}

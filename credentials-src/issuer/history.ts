/** Everything that a registry has given out, credentials and invitations alike, as a roster needs to see it. */
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { utf8ToBytes } from "@noble/hashes/utils.js";
import { bytesToHex, type Hex } from "viem";
import { timeAt } from "../chain/connection.ts";
import { readPages } from "../chain/pages.ts";
import { readContract } from "../chain/read.ts";
import { registryAbi } from "../generated/abi.ts";
import { deriveBytes } from "../identity/derive.ts";
import type { Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import type { Content } from "../registry/record.ts";
import type { Registry, RegistryState } from "../registry/registry.ts";
import { foldKey, ROW_ID_BYTES } from "../registry/row.ts";
import { Snapshot } from "../registry/snapshot.ts";
import type { Statement } from "./check-rows.ts";
import { IssuerReader, type Head, type OwnInvitation } from "./reader.ts";

/** A credential, or an invitation that has not become one. */
export type Grant = ({ index: number; content: Content } | { invitation: OwnInvitation }) & {
  statement: Statement & { rowId?: Hex };
  /**
   * `active` until it is revoked or closed on chain, expired or not. One that was ended by hand is `barred`: a roster
   * does not undo that. One that was replaced, or whose row had left, is `retired`.
   */
  standing: "active" | "barred" | "retired";
  /** Active, and not past its time. */
  isLive: boolean;
};

export interface History {
  state: RegistryState;
  head: Head;
  /** Oldest first. */
  grants: Grant[];
  /** The entries that are not revoked and that this issuer cannot read, such as an earlier owner's. */
  unreadable: number[];
  /** The invitations that this issuer can read, redeemed ones too. */
  own: OwnInvitation[];
  /** How many invitations the registry has had. */
  count: number;
  /** The keyed hashes of a row's key: that under the present registry key, then those under earlier ones. */
  idsOf(key: string): Hex[];
}

const STANDINGS = { open: "active", expired: "active", withdrawn: "barred", superseded: "retired" } as const;

export function readHistory(registry: Registry, identity: Identity, options: JobOptions): Promise<History> {
  return Snapshot.read(registry, options, async (snapshot) => {
    const { state } = snapshot;
    const reader = await IssuerReader.open(snapshot, identity);
    const head = reader.head();
    const now = timeAt(state.block);
    const { own, count } = await reader.invitations(options.signal);
    const entries: (Grant & { index: number })[] = [];
    const unreadable: number[] = [];
    for await (const { index, content, isForeign } of reader.entries(0, options)) {
      const isActive = (await snapshot.leaf(index)) !== 0n;
      if (content) {
        const isLive = isActive && content.expiry >= now;
        entries.push({ index, content, statement: content, standing: isActive ? "active" : "barred", isLive });
      } else if (isActive && !isForeign) unreadable.push(index);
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
    const timeOf = (grant: Grant): number => ("index" in grant ? grant.index : grant.invitation.registrySize - 0.5);
    const grants = [...entries, ...invitations].sort((a, b) => timeOf(a) - timeOf(b));

    const idKeys = [...new Set([head.key, ...reader.keyring.values()])].map((key) => deriveBytes(key, "row-id", 32));
    const idsOf = (key: string): Hex[] =>
      idKeys.map((idKey) => bytesToHex(hmac(sha256, idKey, utf8ToBytes(foldKey(key))).subarray(0, ROW_ID_BYTES)));
    return { state, head, grants, unreadable, own, count, idsOf };
  });
}

/** A registry of version 1 does not say why an entry was revoked, so there every revocation stands. */
async function markRetired(snapshot: Snapshot, revoked: (Grant & { index: number })[]): Promise<void> {
  const { connection, address, version } = snapshot.registry;
  if (version < 2) return;
  const pages = await readPages(connection, { kind: "retired", from: 0, to: revoked.length }, (from, count) => {
    const args = [revoked.slice(from, from + count).map(({ index }) => BigInt(index))] as const;
    const call = { address, abi: registryAbi, functionName: "areRetired", args } as const;
    return snapshot.atAnyBlock((blockNumber) => readContract(connection.client, { ...call, blockNumber }));
  });
  for (const [i, isRetired] of pages.flat().entries()) if (isRetired) revoked[i].standing = "retired";
}

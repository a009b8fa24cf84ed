import { secp256k1 } from "@noble/curves/secp256k1.js";
import { zeroHash, type Hex } from "viem";
import { deriveBytes } from "../identity/derive.ts";
import type { Identity } from "../identity/identity.ts";
import { SECRET_BYTES } from "../invitation/link.ts";
import { withContents } from "../invitation/contents.ts";
import { readRedeemer, standIn } from "../invitation/record.ts";
import {
  decryptContent,
  endingBy,
  readInvitations,
  type InvitationContent,
  type StoredInvitation,
} from "../invitation/stored.ts";
import { pause } from "../core/pause.ts";
import type { JobOptions } from "../core/progress.ts";
import { toProblem, type RecordProblem } from "../registry/credential.ts";
import { currentKey, lacksKey, openKeyring, type Keyring } from "../registry/keyring.ts";
import { keptRecords, missingRecord, type Kept } from "../registry/off-chain.ts";
import { isEnrolled, readAsIssuer, type Content } from "../registry/record.ts";
import { keyIndexOf } from "../registry/registry.ts";
import type { Snapshot } from "../registry/snapshot.ts";
import { requireRole } from "../registry/staff-call.ts";

/** An entry as its issuer reads it: with its content, with a problem, or, made under an unknown key, with neither. */
export interface IssuerEntry {
  content?: Content;
  problem?: RecordProblem;
  /** The invitation that it was redeemed from. */
  invitation?: number;
  /** Another enroller than that of invitations appended it. */
  isForeign?: true;
  isErased?: true;
}

/** An invitation that its issuer can read. */
export interface OwnInvitation extends StoredInvitation {
  secret: Uint8Array;
  content: InvitationContent;
}

/** Where the next batch goes, under which key, and from whom. */
export interface Head {
  size: number;
  keyIndex: number;
  /** While the registry lacks a key it is a random one, which is good for a plan. A run has to start a key first. */
  key: Uint8Array;
  author: Identity;
}

/** The secret of a link. It follows from the registry's key, so the same links can be made again on any device. */
export function linkSecret(registryKey: Uint8Array, number: number, nonce: Hex): Uint8Array {
  return deriveBytes(registryKey, `invitation/${number}/${nonce}`, SECRET_BYTES);
}

/** A snapshot of a registry, as one identity can read it with the keys that it brought or was handed. */
export class IssuerReader {
  private stored?: Promise<{ all: StoredInvitation[]; byIndex: Map<number | undefined, StoredInvitation> }>;
  private readonly recordOf: (index: number) => Promise<Kept>;

  private constructor(
    readonly snapshot: Snapshot,
    readonly keyring: Keyring,
    private readonly identity: Identity,
  ) {
    this.recordOf = snapshot.registry.records === "host" ? keptRecords(snapshot) : (index) => snapshot.record(index);
  }

  /** A former owner can read too. An identity that has none of the registry's keys is refused. */
  static open(snapshot: Snapshot, identity: Identity): IssuerReader {
    const reader = new IssuerReader(snapshot, openKeyring(snapshot.state, identity), identity);
    if (!snapshot.state.keys.some(({ publicKey }) => reader.keyring.has(publicKey))) reader.head();
    return reader;
  }

  /** It throws unless the identity is that of one of the staff. */
  head(): Head {
    const { state } = this.snapshot;
    requireRole(state, this.identity.address);
    const key = currentKey(state, this.keyring);
    const place = { size: state.size, keyIndex: state.keys.length - 1 };
    return { ...place, key: lacksKey(state) ? secp256k1.utils.randomSecretKey() : key, author: this.identity };
  }

  /** Goes through the entries, with progress and with pauses for a page. */
  async *entries(options: JobOptions): AsyncGenerator<IssuerEntry & { index: number }> {
    const { size } = this.snapshot.state;
    for (let index = 0; index < size; index++) {
      if (index % 256 === 0) options.onProgress?.({ step: "read", done: index, total: size });
      await pause(options.signal);
      yield { index, ...(await this.entry(index)) };
    }
  }

  async entry(index: number): Promise<IssuerEntry> {
    const { registry, state } = this.snapshot;
    const keyIndex = keyIndexOf(state, index);
    const key = this.keyAt(keyIndex);
    // While there is no key, only e-mail can add an entry.
    if (!key) return state.keys[keyIndex].publicKey === zeroHash ? { isForeign: true } : {};
    const record = await this.recordOf(index);
    if (record === "erased") return { isErased: true };
    if (isEnrolled(await this.snapshot.record(index))) return this.redeemed(index, key, record);
    if (record === "missing") throw missingRecord(`entry ${index}`);
    try {
      return { content: readAsIssuer(registry.schema, key, record) };
    } catch (error) {
      return { problem: toProblem(index, error) };
    }
  }

  /** The invitations that this identity can read, and how many the registry has had in all. */
  async invitations(signal?: AbortSignal): Promise<{ own: OwnInvitation[]; count: number }> {
    const { all } = await this.readStored();
    const own: OwnInvitation[] = [];
    for (const stored of all) {
      await pause(signal);
      const opened = this.openInvitation(stored);
      if (opened) own.push(opened);
    }
    return { own, count: all.length };
  }

  /** The claims come from the invitation, so nothing that the holder wrote can falsify them. */
  private async redeemed(index: number, key: Uint8Array, record: Uint8Array | "missing"): Promise<IssuerEntry> {
    const stored = (await this.readStored()).byIndex.get(index);
    if (!stored) return { isForeign: true };
    if (stored.isErased) return { isErased: true };
    const content = this.openInvitation(stored)?.content;
    if (!content) return { problem: toProblem(index, undefined) };
    // A redeemer can leave out storing their record. That holds up only what needs their keys, until they are revoked.
    let holder = record === "missing" && (await this.snapshot.leaf(index)) === 0n ? standIn(key, 0n) : undefined;
    return {
      invitation: stored.number,
      content: {
        ...content,
        // It takes a curve operation, which a roster with nothing to change never needs.
        get holder() {
          if (holder) return holder;
          if (record === "missing") throw missingRecord(`entry ${index}`);
          return (holder = readRedeemer(key, content, record));
        },
      },
    };
  }

  private openInvitation(stored: StoredInvitation): OwnInvitation | undefined {
    const key = this.keyAt(stored.keyIndex);
    if (!key) return undefined;
    const secret = linkSecret(key, stored.number, stored.nonce);
    const content = decryptContent(this.snapshot.registry.schema, secret, stored.ciphertext);
    return content && { ...endingBy(stored, content, this.snapshot.state), secret, content };
  }

  /** A long read calls it first: invitations have to be read at the snapshot's own block, before the node prunes it. */
  readStored(): NonNullable<typeof this.stored> {
    const { registry, state } = this.snapshot;
    return (this.stored ??= readInvitations(registry, state)
      .then((heads) => withContents(registry, state, heads, { staff: this.identity }))
      .then((all) => ({ all, byIndex: new Map(all.map((stored) => [stored.index, stored])) })));
  }

  private keyAt(keyIndex: number): Uint8Array | undefined {
    return this.keyring.get(this.snapshot.state.keys[keyIndex].publicKey);
  }
}

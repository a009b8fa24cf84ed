import type { Hex } from "viem";
import type { HolderKeys } from "../identity/card.ts";
import { deriveBytes } from "../identity/derive.ts";
import type { Identity } from "../identity/identity.ts";
import { SECRET_BYTES } from "../invitation/link.ts";
import { readRedeemer } from "../invitation/record.ts";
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
import { currentKey, keyIndexOf, openKeyring, requireOwner, type Keyring } from "../registry/keyring.ts";
import { isEnrolled, readAsIssuer, type Content } from "../registry/record.ts";
import type { Snapshot } from "../registry/snapshot.ts";

/** An entry as its issuer reads it: with its content, with a problem, or, made under an unknown key, with neither. */
export interface IssuerEntry {
  content?: Content;
  problem?: RecordProblem;
  /** The invitation that it was redeemed from. */
  invitation?: number;
  /** Another enroller than that of invitations appended it. */
  isForeign?: true;
}

/** An invitation that its issuer can read. */
export interface OwnInvitation extends StoredInvitation {
  secret: Uint8Array;
  content: InvitationContent;
}

/** Where the owner's next batch goes, and under which key. */
export interface Head {
  size: number;
  keyIndex: number;
  key: Uint8Array;
}

/** The secret of a link. It follows from the registry's key, so the same links can be made again on any device. */
export function linkSecret(registryKey: Uint8Array, number: number, nonce: Hex): Uint8Array {
  return deriveBytes(registryKey, `invitation/${number}/${nonce}`, SECRET_BYTES);
}

/** A snapshot of a registry, as one identity can read it with the keys that it brought or was handed. */
export class IssuerReader {
  private stored?: Promise<{ all: StoredInvitation[]; byIndex: Map<number | undefined, StoredInvitation> }>;

  private constructor(
    readonly snapshot: Snapshot,
    readonly keyring: Keyring,
    private readonly identity: Identity,
  ) {}

  /** A former owner can read too. An identity that has none of the registry's keys is refused. */
  static open(snapshot: Snapshot, identity: Identity): IssuerReader {
    const reader = new IssuerReader(snapshot, openKeyring(snapshot.state, identity), identity);
    if (!snapshot.state.keys.some(({ publicKey }) => reader.keyring.has(publicKey))) reader.head();
    return reader;
  }

  /** It throws unless the identity is that of the present owner. */
  head(): Head {
    const { state } = this.snapshot;
    requireOwner(state, this.identity.address);
    return { size: state.size, keyIndex: state.keys.length - 1, key: currentKey(state, this.keyring) };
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
    const key = this.keyAt(keyIndexOf(state, index));
    if (!key) return {};
    const record = await this.snapshot.record(index);
    if (isEnrolled(record)) return this.redeemed(index, key, record);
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
  private async redeemed(index: number, key: Uint8Array, record: Uint8Array): Promise<IssuerEntry> {
    const stored = (await this.readStored()).byIndex.get(index);
    if (!stored) return { isForeign: true };
    const content = this.openInvitation(stored)?.content;
    if (!content) return { problem: toProblem(index, undefined) };
    let holder: HolderKeys | undefined;
    return {
      invitation: stored.number,
      content: {
        ...content,
        // It takes a curve operation, which a roster with nothing to change never needs.
        get holder() {
          return (holder ??= readRedeemer(key, content, record));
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
    return (this.stored ??= readInvitations(this.snapshot.registry, this.snapshot.state).then((all) => {
      return { all, byIndex: new Map(all.map((stored) => [stored.index, stored])) };
    }));
  }

  private keyAt(keyIndex: number): Uint8Array | undefined {
    return this.keyring.get(this.snapshot.state.keys[keyIndex].publicKey);
  }
}

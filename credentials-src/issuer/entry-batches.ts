/** The staff's transactions on a registry's entries, as workloads for a `Batcher`. */
import { bytesToHex, getAddress, parseEventLogs, type Hex, type TransactionReceipt } from "viem";
import { GAS_PER_STORED_BYTE, type Workload } from "../chain/batcher.ts";
import type { Transaction } from "../chain/transaction.ts";
import { ChainError } from "../core/errors.ts";
import { registryAbi } from "../generated/abi.ts";
import { pause } from "../core/pause.ts";
import { sharedSecret } from "../registry/ecies.ts";
import { readEnrollers, type Enroller } from "../registry/enrollers.ts";
import { NAME_BYTES, nameOf, storeRecords } from "../registry/off-chain.ts";
import { randomSalt } from "../registry/plaintext.ts";
import { recordLength, sealRecord, type Content } from "../registry/record.ts";
import type { Registry } from "../registry/registry.ts";
import { Snapshot } from "../registry/snapshot.ts";
import { staffCall } from "../registry/staff-call.ts";
import { tagger } from "../registry/tags.ts";
import { mergePaths } from "../registry/tree.ts";
import type { Head } from "./reader.ts";

/** A credential on its way into a registry. */
export interface Draft {
  content: Content;
  /** That of what goes on the chain: its record, or the record's name. */
  length: number;
  /** It only keeps the place of a revoked credential. It gets a random leaf, which nobody can prove. */
  isVoid?: boolean;
  sealed?: Sealed;
}

/** An encrypted credential. Only its tag depends on where it goes. */
interface Sealed {
  keyIndex: number;
  leaf: bigint;
  record: Uint8Array;
  tagOf(index: number): Uint8Array;
}

interface Batch {
  firstIndex: number;
  keyIndex: number;
  entries: { leaf: bigint; tag: Hex; record: Hex }[];
}

/** With the hasher of versions 1 and 2. The first estimate corrects it for the cheaper one since. */
const GAS_PER_HASH = 21_000;

/** Entries that are enrolled first can raise the tree by some ten levels, and make the contract work out siblings. */
const SPARE_GAS = { issue: 500_000, revoke: 2_500_000 };

export function toDraft({ schema, records }: Registry, content: Content): Draft {
  return { content, length: records === "host" ? NAME_BYTES : recordLength(schema, content) };
}

/** The index of the first entry that a transaction appended. Enrolled entries may have moved it past the one planned. */
export function firstIndexIn({ address }: Registry, { logs, transactionHash }: TransactionReceipt): number {
  const events = parseEventLogs({ abi: registryAbi, eventName: "Issued", logs });
  const issued = events.find((event) => getAddress(event.address) === address);
  if (issued) return Number(issued.args.firstIndex);
  throw new ChainError("transaction-failed", `The transaction ${transactionHash} issued nothing.`);
}

export class EntryBatches {
  private constructor(
    private readonly registry: Registry,
    readonly enrollers: Enroller[],
    private readonly options: { signal?: AbortSignal },
  ) {}

  static async open(registry: Registry, options: EntryBatches["options"]): Promise<EntryBatches> {
    return new EntryBatches(registry, await readEnrollers(registry), options);
  }

  /** The contract takes a batch only if the staff have issued nothing since the size that `head` has. */
  issuing<Item extends Draft>(head: Head): Workload<Item> {
    return {
      baseGas: 350_000,
      spareGas: this.spare(SPARE_GAS.issue),
      sizeOf: sizeOfDraft,
      build: async (drafts) => {
        const event = { eventName: "Issued", args: { count: BigInt(drafts.length) } };
        return this.storing(head, drafts, this.call("issue", [await this.toBatch(head, drafts)], event));
      },
    };
  }

  /**
   * Revokes each item's `index` and issues its content in its place. The indices have to ascend.
   *
   * @param keepsHolders Whether each stays with its holder. Only then may a verifier go on taking the old one for a while.
   */
  replacing<Item extends Draft & { index: number }>(head: Head, keepsHolders: boolean): Workload<Item> {
    const functionName = keepsHolders && this.registry.can.history ? "replace" : "reissue";
    return {
      baseGas: 350_000,
      spareGas: this.spare(SPARE_GAS.revoke),
      sizeOf(item, previous) {
        const [draft, path] = [sizeOfDraft(item), sizeOfPath(head.size, item.index, previous?.index)];
        return { gas: draft.gas + path.gas, bytes: draft.bytes + path.bytes };
      },
      build: async (items) => {
        const indices = items.map(({ index }) => index);
        const { size, siblings } = await this.readSiblings(indices);
        const batch = await this.toBatch({ ...head, size }, items);
        return this.storing(head, items, this.call(functionName, [indices, siblings, batch], revoked(indices)));
      },
    };
  }

  /**
   * The indices have to ascend.
   *
   * @param retire Whether the entries are only out of date, so that a roster may issue to their rows again.
   */
  revoking(size: number, retire: boolean): Workload<number> {
    return {
      baseGas: 100_000,
      spareGas: this.spare(SPARE_GAS.revoke),
      sizeOf: (index, previous) => sizeOfPath(size, index, previous),
      build: async (indices) => {
        const known = await this.readSiblings(indices);
        if (!this.registry.can.retiring) return this.call("revoke", [indices, known.siblings], revoked(indices));
        return this.call("revokeAsOf", [known.size, indices, known.siblings, retire], revoked(indices));
      },
    };
  }

  private spare(gas: number): number {
    return this.enrollers.length > 0 ? gas : 0;
  }

  private call(functionName: string, args: unknown[], event: Transaction["event"]): Transaction {
    return staffCall(this.registry, { address: this.registry.address, abi: registryAbi, functionName, args, event });
  }

  private storing({ author }: Head, drafts: Draft[], transaction: Transaction): Transaction {
    if (this.registry.records === "chain") return transaction;
    const records = drafts.flatMap(({ sealed }) => sealed?.record ?? []);
    return { ...transaction, before: () => storeRecords(this.registry, records, { staff: author }) };
  }

  private async toBatch({ size, keyIndex, key }: Head, drafts: Draft[]): Promise<Batch> {
    const { registry, options } = this;
    const entries: Batch["entries"] = [];
    for (const draft of drafts) {
      await pause(options.signal);
      if (draft.sealed?.keyIndex !== keyIndex) {
        const { leaf, record } = await sealRecord(registry.schema, key, draft.content);
        const tagOf = tagger(sharedSecret(key, draft.content.holder.encryptionKey), registry.address);
        draft.sealed = { keyIndex, leaf: draft.isVoid ? randomSalt() + 1n : leaf, record, tagOf };
      }
      const { leaf, record, tagOf } = draft.sealed;
      const stored = registry.records === "host" ? nameOf(record) : bytesToHex(record);
      entries.push({ leaf, record: stored, tag: bytesToHex(tagOf(size + entries.length)) });
    }
    return { firstIndex: size, keyIndex, entries };
  }

  private readSiblings(indices: number[]): Promise<{ size: number; siblings: bigint[] }> {
    return Snapshot.read(this.registry, { signal: this.options.signal }, async (snapshot) => {
      const paths = [];
      for (const index of indices) paths.push({ index, siblings: await snapshot.path(index) });
      return { size: snapshot.state.size, siblings: mergePaths(paths) };
    });
  }
}

function revoked([first]: number[]): Transaction["event"] {
  return { eventName: "Revoked", args: { index: BigInt(first) } };
}

/** One hash, and the record, leaf and tag as calldata and as code. */
function sizeOfDraft({ length }: Draft): { gas: number; bytes: number } {
  return { gas: 2000 + GAS_PER_HASH + GAS_PER_STORED_BYTE * (length + 42), bytes: 192 + length };
}

/** Each node is hashed twice: those below the level where this path meets the last, and one for finding the leaf. */
function sizeOfPath(size: number, index: number, previous: number | undefined): { gas: number; bytes: number } {
  const nodes = 32 - Math.clz32(previous === undefined ? size : index ^ previous);
  return { gas: 2 * GAS_PER_HASH * nodes, bytes: 32 * nodes };
}

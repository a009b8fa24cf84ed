import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { LOCAL_CHAIN_ID } from "../chain/deployment.ts";
import { hasErrorCode } from "../chain/failure.ts";
import { estimate, simulate, toTransaction, type Transaction } from "../chain/transaction.ts";
import { ChainError, UnsatisfiedError } from "../errors.ts";
import { registryAbi } from "../generated/abi.ts";
import type { Identity } from "../identity/identity.ts";
import { pause } from "../pause.ts";
import type { JobOptions } from "../progress.ts";
import { BatchSizer, type BatchLimits } from "./batch-size.ts";
import { sealEntry, toBatch, type Sealed } from "./batch.ts";
import { checkRows } from "./check-rows.ts";
import { indicesFrom, readEntry } from "./issued.ts";
import { currentKey, openKeyring, requireOwner } from "./keyring.ts";
import { recordLength, type Content } from "./record.ts";
import { readState, type Registry, type RegistryState } from "./registry.ts";
import type { Row } from "./row.ts";
import { Snapshot } from "./snapshot.ts";

export interface IssueOptions extends JobOptions, BatchLimits {
  /** Issues a row again if every credential like it has been revoked. By default a revocation stands. */
  includeRevoked?: boolean;
}

/** A distinct row. `length` is that of its record. */
export interface Item {
  fingerprint: string;
  content: Content;
  length: number;
  sealed?: Sealed & { keyIndex: number };
  /** Where a transaction of this run put it, and in which history of the chain. */
  placed?: { index: number; history: string };
}

/**
 * The rows of one run, and which of them the chain has. The chain is the only journal: a row counts as issued when a
 * record with its holder's address, claims and expiry is read back. So a run can stop anywhere and be repeated anywhere.
 */
export class IssueRun {
  readonly sizer: BatchSizer;
  /** Rows that the chain lacked at the last `refresh`, in their order. */
  missing = new Map<string, Item>();
  unreadable = 0;
  private history = "";
  private entriesRead = 0;
  private key: Uint8Array = new Uint8Array();

  private constructor(
    private readonly registry: Registry,
    private readonly identity: Identity,
    private readonly items: Map<string, Item>,
    private readonly options: IssueOptions,
    public state: RegistryState,
  ) {
    this.sizer = new BatchSizer(state.block, options);
  }

  static async start(
    registry: Registry,
    identity: Identity,
    rows: readonly Row[],
    options: IssueOptions,
  ): Promise<IssueRun> {
    const state = await readState(registry);
    requireOwner(state, identity.address);
    const items = new Map<string, Item>();
    for (const content of await checkRows(registry, rows, options)) {
      await pause(options.signal);
      const fingerprint = fingerprintOf(content);
      items.set(fingerprint, { fingerprint, content, length: recordLength(registry.schema, content) });
    }
    const run = new IssueRun(registry, identity, items, options, state);
    await run.refresh(options);
    return run;
  }

  /** Reads what was issued since the last time. After a reorganisation it starts over. */
  async refresh(options: JobOptions): Promise<void> {
    await Snapshot.read(this.registry, options, async (snapshot) => {
      const { state } = snapshot;
      requireOwner(state, this.identity.address);
      const keyring = await openKeyring(state, this.identity);
      this.key = currentKey(state, keyring);
      if (snapshot.history !== this.history) {
        [this.history, this.entriesRead, this.unreadable] = [snapshot.history, 0, 0];
        this.missing = new Map(this.items);
      }
      for await (const index of indicesFrom(this.entriesRead, state.size, options)) {
        const { content } = await readEntry(snapshot, keyring, index);
        const counts = !this.options.includeRevoked || (await snapshot.leaf(index)) !== 0n;
        if (!content) this.unreadable++;
        else if (counts) this.missing.delete(fingerprintOf(content));
        this.entriesRead = index + 1;
      }
      this.state = state;
    });

    const room = 2 ** this.registry.depth - this.state.size;
    if (this.missing.size > room) {
      throw new UnsatisfiedError("registry-full", `The registry has room for ${room} more, not ${this.missing.size}.`);
    }
  }

  /** The largest next batch that fits, by the node's estimate. */
  async nextBatch(onSealed?: (count: number) => void): Promise<{ items: Item[]; transaction: Transaction }> {
    const { address } = this.registry;
    for (;;) {
      const items = this.sizer.take(this.missing.values());
      // Sending such a row again would double it, and go on doing so.
      if (items.some(({ placed }) => placed?.history === this.history && placed.index < this.state.size)) {
        throw new ChainError(
          "inconsistent-chain",
          "A credential that was just issued does not read back from the node.",
        );
      }
      const args = [toBatch(this.state, await this.seal(items, onSealed))];
      const transaction = toTransaction({ address, abi: registryAbi, functionName: "issue", args });
      try {
        return { items, transaction: { ...transaction, gas: await this.gasLimit(items, transaction) } };
      } catch (error) {
        // A call that runs out of gas inside another reverts with no reason, which is a plain node-error.
        if (items.length === 1 || !hasErrorCode(error, "too-large", "node-error")) throw error;
        this.sizer.shrinkBelow(items.length);
      }
    }
  }

  /** Notes that the batch from `nextBatch` is in a block. */
  markIssued(items: Item[]): void {
    for (const [i, item] of items.entries()) {
      item.placed = { index: this.state.size + i, history: this.history };
      delete item.sealed;
    }
  }

  private async gasLimit(items: Item[], transaction: Transaction): Promise<bigint> {
    const { connection } = this.registry;
    const { sizer, identity } = this;
    const limitFor = (gas: number): bigint => BigInt(Math.min(Math.ceil(gas * 1.05), sizer.maxGas));
    // Hardhat runs a batch some 20 times to estimate it. Once the model is corrected, one run confirms its figure.
    if (connection.chainId === LOCAL_CHAIN_ID && sizer.isCorrected) {
      const gas = limitFor(sizer.gasOf(items));
      const holds = simulate(connection, identity.address, { ...transaction, gas }).then(() => true);
      if (await holds.catch(() => false)) return gas;
    }
    const gas = Number(await estimate(connection, identity.address, { ...transaction, gas: BigInt(sizer.maxGas) }));
    sizer.learn(items, gas);
    if (gas <= sizer.maxGas) return limitFor(gas);
    throw new ChainError("too-large", `A batch of ${items.length} needs ${gas} gas, and the limit is ${sizer.maxGas}.`);
  }

  private async seal(items: Item[], onSealed?: (count: number) => void): Promise<Sealed[]> {
    const keyIndex = this.state.keys.length - 1;
    const sealed: Sealed[] = [];
    for (const item of items) {
      await pause(this.options.signal);
      if (item.sealed?.keyIndex !== keyIndex) {
        item.sealed = { ...(await sealEntry(this.registry, this.key, item.content)), keyIndex };
        if (sealed.length % 10 === 0) onSealed?.(sealed.length);
      }
      sealed.push(item.sealed);
    }
    return sealed;
  }
}

function fingerprintOf({ holder, claims, expiry }: Content): string {
  return bytesToHex(sha256(utf8ToBytes(JSON.stringify([holder.address, expiry, Object.values(claims)]))));
}

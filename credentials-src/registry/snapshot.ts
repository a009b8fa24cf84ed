import { hexToBytes } from "@noble/hashes/utils.js";
import { bytesToBigInt, type Hex } from "viem";
import { readCached, writeCached } from "../core/cache.ts";
import { isOnChain, latestBlock, readOrRecheck, type Block } from "../chain/connection.ts";
import { callNode, isRevert } from "../chain/failure.ts";
import { ChainError, hasErrorCode } from "../core/errors.ts";
import { readPages } from "../chain/pages.ts";
import { readContract } from "../chain/read.ts";
import { registryAbi } from "../generated/abi.ts";
import { sleep } from "../core/pause.ts";
import type { JobOptions } from "../core/progress.ts";
import { readState, type Registry, type RegistryState } from "./registry.ts";
import { TAG_BYTES } from "./tags.ts";
import { buildTree, type Tree } from "./tree.ts";

type Column = "tags" | "leaves" | "records" | "blockRoots";

/** The block at which the cached tags were read. Records cached under another `history` are from a lost fork. */
interface Anchor extends Pick<Block, "number" | "hash"> {
  history: string;
}

/** Callers go through entries in order, so one block is all that needs to stay in memory. */
interface LastBlock<T> {
  block?: number;
  entries: T[];
}

/** A registry's tree under one root. */
export type TreeView = Pick<Snapshot, "state" | "leaf" | "path">;

const ATTEMPTS = 4;
const KEPT_TREES = 16;

/** Trees by their root, newest last. A root stands for its tree wherever it is met. */
const trees = new Map<string, Tree>();

/**
 * A registry as of one block, read through the cache. Entries are fetched by whole blocks of the tree, so that the
 * node learns no more than the block. Leaves are checked against the root.
 */
export class Snapshot {
  private upperTree?: Promise<{ roots: bigint[]; upper?: Tree }>;
  private readonly lastRecords: LastBlock<Uint8Array> = { entries: [] };
  private readonly lastLeaves: LastBlock<bigint> = { entries: [] };

  private constructor(
    readonly registry: Registry,
    readonly state: RegistryState,
    private readonly options: JobOptions,
    /** The tags of all entries, packed. */
    public tags: Uint8Array = new Uint8Array(),
    /** Stays the same from one snapshot to the next for as long as entries are only added. */
    public history = "",
    /** The block that calls go to. */
    private source = state.block,
  ) {}

  /**
   * Runs `read` on a new snapshot, and again if the chain reorganised under it or gave answers that disagree.
   *
   * @param isMissing As for `readOrRecheck`.
   */
  static async read<T>(
    registry: Registry,
    options: JobOptions,
    read: (snapshot: Snapshot) => Promise<T>,
    isMissing?: (result: T) => boolean,
  ): Promise<T> {
    const { connection } = registry;
    let trustsCache = true;
    const readAt = async (block: Block): Promise<T> => {
      const snapshot = new Snapshot(registry, await readState(registry, block), options);
      try {
        await snapshot.syncTags(trustsCache);
        const result = await read(snapshot);
        for (const used of new Set([block, snapshot.source])) {
          if (!(await isOnChain(connection, used))) throw inconsistent("it changed while it was being read");
        }
        return result;
      } catch (error) {
        // Leaves from a newer block differ if there was a revocation meanwhile. What was fetched is still good then.
        if (hasErrorCode(error, "inconsistent-chain") && snapshot.source === block) trustsCache = false;
        throw error;
      }
    };
    for (let attempt = 1; ; attempt++) {
      try {
        return await readOrRecheck(connection, readAt, isMissing);
      } catch (error) {
        if (attempt === ATTEMPTS || !(hasErrorCode(error, "inconsistent-chain") || mayBePruned(error))) throw error;
        await sleep(200 * attempt);
      }
    }
  }

  /**
   * Makes a call whose answer a later block cannot change, or that is checked against the root. A node keeps the state
   * of some 128 blocks, so a long read moves on to a newer one.
   */
  async atAnyBlock<T>(call: (blockNumber: bigint) => Promise<T>): Promise<T> {
    const { source } = this;
    try {
      return await callNode(call(BigInt(source.number)));
    } catch (error) {
      // A node that is making a block can answer for the last one with the state of the next, and later take that back.
      if (isRevert(error)) throw inconsistent("it lacks entries that it has counted");
      const newer = mayBePruned(error) && (await latestBlock(this.registry.connection));
      if (!newer || newer.number <= source.number) throw error;
      this.source = newer;
      return call(BigInt(newer.number));
    }
  }

  /** Where records are off the chain, it is the record's name. */
  record(index: number): Promise<Uint8Array> {
    return this.entryOf(this.lastRecords, index, (block) => this.records(block));
  }

  /** The leaf of a revoked entry is 0. */
  leaf(index: number): Promise<bigint> {
    return this.entryOf(this.lastLeaves, index, (block) => this.leaves(block));
  }

  private async entryOf<T>(last: LastBlock<T>, index: number, read: (block: number) => Promise<T[]>): Promise<T> {
    const block = this.blockOf(index);
    if (last.block !== block) Object.assign(last, { entries: await read(block), block });
    return last.entries[index % this.blockSize];
  }

  private get blockSize(): number {
    return 2 ** this.registry.blockHeight;
  }

  private blockOf(index: number): number {
    return Math.floor(index / this.blockSize);
  }

  private async records(block: number): Promise<Uint8Array[]> {
    const { from, to } = this.rangeOf(block);
    const key = this.cacheKey(`records/${block}`);
    const cached = await readCached<string>(this.registry.connection.cache, key);
    const known = cached?.header === this.history ? cached.body : new Uint8Array();
    let records = splitRecords(known);
    if (from + records.length < to) {
      const body = join([known, await this.fetch("records", from + records.length, to)]);
      records = splitRecords(body);
      if (from + records.length !== to) throw inconsistent("records are missing");
      await writeCached(this.registry.connection.cache, key, { header: this.history, body });
    }
    return records.slice(0, to - from);
  }

  private async leaves(block: number): Promise<bigint[]> {
    const { from, to } = this.rangeOf(block);
    const root = (await this.readUpperTree()).roots[block];
    const key = this.cacheKey(`leaves/${block}`);
    const header = `${root}/${to - from}`;
    const cached = await readCached<string>(this.registry.connection.cache, key);
    if (cached?.header === header) return splitWords(cached.body);

    const body = await this.fetch("leaves", from, to);
    const leaves = splitWords(body);
    if (leaves.length !== to - from) throw inconsistent("leaves are missing");
    // Built anew even if its root is known: these leaves are what is being checked.
    remember(root, to - from, await buildTree(leaves, this.blockTreeHeight));
    await writeCached(this.registry.connection.cache, key, { header, body });
    return leaves;
  }

  /** The siblings of an entry's path to the root, from the bottom up. */
  async path(index: number): Promise<bigint[]> {
    const block = this.blockOf(index);
    const { from, to } = this.rangeOf(block);
    const { roots, upper } = await this.readUpperTree();
    const tree =
      trees.get(`${roots[block]}/${to - from}`) ??
      remember(roots[block], to - from, await buildTree(await this.leaves(block), this.blockTreeHeight));
    return [...tree.path(index - from), ...(upper?.path(block) ?? [])];
  }

  async blockRoots(): Promise<bigint[]> {
    return (await this.readUpperTree()).roots;
  }

  private get blockTreeHeight(): number {
    return Math.min(this.state.height, this.registry.blockHeight);
  }

  private readUpperTree(): Promise<{ roots: bigint[]; upper?: Tree }> {
    const { root, height, size } = this.state;
    const { blockHeight } = this.registry;
    const read = async (): Promise<{ roots: bigint[]; upper?: Tree }> => {
      if (height <= blockHeight) return { roots: [root] };
      const roots = splitWords(await this.fetch("blockRoots", 0, this.blockOf(size - 1) + 1));
      const upper = await buildTree(roots, height - blockHeight, blockHeight);
      if (upper.root !== root) throw inconsistent("the upper nodes do not hash to the root");
      return { roots, upper };
    };
    return (this.upperTree ??= read());
  }

  private async syncTags(useCache: boolean): Promise<void> {
    const { connection } = this.registry;
    const { block, size } = this.state;
    const cached = useCache ? await readCached<Anchor>(connection.cache, this.cacheKey("tags")) : undefined;
    const holds =
      cached !== undefined &&
      cached.header.number <= block.number &&
      (cached.header.hash === block.hash || (await isOnChain(connection, cached.header)));
    const known = holds ? cached.body : new Uint8Array();
    this.history = holds ? cached.header.history : crypto.randomUUID();

    const onPage = (done: number): void => this.options.onProgress?.({ step: "read", done, total: size });
    this.tags = join([known, await this.fetch("tags", known.length / TAG_BYTES, size, onPage)]);
    if (this.tags.length !== size * TAG_BYTES) throw inconsistent("tags are missing");
    if (holds && known.length === this.tags.length) return;
    const header: Anchor = { number: block.number, hash: block.hash, history: this.history };
    await writeCached(connection.cache, this.cacheKey("tags"), { header, body: this.tags });
  }

  private async fetch(kind: Column, from: number, to: number, onPage?: (done: number) => void): Promise<Uint8Array> {
    const { connection, address } = this.registry;
    const call = { address, abi: registryAbi, functionName: kind };
    const range = { kind, from, to, onPage, signal: this.options.signal };
    const pages = await readPages(connection, range, async (start, count) => {
      const args = [BigInt(start), BigInt(count)] as const;
      const page: Hex = await this.atAnyBlock((blockNumber) =>
        readContract(connection.client, { ...call, args, blockNumber }),
      );
      return hexToBytes(page.slice(2));
    });
    return join(pages);
  }

  private rangeOf(block: number): { from: number; to: number } {
    return { from: block * this.blockSize, to: Math.min((block + 1) * this.blockSize, this.state.size) };
  }

  private cacheKey(name: string): string {
    return `${this.registry.connection.chainId}/${this.registry.address}/${name}`;
  }
}

function remember(root: bigint, leaves: number, tree: Tree): Tree {
  if (tree.root !== root) throw inconsistent("the leaves do not hash to the root");
  trees.set(`${root}/${leaves}`, tree);
  for (const oldest of [...trees.keys()].slice(0, -KEPT_TREES)) trees.delete(oldest);
  return tree;
}

/** Each client words it in its own way. */
function mayBePruned(error: unknown): boolean {
  return hasErrorCode(error, "block-unavailable", "node-error") && !isRevert(error);
}

function inconsistent(cause: string): Error {
  return new ChainError("inconsistent-chain", `What the node says of the registry does not add up: ${cause}.`);
}

/** Unlike `concatBytes`, it takes any number of parts. */
function join(parts: Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((offset, part) => (joined.set(part, offset), offset + part.length), 0);
  return joined;
}

function splitWords(bytes: Uint8Array): bigint[] {
  return Array.from({ length: bytes.length / 32 }, (_, i) => bytesToBigInt(bytes.subarray(32 * i, 32 * i + 32)));
}

function splitRecords(bytes: Uint8Array): Uint8Array[] {
  const records: Uint8Array[] = [];
  for (let start = 2, end; start <= bytes.length; start = end + 2) {
    end = start + bytes[start - 2] * 256 + bytes[start - 1];
    if (end <= bytes.length) records.push(bytes.subarray(start, end));
  }
  return records;
}

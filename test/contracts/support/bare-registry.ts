/** Registries filled with made-up entries, and a model of what they should hold. */
import { IncrementalMerkleTree } from "@zk-kit/incremental-merkle-tree";
import { poseidon2 } from "poseidon-lite";
import { keccak256, numberToHex, slice } from "viem";
import { factoryAbi, registryAbi } from "../../../credentials-src/generated/abi.ts";
import { mergePaths } from "../../../credentials-src/registry/tree.ts";
import { contractAt, sharedContracts } from "./contract.ts";

export const KEY = numberToHex(0xaa, { size: 32 });

let created = 0;

export async function createBareRegistry(world, owner, depth) {
  const factory = contractAt(world, sharedContracts(world).factory, factoryAbi);
  const { events } = await factory.send(owner, "create", "{}", depth, KEY, numberToHex(++created, { size: 16 }));
  return contractAt(world, events[0][1].registry, registryAbi);
}

/** An entry whose leaf, tag and record all differ from those of every other index. */
export function entryAt(index, recordBytes = 3) {
  const hash = keccak256(numberToHex(index, { size: 32 }));
  return { leaf: BigInt(hash) >> 8n, tag: slice(hash, 24), record: "0x".padEnd(2 + 2 * recordBytes, hash.slice(3)) };
}

export const treeOf = (leaves, height) => new IncrementalMerkleTree(poseidon2, height, 0n, 2, [...leaves]);

export class Model {
  entries = [];
  leaves = [];
  /** The height of every root there has been, and those of the roots that count. */
  heights = new Map();
  current = new Set();

  get height() {
    return Math.max(1, Math.ceil(Math.log2(this.leaves.length)));
  }

  get live() {
    return [...this.leaves.keys()].filter((index) => this.leaves[index] !== 0n);
  }

  /** Appends an entry for each record length, and returns the argument of `issue`. */
  issue(recordLengths) {
    const firstIndex = this.entries.length;
    const entries = recordLengths.map((length, i) => entryAt(firstIndex + i, length));
    this.entries.push(...entries);
    this.leaves.push(...entries.map(({ leaf }) => leaf));
    return { firstIndex, keyIndex: 0, entries };
  }

  /** Blanks leaves, and returns the arguments of `revoke`. */
  revoke(indices) {
    const tree = treeOf(this.leaves, this.height);
    const paths = indices.map((index) => ({ index, siblings: tree.createProof(index).siblings.flat() }));
    for (const index of indices) this.leaves[index] = 0n;
    this.current.clear();
    return [indices, mergePaths(paths)];
  }

  /** Ends a transaction, and returns the root that it leaves. */
  commit() {
    const { root } = treeOf(this.leaves, this.height);
    this.heights.set(root, this.height);
    this.current.add(root);
    return root;
  }
}

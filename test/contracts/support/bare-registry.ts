/** Registries filled with made-up entries, and a model of what they should hold. */
import { readFileSync } from "node:fs";
import { IncrementalMerkleTree } from "@zk-kit/incremental-merkle-tree";
import { poseidon2 } from "poseidon-lite";
import { keccak256, numberToHex, slice } from "viem";
import { factoryAbi, registryAbi } from "../../../credentials-src/generated/abi.ts";
import { packagePath } from "../../../credentials-src/package-path.ts";
import { mergePaths } from "../../../credentials-src/registry/tree.ts";
import { compileSolidity } from "../../../toolchain/solc.ts";
import { contractAt, deployContract, sharedContracts } from "./contract.ts";

export const KEY = numberToHex(0xaa, { size: 32 });

let created = 0;
let compiled;

export async function createBareRegistry(world, owner, depth) {
  const factory = contractAt(world, sharedContracts(world).factory, factoryAbi);
  const { events } = await factory.send(owner, "create", "{}", depth, KEY, numberToHex(++created, { size: 16 }));
  return contractAt(world, events[0][1].registry, registryAbi);
}

/** A contract that enrols whatever it is given. */
export async function standInEnroller(world) {
  const path = packagePath("test/contracts/harness/OpenEnroller.sol");
  const { abi, bytecode } = (compiled ??= compileSolidity({ [path]: readFileSync(path, "utf8") })).OpenEnroller;
  const errors = registryAbi.filter(({ type }) => type === "error");
  const enroller = await deployContract(world, { abi: [...abi, ...errors], bytecode });
  const sender = await world.person("passer-by");
  return { ...enroller, enrol: ({ address }, ...args) => enroller.send(sender, "enrol", address, ...args) };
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

  /** Appends entries as an enroller does, and returns them. */
  enrol(count) {
    const { entries } = this.issue(Array(count).fill(2));
    for (const entry of entries) entry.record = `0x03${entry.record.slice(4)}`;
    return entries;
  }

  siblingsOf(indices) {
    const tree = treeOf(this.leaves, this.height);
    return mergePaths(indices.map((index) => ({ index, siblings: tree.createProof(index).siblings.flat() })));
  }

  /** Blanks leaves, and returns the arguments of `revoke`. */
  revoke(indices) {
    const siblings = this.siblingsOf(indices);
    for (const index of indices) this.leaves[index] = 0n;
    this.current.clear();
    return [indices, siblings];
  }

  /** Ends a transaction, and returns the root that it leaves. */
  commit() {
    const { root } = treeOf(this.leaves, this.height);
    this.heights.set(root, this.height);
    this.current.add(root);
    return root;
  }
}

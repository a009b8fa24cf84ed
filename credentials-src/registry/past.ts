/** A registry's tree under an earlier root, rebuilt from the chain's present state. */
import { numberToHex, type Hex } from "viem";
import type { Block } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { ChainError, InputError, UnsatisfiedError } from "../core/errors.ts";
import { registryAbi } from "../generated/abi.ts";
import { readState, type Registry } from "./registry.ts";
import type { Snapshot, TreeView } from "./snapshot.ts";
import { requireAbility } from "./staff-call.ts";
import { buildTree, type Tree } from "./tree.ts";

/** Checks a root that a request is to name. `"current"` stands for the present one. */
export async function resolveRoot(registry: Registry, given: string): Promise<Hex> {
  if (!/^(current|0x[0-9a-f]{64})$/i.test(given)) {
    throw new InputError("bad-request", `A root is "current", or 0x and 64 hexadecimal digits.`);
  }
  const state = await readState(registry);
  const root = given.startsWith("0") ? BigInt(given) : state.root;
  await readRootHistory(registry, root, state.block);
  return numberToHex(root, { size: 32 });
}

/** It reads the blocks in which something has changed since, and is checked against the root. */
export async function treeUnder(snapshot: Snapshot, root: bigint, signal?: AbortSignal): Promise<TreeView> {
  const { registry, state } = snapshot;
  const { connection, address, blockHeight } = registry;
  const contract = { address, abi: registryAbi, blockNumber: BigInt(state.block.number) };
  const { size, revoked, height } = await readRootHistory(registry, root, state.block);

  const blanked = new Map<number, bigint>();
  while (revoked + blanked.size < state.revoked) {
    signal?.throwIfAborted();
    const call = { ...contract, functionName: "revocationAfter", args: [revoked + blanked.size] } as const;
    const [, , , indices, leaves] = await callNode(readContract(connection.client, call));
    if (indices.every((index) => blanked.has(Number(index)))) throw inconsistent();
    for (const [i, index] of indices.entries()) blanked.set(Number(index), leaves[i]);
  }

  const blockSize = 2 ** blockHeight;
  const blockOf = (index: number): number => Math.floor(index / blockSize);
  const leaf = async (index: number): Promise<bigint> => blanked.get(index) ?? snapshot.leaf(index);
  const trees = new Map<number, Tree>();
  async function treeOf(block: number): Promise<Tree> {
    const known = trees.get(block);
    if (known) return known;
    const leaves: bigint[] = [];
    for (let index = block * blockSize; index < size && blockOf(index) === block; index++)
      leaves.push(await leaf(index));
    const tree = await buildTree(leaves, Math.min(height, blockHeight));
    trees.set(block, tree);
    return tree;
  }

  const changed = new Set([...blanked.keys(), size - 1].map(blockOf));
  const roots = (await snapshot.blockRoots()).slice(0, blockOf(size - 1) + 1);
  for (const block of changed) if (block < roots.length) roots[block] = (await treeOf(block)).root;
  const upper = height > blockHeight ? await buildTree(roots, height - blockHeight, blockHeight) : undefined;
  if ((upper?.root ?? roots[0]) !== root) throw inconsistent();
  return {
    state: { ...state, size, revoked, height, root },
    leaf,
    path: async (index) => [
      ...(await treeOf(blockOf(index))).path(index % blockSize),
      ...(upper?.path(blockOf(index)) ?? []),
    ],
  };
}

async function readRootHistory(
  registry: Registry,
  root: bigint,
  block: Block,
): Promise<Record<"size" | "revoked" | "height", number>> {
  const { connection, address } = registry;
  requireAbility(registry, "history", "keeps no earlier roots");
  const call = { address, abi: registryAbi, functionName: "rootHistory", args: [root] } as const;
  const history = await callNode(readContract(connection.client, { ...call, blockNumber: BigInt(block.number) }));
  if (history.size > 0) return history;
  throw new UnsatisfiedError("unknown-root", `Registry ${address} is empty, or never had the root that is asked for.`);
}

function inconsistent(): Error {
  return new ChainError("inconsistent-chain", "What the node says of the registry's past does not add up to its root.");
}

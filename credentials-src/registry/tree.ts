import { IncrementalMerkleTree } from "@zk-kit/incremental-merkle-tree";
import { poseidon2 } from "poseidon-lite/poseidon2";
import { pause } from "../core/pause.ts";

export interface Tree {
  root: bigint;
  /** The siblings of a node's path, from the bottom up. */
  path(index: number): bigint[];
}

/** A tree is built from parts of this height, about 20 ms of hashing each, so that a page stays responsive. */
const PART_HEIGHT = 6;

const emptyNodes = [0n];

function emptyNode(level: number): bigint {
  while (emptyNodes.length <= level) emptyNodes.push(poseidon2(Array(2).fill(emptyNodes.at(-1))));
  return emptyNodes[level];
}

/** The tree of `height` levels over nodes that stand `baseLevel` levels above the leaves. */
export async function buildTree(nodes: bigint[], height: number, baseLevel = 0): Promise<Tree> {
  await pause();
  if (height <= PART_HEIGHT) {
    const tree = new IncrementalMerkleTree(poseidon2, height, emptyNode(baseLevel), 2, nodes);
    return { root: tree.root, path: (index) => tree.createProof(index).siblings.flat() };
  }
  const width = 2 ** PART_HEIGHT;
  const parts: Tree[] = [];
  for (let start = 0; start < nodes.length; start += width) {
    parts.push(await buildTree(nodes.slice(start, start + width), PART_HEIGHT, baseLevel));
  }
  const roots = parts.map((part) => part.root);
  const upper = await buildTree(roots, height - PART_HEIGHT, baseLevel + PART_HEIGHT);
  const path = (index: number): bigint[] => {
    const part = Math.floor(index / width);
    return [...parts[part].path(index % width), ...upper.path(part)];
  };
  return { root: upper.root, path };
}

/** The root that a tree had while a leaf was its last, from that leaf's path in the tree as it is now. */
export function rootUpTo(index: number, leaf: bigint, siblings: bigint[]): bigint {
  return siblings
    .slice(0, Math.max(32 - Math.clz32(index), 1))
    .reduce((node, left, level) => poseidon2((index >>> level) & 1 ? [left, node] : [node, emptyNode(level)]), leaf);
}

/** Merges the paths of leaves, in ascending order, into the siblings that the contract's `revoke` takes. */
export function mergePaths(paths: { index: number; siblings: bigint[] }[]): bigint[] {
  return paths[0].siblings.flatMap((_, level) => {
    const byNode = new Map(paths.map(({ index, siblings }) => [Math.floor(index / 2 ** level), siblings[level]]));
    return [...byNode].filter(([node]) => !byNode.has(node + (node % 2 ? -1 : 1))).map(([, sibling]) => sibling);
  });
}

import { poseidon9 } from "poseidon-lite/poseidon9";
import { pause } from "../core/pause.ts";

export interface Interval {
  low: bigint;
  high: bigint;
}

/** The circuit's inputs that place a value in a set. */
export interface SetPath {
  lows: bigint[];
  highs: bigint[];
  selector: bigint[];
  children: bigint[][];
}

export interface SetTree {
  root: bigint;
  /** The path of the interval that holds a value. The caller has made sure that there is one. */
  path(value: bigint): SetPath;
}

const LEAF_INTERVALS = 4;
const ARITY = 9;
const LEVELS = 3;

/** The largest encoded value, that of the text whose hash is all ones. */
const TOP = 2n ** 248n;

/** It holds no value. */
const PADDING: Interval = { low: 1n, high: 0n };

/** The sorted intervals that hold exactly the given distinct values, or exactly every other value but the absent one. */
export function toIntervals(values: bigint[], complement: boolean): Interval[] {
  const sorted = values.toSorted((a, b) => (a < b ? -1 : 1));
  if (!complement) return sorted.map((value) => ({ low: value, high: value }));
  return [0n, ...sorted]
    .map((value, i) => ({ low: value + 1n, high: (sorted[i] ?? TOP + 1n) - 1n }))
    .filter(({ low, high }) => low <= high);
}

export async function buildSetTree(intervals: Interval[]): Promise<SetTree> {
  const leaves = inGroups(intervals, LEAF_INTERVALS, PADDING);
  let groups = leaves.map((leaf) => [0n, ...leaf.flatMap(({ low, high }) => [low, high])]);
  const levels: bigint[][][] = [];
  while (levels.length < LEVELS) {
    const nodes: bigint[] = [];
    for (const group of groups) {
      await pause();
      nodes.push(poseidon9(group));
    }
    groups = inGroups(nodes, ARITY, 0n);
    levels.push(groups);
  }
  return {
    root: poseidon9(groups[0]),
    path(value) {
      const position = intervals.findIndex(({ low, high }) => low <= value && value <= high);
      const leaf = Math.floor(position / LEAF_INTERVALS);
      return {
        lows: leaves[leaf].map(({ low }) => low),
        highs: leaves[leaf].map(({ high }) => high),
        selector: leaves[leaf].map((_, i) => BigInt(i === position % LEAF_INTERVALS)),
        children: levels.map((level, height) => level[Math.floor(leaf / ARITY ** (height + 1))]),
      };
    },
  };
}

function inGroups<T>(items: T[], size: number, padding: T): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, group) =>
    Array.from({ length: size }, (_, i) => items[group * size + i] ?? padding),
  );
}

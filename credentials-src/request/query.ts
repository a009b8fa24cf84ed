import { poseidon9 } from "poseidon-lite/poseidon9";
import { InputError } from "../core/errors.ts";
import { SIZE_LIMITS, type CircuitSize } from "../keys/manifest.ts";
import { claimPosition, type Claim, type Schema } from "../schema/schema.ts";
import { encodeValue, NUMBER_RANGE } from "../schema/value.ts";
import { checkCondition, type Condition } from "./condition.ts";
import { buildSetTree, toIntervals, type Interval, type SetTree } from "./set-tree.ts";

/** The layout of a query's header, in bits, as the circuit has it: 32 reveal flags, 16 comparisons, then the sets. */
const POSITION_BITS = 6;
const DIFFERS_FLAG = 2 ** POSITION_BITS;
const COMPARISON_BITS = POSITION_BITS + 1;
const COMPARISONS_AT = 32;
const SETS_AT = COMPARISONS_AT + 16 * COMPARISON_BITS;

export interface Comparison extends Interval {
  position: number;
  differs: boolean;
}

/** What is asked of one credential, in the circuit's terms. It is the same under every size that it fits. */
export interface Query {
  hash: bigint;
  /** The positions of the claims to reveal, ascending. */
  reveal: number[];
  /** The conditions with canonical values, in the order given. */
  conditions: Condition[];
  comparisons: Comparison[];
  sets: { position: number; tree: SetTree }[];
  /** One more than the last position that is used. */
  claims: number;
}

export async function compileQuery(schema: Schema, asked: { reveal: string[]; where: Condition[] }): Promise<Query> {
  const reveal = [...new Set(asked.reveal.map((name) => claimPosition(schema, name)))].sort((a, b) => a - b);
  const conditions = asked.where.map((condition) => checkCondition(schema, condition));
  const setCount = conditions.filter((condition) => "values" in condition).length;
  if (setCount > SIZE_LIMITS.sets.max || conditions.length - setCount > SIZE_LIMITS.comparisons.max) {
    throw new InputError("too-many-conditions", "The request has more conditions than any circuit can take.");
  }

  const comparisons: Comparison[] = [];
  const sets: Query["sets"] = [];
  for (const condition of conditions) {
    const position = claimPosition(schema, condition.claim);
    const claim = schema.claims[position];
    if ("values" in condition) {
      const values = condition.values.map((value) => encodeValue(claim, value));
      sets.push({ position, tree: await buildSetTree(toIntervals(values, condition.op === "not in")) });
    } else {
      comparisons.push({ position, differs: condition.op === "!=", ...toInterval(claim, condition) });
    }
  }
  const claims = 1 + Math.max(-1, ...reveal, ...[...comparisons, ...sets].map(({ position }) => position));
  return { hash: hashQuery({ reveal, comparisons, sets }), reveal, conditions, comparisons, sets, claims };
}

/** The first of some sizes that a query fits. The contract picks the same way. */
export function pickSize<Size extends CircuitSize>(sizes: readonly Size[], query: Query): Size {
  const { claims, comparisons, sets } = query;
  const fits = (size: Size): boolean =>
    claims <= size.claims && comparisons.length <= size.comparisons && sets.length <= size.sets;
  const size = sizes.find(fits);
  if (size) return size;
  const largest = sizes[sizes.length - 1];
  throw new InputError(
    "too-many-conditions",
    `The request has ${comparisons.length} comparisons and ${sets.length} sets on the first ${claims} claims. ` +
      `This registry takes ${largest.comparisons} comparisons and ${largest.sets} sets on the first ${largest.claims}.`,
  );
}

export function revealMask(reveal: number[]): number {
  return reveal.reduce((mask, position) => mask + 2 ** position, 0);
}

function toInterval(claim: Claim, condition: Exclude<Condition, { values: unknown }>): Interval {
  if (condition.op === "between") {
    return { low: encodeValue(claim, condition.min), high: encodeValue(claim, condition.max) };
  }
  const value = encodeValue(claim, condition.value);
  switch (condition.op) {
    case "=":
    case "!=":
      return { low: value, high: value };
    case "<":
      return { ...NUMBER_RANGE, high: value - 1n };
    case "<=":
      return { ...NUMBER_RANGE, high: value };
    case ">":
      return { ...NUMBER_RANGE, low: value + 1n };
    case ">=":
      return { ...NUMBER_RANGE, low: value };
  }
}

function hashQuery({ reveal, comparisons, sets }: Pick<Query, "reveal" | "comparisons" | "sets">): bigint {
  let link = BigInt(revealMask(reveal));
  for (const [i, { position, differs }] of comparisons.entries()) {
    link += BigInt(position + 1 + (differs ? DIFFERS_FLAG : 0)) << BigInt(COMPARISONS_AT + COMPARISON_BITS * i);
  }
  for (const [i, { position }] of sets.entries()) link += BigInt(position + 1) << BigInt(SETS_AT + POSITION_BITS * i);

  const extend = (words: bigint[]): bigint => poseidon9([link, ...Array.from({ length: 8 }, (_, i) => words[i] ?? 0n)]);
  const bounds = comparisons.flatMap(({ low, high }) => [low, high]);
  do link = extend(bounds.splice(0, 8));
  while (bounds.length > 0);
  return sets.length > 0 ? extend(sets.map(({ tree }) => tree.root)) : link;
}

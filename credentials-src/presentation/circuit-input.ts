import { poseidon2 } from "poseidon-lite/poseidon2";
import type { CircuitSize } from "../keys/manifest.ts";
import { CHUNK_CLAIMS, hashClaims } from "../registry/leaf.ts";
import type { Query } from "../request/query.ts";
import { buildSetTree, type SetPath } from "../request/set-tree.ts";
import { spreadRevealed, type Signals } from "./signals.ts";

/** A credential as the circuit sees it, with its place in a tree whose height is the number of siblings. */
export interface Opening {
  secret: bigint;
  /** All 32, encoded. */
  claims: bigint[];
  expiry: number;
  salt: bigint;
  index: number;
  siblings: bigint[];
  root: bigint;
}

/** What a proof is to be bound to. */
export interface Statement {
  query: Query;
  scope: bigint;
  context: bigint;
  validUntil: number;
}

export type CircuitInput = Signals & Record<string, bigint | bigint[] | bigint[][] | bigint[][][]>;

let unusedSet: Promise<SetPath> | undefined;

export function pseudonymOf(secret: bigint, scope: bigint): bigint {
  return poseidon2([secret, scope]);
}

/** Every input of the circuit, with the slots that the query does not use padded. */
export async function circuitInput(size: CircuitSize, opening: Opening, statement: Statement): Promise<CircuitInput> {
  const { secret, claims, index, siblings } = opening;
  const { query, scope } = statement;
  const times = <T>(length: number, at: (i: number) => T): T[] => Array.from({ length }, (_, i) => at(i));
  const selector = (position?: number): bigint[] => times(size.claims, (i) => BigInt(i === position));
  const opened = CHUNK_CLAIMS * Math.ceil(size.claims / CHUNK_CLAIMS);
  const comparisons = times(size.comparisons, (i) => query.comparisons.at(i));
  const revealed = query.reveal.map((position) => claims[position]);

  const input: CircuitInput = {
    root: opening.root,
    height: BigInt(siblings.length),
    scope,
    pseudonym: pseudonymOf(secret, scope),
    context: statement.context,
    validUntil: BigInt(statement.validUntil),
    query: query.hash,
    revealed: spreadRevealed(query, revealed, size.claims),

    secret,
    claims: claims.slice(0, opened),
    claimsTail: hashClaims(claims.slice(opened)),
    expiry: BigInt(opening.expiry),
    salt: opening.salt,
    pathBits: times(size.depth, (level) => (BigInt(index) >> BigInt(level)) & 1n),
    siblings: times(size.depth, (level) => siblings.at(level) ?? 0n),

    reveal: times(size.claims, (position) => BigInt(query.reveal.includes(position))),
    comparisonSelectors: comparisons.map((slot) => selector(slot?.position)),
    lows: comparisons.map((slot) => slot?.low ?? 0n),
    highs: comparisons.map((slot) => slot?.high ?? 0n),
    differs: comparisons.map((slot) => BigInt(slot?.differs ?? false)),
  };
  // The witness generator knows no input of length 0.
  if (size.sets === 0) return input;

  const padding = await (unusedSet ??= buildSetTree([{ low: 0n, high: 0n }]).then((tree) => tree.path(0n)));
  const sets = times(size.sets, (i) => query.sets.at(i));
  const paths = sets.map((slot) => slot?.tree.path(claims[slot.position]) ?? padding);
  return {
    ...input,
    setSelectors: sets.map((slot) => selector(slot?.position)),
    setLows: paths.map((path) => path.lows),
    setHighs: paths.map((path) => path.highs),
    setIntervalSelectors: paths.map((path) => path.selector),
    setChildren: paths.map((path) => path.children),
  };
}

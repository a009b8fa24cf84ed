/**
 * Writes Poseidon of two field elements as straight-line Solidity. It is circomlib's function in another basis, in which
 * a partial round takes 4 multiplications by a constant in place of 9. Hashing is the largest cost of every change to a
 * tree, and this takes 12,700 gas where the contract of the poseidon-solidity package takes 18,000.
 *
 * The code has three variables. The true state is an affine function of them, which is known here and never computed
 * on chain. Before each round the variables move to a basis in which the round is cheap:
 * - a variable may be any multiple of a state word, since (σx)^5 = σ^5 x^5. So one coefficient of each is made 1;
 * - in a partial round, the two words that skip the S-box are kept in observer canonical form, which makes two
 *   coefficients 0. Their round constants are only carried along.
 */
import { Field } from "@noble/curves/abstract/modular.js";
import { grainGenConstants } from "@noble/curves/abstract/poseidon.js";
import { numberToHex } from "viem";
import { FIELD_ORDER } from "../../credentials-src/core/field.ts";

/** Rows of three coefficients and a constant. */
type Affine = bigint[][];

const F = Field(FIELD_ORDER);
const [ROUNDS_FULL, ROUNDS_PARTIAL] = [8, 57];
const NAMES = ["x", "y", "z"];
const IDENTITY: Affine = [0, 1, 2].map((row) => [0, 1, 2, 3].map((column) => BigInt(row === column)));

/** First `inner`, then `outer`. */
function compose(outer: Affine, inner: Affine): Affine {
  const extended = [...inner, [0n, 0n, 0n, 1n]];
  return outer.map((row) =>
    extended[0].map((_, j) => F.create(row.reduce((sum, a, k) => sum + a * extended[k][j], 0n))),
  );
}

/** For a map that keeps the first word apart from the other two. */
function invert([[scale], [, a, b, p], [, c, d, q]]: Affine): Affine {
  const over = F.inv(F.create(a * d - b * c));
  const rows = [
    [0n, d, -b, b * q - d * p],
    [0n, -c, a, c * p - a * q],
  ];
  return [[F.inv(scale), 0n, 0n, 0n], ...rows.map((row) => row.map((value) => F.create(value * over)))];
}

/** With the matrix as [[D, C], [B, A]], the words C·w and C·(A − trace A)·w. */
function observerBasis([[, c1, c2], [, a11, a12], [, a21, a22]]: bigint[][]): Affine {
  return [IDENTITY[0], [0n, c1, c2, 0n], [0n, F.create(c2 * a21 - c1 * a22), F.create(c1 * a12 - c2 * a11), 0n]];
}

/** Every term is below the field's order, which fits 256 bits five times, so four of them add up with no overflow. */
function sumOf(row: bigint[]): string {
  const terms = row.flatMap((coefficient, j) => {
    if (coefficient === 0n) return [];
    if (j === 3) return numberToHex(coefficient);
    return coefficient === 1n && j === 0 ? NAMES[j] : `mulmod(${NAMES[j]}, ${numberToHex(coefficient)}, f)`;
  });
  return terms.reduce((sum, term) => `add(${sum}, ${term})`);
}

function rounds(): string[] {
  const { roundConstants, mds } = grainGenConstants({
    Fp: F,
    t: 3,
    roundsFull: ROUNDS_FULL,
    roundsPartial: ROUNDS_PARTIAL,
  });
  const mix = mds.map((row) => [...row, 0n]);
  const lines: string[] = [];
  let state = IDENTITY;
  for (const [round, constants] of roundConstants.entries()) {
    const boxes = round < ROUNDS_FULL / 2 || round >= ROUNDS_FULL / 2 + ROUNDS_PARTIAL ? 3 : 1;
    state = compose(
      IDENTITY.map((row, i) => row.with(3, constants[i])),
      state,
    );
    const plain = boxes === 3 ? IDENTITY : observerBasis(mds);
    const basis = compose(plain, state).map((row, i) => {
      const scale = F.inv(row[0] || 1n);
      return plain[i].with(3, i < boxes ? 0n : F.neg(row[3])).map((value) => F.mul(value, scale));
    });
    const [x, y, z] = compose(basis, state).map(sumOf);
    lines.push(`{ let a := ${x} let b := ${y} z := ${z} y := b x := a }`);
    for (const name of NAMES.slice(0, boxes)) {
      lines.push(`{ let a := mulmod(${name}, ${name}, f) ${name} := mulmod(mulmod(a, a, f), ${name}, f) }`);
    }
    const boxed = invert(basis).map((row, i) => (i < boxes ? row.map((value) => F.pow(value, 5n)) : row));
    state = compose(mix, boxed);
  }
  return [...lines, `mstore(0, mod(${sumOf(state[0])}, f))`];
}

export function poseidonSource(notice: string): string {
  const body = rounds().map((line) => `            ${line}`);
  return `// SPDX-License-Identifier: GPL-3.0-only
${notice}pragma solidity ^0.8.28;

/// @title Poseidon of two field elements, as circomlib has it
/// @dev scripts/contracts/poseidon.ts explains the constants.
contract Poseidon {
    function hash(uint256[2] calldata) external pure returns (uint256) {
        assembly {
            // The second term is 0. It keeps the optimiser from writing the order out at each use.
            let f := add(${numberToHex(FIELD_ORDER)}, lt(calldatasize(), 4))
            let x := 0
            let y := calldataload(4)
            let z := calldataload(36)
${body.join("\n")}
            return(0, 32)
        }
    }
}
`;
}

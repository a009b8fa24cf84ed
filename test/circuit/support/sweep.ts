import { sum } from "./circuit.ts";
import { mod } from "./field.ts";

/**
 * The wires of a valid witness that can take another value while all others keep theirs.
 *
 * Adding d to a wire changes a row's A·B − C by d·(quadratic·d + linear), so each row allows every d, no d but 0, or
 * one more. That covers every value of the field, where trying a few would miss a second root.
 */
export function looseWires(rows, witness) {
  const pinned = new Set([0]);
  const secondRoots = new Map();
  for (const row of rows) {
    const coefficients = new Map();
    for (const [side, terms] of row.entries()) {
      for (const { wire, coefficient } of terms) {
        if (!pinned.has(wire)) coefficients.set(wire, (coefficients.get(wire) ?? [0n, 0n, 0n]).with(side, coefficient));
      }
    }
    const [sumA, sumB] = [sum(row[0], witness), sum(row[1], witness)];
    for (const [wire, [a, b, c]] of coefficients) {
      const [quadratic, linear] = [mod(a * b), mod(a * sumB + b * sumA - c)];
      if (quadratic === 0n && linear === 0n) continue;
      const earlier = secondRoots.get(wire);
      const disagrees = earlier && mod(earlier.linear * quadratic - linear * earlier.quadratic) !== 0n;
      if (quadratic === 0n || linear === 0n || disagrees) pinned.add(wire);
      else secondRoots.set(wire, { quadratic, linear });
    }
  }
  return [...witness.keys()]
    .filter((wire) => !pinned.has(wire))
    .map((wire) => ({ wire, to: secondRoots.has(wire) ? "one other value" : "any value" }));
}

/** From a witness to the scalars of the key's H bases: the matrices, the transforms and the quotient. */
import { ELEMENT_BYTES } from "../bn254.ts";
import { ENTRY_BYTES } from "../formats/zkey.ts";
import { at, type Code, fill, i32, increase, item, type Local, loopUp, loopWhile } from "../wasm/code.ts";
import { select, set, times, type Value, when } from "../wasm/code.ts";
import type { ModuleBuilder } from "../wasm/module.ts";
import type { PrimeField } from "./field.ts";
import { WIDTH } from "./montgomery.ts";

export function definePolynomials(module: ModuleBuilder, fr: PrimeField): void {
  const { size } = fr;
  const element = (array: Value, index: Value): Code => item(array, index, size);

  /**
   * For each index below `count`, three abreast: `factors` names two elements, and `consume` gets their product.
   * Past the end the last product is repeated, and not consumed.
   */
  function forEachProduct(
    local: () => Local,
    count: Value,
    factors: (index: Local) => Value[],
    consume: (index: Local, product: number) => Code,
  ): Code {
    const first = local();
    const strands = times(WIDTH, (strand) => ({ wanted: at(first, strand), index: local(), product: fr.temp() }));
    return loopUp(first, 0, count, WIDTH, [
      strands.map(({ wanted, index }) => set(index, select(wanted, at(count, -1), i32.lt(wanted, count)))),
      fr.mul(strands.map(({ index, product }) => [product, ...factors(index)])),
      strands.map(({ wanted, index, product }) => when(i32.eq(index, wanted), consume(index, product))),
    ]);
  }

  // `index` with its bits reversed, among `count` indices, a power of two.
  const reverse = module.function("fr.reverse", (_, index, count) => [
    [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff].map((mask, step) =>
      set(index, i32.or(i32.shl(i32.and(index, mask), 1 << step), i32.and(i32.shr(index, 1 << step), mask))),
    ),
    i32.shr(index, at(i32.leadingZeros(count), 1)),
  ]);

  // Continues the geometric sequence that starts at `out[0]`.
  module.procedure("fr.powers", (local, out, ratio, count) => {
    const index = local();
    const next = element(out, index);
    return loopUp(index, 1, count, 1, [fr.mul([[next, at(next, -size), ratio]]), fr.reduce(next, next)]);
  });

  // Rewrites a key's matrix entries in place, as a place in `evaluate`'s output, a wire and a coefficient.
  const decodeCoefficient = fr.defineDecoder("decodeCoefficient", 512);
  module.procedure("fr.loadEntries", (local, entries, count, rows) => {
    const entry = local();
    return loopUp(entry, entries, item(entries, count, ENTRY_BYTES), ENTRY_BYTES, [
      i32.store(entry, 0, i32.add(i32.mul(i32.load(entry), rows), reverse(i32.load(entry, 4), rows))),
      i32.store(entry, 4, i32.load(entry, 8)),
      decodeCoefficient(at(entry, 8), at(entry, 12), 1),
    ]);
  });

  // Writes the rows of A · witness, then those of B · witness, each in bit-reversed order.
  module.procedure("fr.evaluate", (local, out, rows, entries, count, witness) => {
    const entry = (index: Local): Code => item(entries, index, ENTRY_BYTES);
    const row = local();
    return [
      fill(out, 0, i32.mul(rows, 2 * size)),
      forEachProduct(
        local,
        count,
        (index) => [at(entry(index), 8), element(witness, i32.load(entry(index), 4))],
        (index, product) => [set(row, element(out, i32.load(entry(index)))), fr.add(row, row, product)],
      ),
    ];
  });

  module.procedure("fr.mulAll", (local, out, a, b, count) =>
    forEachProduct(
      local,
      count,
      (index) => [element(a, index), element(b, index)],
      (index, product) => fr.copy(element(out, index), product),
    ),
  );

  // Radix-2 decimation in time, in place, from bit-reversed to natural order. `roots` holds the first count / 2
  // powers of the root of unity, canonical. Values start below 2p and are never reduced: each of at most 27 layers
  // adds 4p, which keeps a value times a root within the multiplier's 169p². They come out below 110p.
  const fft = module.procedure("fr.fft", (local, values, count, roots) => {
    const [half, step, pairs, low] = times(4, () => local());
    const within = (pair: Local): Code => i32.and(pair, at(half, -1));
    const lowOf = (pair: Local): Code => element(values, i32.sub(i32.shl(pair, 1), within(pair)));
    const butterfly = (product: Value): Code => [
      fr.looseSub(element(low, half), low, product),
      fr.looseAdd(low, low, product),
    ];
    const copied = fr.temp();
    return [
      set(pairs, i32.shr(count, 1)),
      // The first layer's only root is 1.
      set(half, 1),
      loopUp(low, values, item(values, pairs, 2 * size), 2 * size, [fr.copy(copied, at(low, size)), butterfly(copied)]),
      set(half, 2),
      loopWhile(i32.lt(half, count), [
        set(step, i32.div(pairs, half)),
        forEachProduct(
          local,
          pairs,
          (pair) => [element(lowOf(pair), half), element(roots, i32.mul(within(pair), step))],
          (pair, product) => [set(low, lowOf(pair)), butterfly(product)],
        ),
        increase(half, half),
      ]),
    ];
  });

  // Takes a polynomial's values on the domain, in bit-reversed order, to its values on the coset g · domain, in
  // natural order; `values` is overwritten. A forward transform read backwards is the inverse one but for a factor
  // of 1 / count, so `shifts` holds g^i / count.
  module.procedure("fr.toCoset", (local, out, values, count, roots, shifts) => [
    fft(values, count, roots),
    forEachProduct(
      local,
      count,
      (index) => [element(values, i32.and(i32.sub(count, index), at(count, -1))), element(shifts, index)],
      (index, product) => fr.copy(element(out, reverse(index, count)), product),
    ),
    fft(out, count, roots),
  ]);

  // Writes the scalars a · b − c from three outputs of `toCoset`, which it overwrites. The key's H bases already
  // divide by the vanishing polynomial, which is constant on the coset.
  module.procedure("fr.quotient", (local, scalars, a, b, c, count) => {
    const row = local();
    return [
      loopUp(
        row,
        0,
        count,
        1,
        [a, c].map((values) => fr.reduce(element(values, row), element(values, row))),
      ),
      forEachProduct(
        local,
        count,
        (index) => [element(a, index), element(b, index)],
        (index, product) => [
          fr.sub(product, product, element(c, index)),
          fr.encode(item(scalars, index, ELEMENT_BYTES), product, 1),
        ],
      ),
    ];
  });
}

/**
 * Arithmetic modulo a prime p. Operations take addresses, the output first, and an output may be one of its inputs.
 * Values are reduced only where it matters, and each operation states its bounds: *canonical* means below p.
 */
import { ELEMENT_BYTES, mod } from "../bn254.ts";
import { type Code, i32, i64, item, loopUp, set, times, v128, type Value, when } from "../wasm/code.ts";
import type { Call, ModuleBuilder } from "../wasm/module.ts";
import { FIELD_BYTES, LIMB_BITS, LIMB_MASK, LIMBS, RADIX_BITS, toLimbs } from "./limbs.ts";
import { defineMultiplier, type Multiplier } from "./montgomery.ts";

/** What curves need of their coordinates. In an extension field the bounds hold for each component. */
export interface Field {
  size: number;
  zero: number;
  one: number;
  temp(): number;
  /** Independent products `[out, a, b]`. Inputs below 6p give outputs below 2p. */
  mul: Multiplier;
  /** Independent squares `[out, a]`. Inputs below 4p give outputs below 2p. */
  square: Multiplier;
  /** `out = 1 / a`, or 0 for 0. An input below 4p gives an output below 2p. */
  invert: Call;
  /** Canonical `a`, `a + b`, `a − b` and `a − b − c`, of inputs below 8p. */
  reduce: Call;
  add: Call;
  sub: Call;
  subBoth: Call;
  /** `a + b` and `a − b + 4p` as integers, without reduction; the second needs `b ≤ 4p`. */
  looseAdd: Call;
  looseSub: Call;
  copy(out: Value, a: Value): Code;
  /** Compares two canonical values. */
  equal: Call;
}

export interface PrimeField extends Field {
  /** The limbs of a value in Montgomery form, for `ModuleBuilder.constant`. */
  words(value: bigint): number[];
  /** Defines `out = Σ weight · input`: canonical, or with `offset` the integer sum plus `offset · p`. */
  defineSum(name: string, weights: number[], offset?: number): Call;
  /** Defines `(out, bytes, count)`, which reads 32-byte values held times 2^`shift` as canonical elements. */
  defineDecoder(name: string, shift: number): Call;
  /** `(bytes, elements, count)` writes the plain values, 32 bytes each. */
  encode: Call;
}

const TOP = LIMBS - 1;
const SHIFT = BigInt(LIMB_BITS);

export function definePrimeField(module: ModuleBuilder, name: string, prime: bigint, simd: boolean): PrimeField {
  const temp = (): number => module.scratch(FIELD_BYTES);
  const plain = (value: bigint): number[] => toLimbs(mod(value, prime)).map(Number);
  const words = (value: bigint): number[] => plain(value << BigInt(RADIX_BITS));
  const mul = defineMultiplier(module, `${name}.mul`, { prime, terms: 1, simd });
  const defineSum = summation(module, name, prime);
  const reduce = defineSum("reduce", [1]);

  const copy = module.procedure(`${name}.copy`, (_, out, a) => [
    simd
      ? times(2, (part) => v128.store(out, 16 * part, v128.load(a, 16 * part)))
      : times(4, (part) => i64.store(out, 8 * part, i64.load(a, 8 * part))),
    i32.store(out, 4 * TOP, i32.load(a, 4 * TOP)),
  ]);

  const equal = module.function(`${name}.equal`, (_, a, b) =>
    i32.isZero(
      times(LIMBS, (limb) => i32.xor(i32.load(a, 4 * limb), i32.load(b, 4 * limb))).reduce((x, y) => i32.or(x, y)),
    ),
  );

  // Fermat: a^(p − 2), a hexadecimal digit at a time.
  const invert = module.procedure(`${name}.invert`, (local, out, a) => {
    const powers = times(16, temp);
    const [first, ...digits] = [...(prime - 2n).toString(16)].map((digit) => parseInt(digit, 16));
    const counter = local();
    return [
      copy(powers[1], a),
      times(14, (index) => mul([[powers[index + 2], powers[index + 1], powers[1]]])),
      copy(out, powers[first]),
      digits.map((digit) => [
        loopUp(counter, 0, 4, 1, mul([[out, out, out]])),
        digit > 0 ? mul([[out, out, powers[digit]]]) : [],
      ]),
    ];
  });

  // Each value is read whole before its element is written, so the bytes may lie at the end of the output.
  const defineDecoder = (decoder: string, shift: number): Call =>
    module.procedure(`${name}.${decoder}`, (local, out, bytes, count) => {
      const [index, source, value] = [local(), local(), temp()];
      const factor = module.constant(plain(1n << BigInt(2 * RADIX_BITS - shift)));
      return loopUp(index, 0, count, 1, [
        set(source, item(bytes, index, ELEMENT_BYTES)),
        times(LIMBS, (limb) => {
          const byte = Math.min((limb * LIMB_BITS) >> 3, ELEMENT_BYTES - 8);
          const bits = i64.shr(i64.load(source, byte), BigInt(limb * LIMB_BITS - 8 * byte));
          return i64.store32(value, 4 * limb, i64.and(bits, LIMB_MASK));
        }),
        mul([[value, value, factor]]),
        reduce(item(out, index, FIELD_BYTES), value),
      ]);
    });

  const encode = module.procedure(`${name}.encode`, (local, bytes, elements, count) => {
    const [index, value] = [local(), temp()];
    return loopUp(index, 0, count, 1, [
      mul([[value, item(elements, index, FIELD_BYTES), module.constant(plain(1n))]]),
      reduce(value, value),
      // Word k starts 3k bits into limb k, and ends in limb k + 1.
      times(ELEMENT_BYTES / 4, (word) => {
        const pair = i64.or(i64.load32(value, 4 * word), i64.shl(i64.load32(value, 4 * word + 4), SHIFT));
        return i64.store32(item(bytes, index, ELEMENT_BYTES), 4 * word, i64.shr(pair, BigInt(3 * word)));
      }),
    ]);
  });

  return {
    size: FIELD_BYTES,
    zero: module.constant(words(0n)),
    one: module.constant(words(1n)),
    temp,
    words,
    mul,
    square: (squares) => mul(squares.map(([out, a]) => [out, a, a])),
    invert,
    reduce,
    add: defineSum("add", [1, 1]),
    sub: defineSum("sub", [1, -1]),
    subBoth: defineSum("subBoth", [1, -1, -1]),
    looseAdd: defineSum("looseAdd", [1, 1], 0),
    looseSub: defineSum("looseSub", [1, -1], 4),
    copy,
    equal,
    defineSum,
    defineDecoder,
    encode,
  };
}

/**
 * Weighted sums, in one pass of signed carries. For a canonical result the quotient by p is first estimated from the
 * top limbs. The estimate is never too large, and is too small only for a sum within about 2^-14 · p above a multiple
 * of p; then one more subtraction follows.
 */
function summation(module: ModuleBuilder, field: string, prime: bigint): PrimeField["defineSum"] {
  const limbs = toLimbs(prime);
  const topLimb = Number(limbs[TOP]);

  const subtractIfAbove = module.procedure(`${field}.subtractIfAbove`, (local, value) => {
    const difference = times(LIMBS, () => local("i64"));
    return [
      difference.map((limb, index) => {
        const borrow = index > 0 ? i64.shrSigned(difference[index - 1], SHIFT) : 0n;
        return set(limb, i64.add(i64.sub(i64.load32(value, 4 * index), limbs[index]), borrow));
      }),
      when(
        i32.isZero(i32.wrap(i64.shr(difference[TOP], 63n))),
        difference.map((limb, index) => i64.store32(value, 4 * index, i64.and(limb, LIMB_MASK))),
      ),
    ];
  });

  return (name, weights, offset) =>
    module.procedure(
      `${field}.${name}`,
      (local, out, ...inputs) => {
        const [carry, quotient] = [local("i64"), local("i64")];
        const column = (limb: number, start: Value): Code =>
          weights.reduce<Value>((sum, weight, input) => {
            const term = i64.load32(inputs[input], 4 * limb);
            const scaled = Math.abs(weight) === 1 ? term : i64.mul(term, BigInt(Math.abs(weight)));
            return (weight < 0 ? i64.sub : i64.add)(sum, scaled);
          }, start) as Code;
        const carryThrough = (multiple: (limb: number) => Value): Code =>
          times(LIMBS, (limb) => [
            set(carry, i64.add(column(limb, multiple(limb)), i64.shrSigned(carry, SHIFT))),
            i64.store32(out, 4 * limb, i64.and(carry, LIMB_MASK)),
          ]);
        if (offset !== undefined) return carryThrough((limb) => toLimbs(BigInt(offset) * prime)[limb]);

        // `lift · p` outweighs the negative terms, whose lower limbs take at most `negative` off the top one.
        const negative = weights.reduce((sum, weight) => sum + Math.max(-weight, 0), 0);
        const lift = 8 * negative + 1;
        const floor = i32.wrap(column(TOP, BigInt(lift * topLimb - negative)));
        return [
          set(quotient, i64.sub(BigInt(lift), i64.extend(i32.div(floor, topLimb + 1)))),
          carryThrough((limb) => i64.mul(quotient, limbs[limb])),
          when(i32.ge(i32.wrap(carry), topLimb), subtractIfAbove(out)),
        ];
      },
      weights.length + 1,
    );
}

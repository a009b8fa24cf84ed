import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { meets, operatorsFor } from "../../credentials-src/request/condition.ts";
import { compileQuery } from "../../credentials-src/request/query.ts";
import { toIntervals } from "../../credentials-src/request/set-tree.ts";
import { parseSchema } from "../../credentials-src/schema/schema.ts";
import { encodeValue } from "../../credentials-src/schema/value.ts";
import { loadCircuit } from "./support/circuit.ts";
import { evaluate, TYPES } from "./support/evaluator.ts";
import { inputFor, openedAt } from "./support/input.ts";

const SEED = 20_081_220;

const schema = parseSchema({
  name: "One of each",
  claims: Object.entries(TYPES).map(([type, { scale }]) => ({ name: type, type, scale, optional: true })),
});
const absent = Object.fromEntries(schema.claims.map(({ name }) => [name, null]));

let small, large;
beforeAll(async () => {
  small = await loadCircuit("small");
  large = await loadCircuit("large");
});

/** Compiles a condition, and returns a function that holds library and circuit to the evaluator for one value. */
async function checker(type, op, operands, circuit = op.endsWith("in") ? large : small) {
  const claim = schema.claims.find(({ name }) => name === type);
  const values = operands.map(TYPES[type].write);
  const [min, max] = values;
  const members = op.endsWith("in") ? { values } : op === "between" ? { min, max } : { value: min };
  const query = await compileQuery(schema, { reveal: [], where: [{ claim: type, op, ...members }] });

  return async (value) => {
    const written = value === null ? null : TYPES[type].write(value);
    let accepted = false;
    for (const attempt of attempts(query, claim, written)) {
      const input = await inputFor(circuit.size, schema, { ...absent, [type]: written }, attempt);
      accepted ||= circuit.accepts(await circuit.witness(input));
    }
    const expected = evaluate(value, op, operands);
    const verdicts = { circuit: accepted, library: meets(claim, written, query.conditions[0]) };
    expect(verdicts, `${written} ${op} ${values}`.slice(0, 200)).toEqual({ circuit: expected, library: expected });
  };
}

/** A comparison leaves the prover no choice. In a set they try the nearest interval on either side of their value. */
function attempts(query, claim, value) {
  if (query.sets.length === 0) return [query];
  const [{ op, values }] = query.conditions;
  const encoded = encodeValue(claim, value);
  const members = values.map((member) => encodeValue(claim, member));
  const intervals = toIntervals(members, op === "not in");
  const nearest = [intervals.findLast(({ low }) => low <= encoded), intervals.find(({ high }) => high >= encoded)];
  return [...new Set(nearest)].filter(Boolean).map(({ low }) => openedAt(query, low));
}

/** Each case is some operands and the values to try them on. */
function edgeCases({ edges, ordered }, op) {
  const [first, last] = [edges[0], edges.at(-1)];
  if (op.endsWith("in")) {
    const members = ordered ? [last, 0n, -1n, first] : edges.slice(0, -1);
    return [[members, [null, ...edges]]];
  }
  if (!ordered) return [first, last].map((operand) => [[operand], [null, ...edges]]);
  if (op === "between") {
    const [widest, narrower, point] = [
      [first, last],
      [first + 1n, last - 1n],
      [0n, 0n],
    ];
    return [
      [widest, [null, ...widest]],
      [narrower, [...widest, ...narrower]],
      [point, [null, -1n, 0n, 1n]],
    ];
  }
  return [
    [[first], [null, first, first + 1n, last]],
    [[0n], [null, -1n, 0n, 1n]],
    [[last], [first, last - 1n, last]],
  ];
}

/** Half of the values are an operand, since chance alone would never hit one. */
function randomCases({ random }, op) {
  const [minLength, maxLength] = op.endsWith("in") ? [1, 40] : op === "between" ? [2, 2] : [1, 1];
  return fc
    .array(random, { minLength, maxLength, size: "max" })
    .map((operands) => (op === "between" ? operands.toSorted((a, b) => (a < b ? -1 : 1)) : operands))
    .chain((operands) => fc.tuple(fc.constant(operands), fc.oneof(random, fc.constantFrom(...operands))));
}

describe.each(Object.keys(TYPES))("the evaluator, the library and the circuit agree on %s", (type) => {
  test.each(operatorsFor(type))("%s", async (op) => {
    for (const [operands, values] of edgeCases(TYPES[type], op)) {
      const check = await checker(type, op, operands);
      for (const value of values) await check(value);
    }
    const agree = async ([operands, value]) => (await checker(type, op, operands))(value);
    const seed = SEED + 16 * Object.keys(TYPES).indexOf(type) + operatorsFor(type).indexOf(op);
    await fc.assert(fc.asyncProperty(randomCases(TYPES[type], op), agree), { seed, numRuns: 4 });
  });
});

test.each(["in", "not in"])("they agree on %s with 1,024 values that leave 1,025 gaps", async (op) => {
  const members = Array.from({ length: 1024 }, (_, i) => BigInt(2 * i - 1000));
  const check = await checker("integer", op, members);
  // Members 323 and 324 are under different children of the root.
  for (const i of [0, 323, 324, 1023]) await check(members[i]);
  for (const value of [null, members[0] - 1n, members[323] + 1n, members[1023] + 1n]) await check(value);
});

test.each(["=", "!=", "<", ">="])("the large size gives %s the same meaning", async (op) => {
  const check = await checker("integer", op, [0n], large);
  for (const value of [null, -1n, 0n]) await check(value);
});

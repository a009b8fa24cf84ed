/** The circuit for redeeming. Its witness generator asserts nothing here, so only the constraints refuse a forgery. */
import { poseidon1, poseidon4 } from "poseidon-lite";
import { beforeAll, describe, expect, test } from "vitest";
import { FIELD_ORDER } from "../../credentials-src/core/field.ts";
import { REDEEM_SIGNALS, redeemInput, unmaskCommitment } from "../../credentials-src/invitation/circuit-input.ts";
import { sha256 } from "../../toolchain/keys/digest.ts";
import { loadCircuit } from "./support/circuit.ts";
import { looseWires } from "./support/sweep.ts";

const PRIVATE = { claimsHash: 11n, expiry: 1_900_000_000n, blinding: 12n, secret: 13n, salt: 14n };
const all = (value) => redeemInput(Object.fromEntries(Object.keys(PRIVATE).map((name) => [name, value])), value);
const honest = redeemInput(PRIVATE, 15n);

let stock, unfolded;
beforeAll(async () => {
  [stock, unfolded] = [await loadCircuit("redeem-invitation"), await loadCircuit("redeem-invitation", 1)];
});

test("is the system that the committed key is for, and gets no warning from circom --inspect", () => {
  expect(sha256(stock.r1cs)).toBe(stock.size.r1csHash);
  expect(stock.report).toContain("Everything went okay");
  expect(stock.report).not.toMatch(/warning/i);
});

describe.each([
  ["usual values", honest],
  ["zeros", all(0n)],
  ["the field's largest value", all(FIELD_ORDER - 1n)],
])("with %s", (_, input) => {
  test("passes, with the public signals in the contract's order", async () => {
    const witness = await stock.witness(input);
    await stock.tester.expectConstraintPass(witness);
    expect(witness.slice(1, 5)).toEqual(REDEEM_SIGNALS.map((name) => input[name]));
    expect(unmaskCommitment(input.maskedCommitment, input.blinding, input.context)).toBe(poseidon1([input.secret]));
  });

  test("lets no wire alone take another value", async () => {
    for (const circuit of [stock, unfolded]) expect(looseWires(circuit.rows, await circuit.witness(input))).toEqual([]);
  });
});

test.each(["leaf", "terms", "maskedCommitment"])("the sweep would show %s as free without its rows", async (name) => {
  const wire = unfolded.names.indexOf(name);
  const rows = unfolded.rows.filter((row) => !row.flat().some((term) => term.wire === wire));
  expect(looseWires(rows, await unfolded.witness(honest))).toContainEqual({ wire, to: "any value" });
});

/** All that follows from changed values, with one public signal kept as the contract would pass it. */
const keeping = (signal, changes) => ({ ...redeemInput({ ...PRIVATE, ...changes }, 15n), [signal]: honest[signal] });

test.each([
  ["other claims", keeping("terms", { claimsHash: 99n }), "terms"],
  ["a later expiry", keeping("terms", { expiry: 2_000_000_000n }), "terms"],
  ["a mask that the issuer cannot take off", keeping("terms", { blinding: 99n }), "terms"],
  ["a leaf with other claims", { ...honest, leaf: poseidon4([poseidon1([13n]), 99n, honest.expiry, 14n]) }, "leaf"],
  ["a leaf for another holder than the note's", keeping("leaf", { secret: 99n }), "leaf"],
  ["a note for another holder than the leaf's", keeping("maskedCommitment", { secret: 99n }), "maskedCommitment"],
  ["the proof's signals for another record", { ...honest, context: 16n }, "maskedCommitment"],
])("refuses %s, by the constraint on one signal", async (_, input, signal) => {
  await stock.tester.expectConstraintFail(await stock.witness(input));
  const broken = unfolded.brokenRows(await unfolded.witness(input));
  expect(broken).toHaveLength(1);
  expect(broken[0].flat().map(({ wire }) => unfolded.names[wire])).toContain(signal);
});

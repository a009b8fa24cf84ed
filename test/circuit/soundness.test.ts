/**
 * Each forgery is consistent everywhere but at the constraints that it names, so without those it would be a proof.
 * Rows are told apart by a wire that they use.
 */
import { poseidon1, poseidon2, poseidon4 } from "poseidon-lite";
import { beforeAll, describe, expect, test } from "vitest";
import { hashClaims } from "../../credentials-src/registry/leaf.ts";
import { loadCircuit } from "./support/circuit.ts";
import { blend, divide, mod } from "./support/field.ts";
import { ask, claims, encode, schema } from "./support/fixture.ts";
import { inputFor, openedAt, rootAbove, SECRET, VALID_UNTIL } from "./support/input.ts";

let circuit, stock;
beforeAll(async () => {
  circuit = await loadCircuit("large", 1);
  stock = await loadCircuit("large");
});

const SIBLINGS = [7001n, 7002n, 7003n];

const inputOf = (query, options) => inputFor(circuit.size, schema, claims, query, { siblings: SIBLINGS, ...options });
const asking = async (...where) => inputOf(await ask(where));
const leafOf = ({ secret, claims, expiry, salt }) => poseidon4([poseidon1([secret]), hashClaims(claims), expiry, salt]);
const indexed = (name, indices) => indices.map((i) => `${name}[${i}]`);

async function expectBroken(witness, guards) {
  await circuit.tester.expectConstraintFail(witness);
  const found = circuit.brokenRows(witness).map((row) => {
    const wires = row.flat().map(({ wire }) => circuit.names[wire]);
    return guards.find((guard) => wires.includes(guard)) ?? wires.join();
  });
  expect(found.sort()).toEqual(guards.toSorted());
}

/** For a forgery that takes only inputs. The optimised system, which the keys are made for, has to refuse it too. */
async function expectRefused(input, guards) {
  await expectBroken(await circuit.witness(input), guards);
  await stock.tester.expectConstraintFail(await stock.witness(input));
}

/** Turns the input's leaf into any two children at the lowest level, with a path bit that is no bit. */
function steerInto(input, [left, right]) {
  const leaf = leafOf(input);
  input.siblings[0] = left + right - leaf;
  input.pathBits[0] = divide(left - leaf, input.siblings[0] - leaf);
}

/** A witness whose path starts at two given children, and takes the left one for the leaf. */
async function startingAt([left, right], upperSiblings) {
  const input = await inputOf(await ask([]), { siblings: [0n, ...upperSiblings] });
  steerInto(input, [left, right]);
  input.root = rootAbove(poseidon2([left, right]), 0, upperSiblings);
  const honestPath = { leaf: left, "siblings[0]": right, "pathBits[0]": 0n, "MerkleRoot.shifts[0]": 0n };
  return circuit.edit(await circuit.witness(input), honestPath);
}

test("the honest input that the forgeries start from passes", async () => {
  const input = await inputOf(await ask(["c3 >= 9", "c4 != 0", "c5 in 24,25", "c6 not in 35,37"], ["c1", "c7"]));
  await circuit.tester.expectPass(input);
  await stock.tester.expectPass(input);
});

describe("the holder", () => {
  test("someone with the whole plaintext and another secret does not reach the root", async () => {
    const input = await asking();
    await expectRefused({ ...input, secret: 666n, pseudonym: poseidon2([666n, input.scope]) }, ["root"]);
  });

  test("nor can they use the holder's commitment, which the issuer knows", async () => {
    const input = await asking();
    const forged = { ...input, secret: 666n, pseudonym: poseidon2([666n, input.scope]) };
    const [honest, own] = [await circuit.witness(input), await circuit.witness(forged)];
    // The wires that the salt reaches are those from the leaf's hash upwards, all of which the issuer can compute.
    const resalted = await circuit.witness({ ...input, salt: input.salt + 1n });
    const [leafHash] = circuit.symbols
      .filter((_, wire) => honest[wire] !== resalted[wire])
      .join()
      .match(/main\.Poseidon\w+/);
    const isKnown = (symbol) => symbol.startsWith(leafHash) || /^main\.(holderCommitment|leaf|MerkleRoot)/.test(symbol);
    const spliced = own.map((value, wire) => (isKnown(circuit.symbols[wire]) ? honest[wire] : value));
    await expectBroken(spliced, ["holderCommitment"]);
  });

  test("cannot take another holder's pseudonym, or their own from another scope", async () => {
    const input = await asking();
    await expectRefused({ ...input, pseudonym: poseidon2([666n, input.scope]) }, ["pseudonym"]);
    await expectRefused({ ...input, pseudonym: poseidon2([SECRET, input.scope + 1n]) }, ["pseudonym"]);
  });
});

describe("membership", () => {
  test("a path bit that is no bit would put a made-up credential under any root", async () => {
    const input = { ...(await asking()), root: rootAbove(123n, 0, SIBLINGS) };
    steerInto(input, [123n, SIBLINGS[0]]);
    await expectRefused(input, ["pathBits[0]"]);
  });

  test("height selectors that are no bits would blend nodes into any root", async () => {
    const witness = await circuit.witness({ ...(await asking()), root: 123n });
    const nodes = indexed("MerkleRoot.nodes", [1, 2, 3]).map((name) => circuit.read(witness, name));
    const edits = blend(nodes, 123n).flatMap((weight, i) => [
      [`MerkleRoot.isTop[${i + 1}]`, weight],
      [`MerkleRoot.Select.picked[${i + 1}]`, weight * nodes[i]],
    ]);
    await expectBroken(await circuit.edit(witness, Object.fromEntries(edits)), indexed("MerkleRoot.isTop", [1, 2, 3]));
  });

  test("a blank leaf is no credential", async () => {
    await expectBroken(await startingAt([0n, SIBLINGS[0]], SIBLINGS.slice(1)), ["leaf"]);
  });

  test("an inner node is no credential, even with its children known", async () => {
    await expectBroken(await startingAt([poseidon2([123n, SIBLINGS[0]]), SIBLINGS[1]], SIBLINGS.slice(2)), ["leaf"]);
  });

  test.each([
    ["longer, into a subtree that the issuer hid under one entry", 2n],
    ["shorter", 4n],
  ])("a path cannot be %s", async (_, height) => {
    await expectBroken(await circuit.edit(await circuit.witness(await asking()), { height }), ["height"]);
  });

  test("an empty registry's root 0 has no members at height 0", async () => {
    await expectRefused({ ...(await asking()), root: 0n, height: 0n }, ["MerkleRoot.isTop[0]"]);
  });
});

describe("expiry", () => {
  test("a credential lasts until its last second and no longer", async () => {
    const query = await ask([]);
    await stock.tester.expectPass(await inputOf(query, { expiry: VALID_UNTIL }));
    await expectRefused(await inputOf(query, { expiry: VALID_UNTIL - 1 }), ["Num2Bits.in"]);
  });

  test("a time that wraps the field is no early time", async () => {
    await expectRefused({ ...(await asking()), validUntil: -1n }, ["Num2Bits.out[0]"]);
  });
});

describe("revealed values", () => {
  test.each([
    ["another value", "c3", 3, encode(10)],
    ["absent for a present claim", "c3", 3, 0n],
    ["zero for an absent claim", "c7", 7, encode(0)],
    ["a value that was not asked for", "c3", 4, encode(16)],
  ])("cannot show %s", async (_, name, position, value) => {
    const input = await inputOf(await ask([], [name]));
    input.revealed[position] = value;
    await expectRefused(input, [`revealed[${position}]`]);
  });

  test("flags that are no bits would scale a claim to any value, and leave the query as it is", async () => {
    const input = await inputOf(await ask([], ["c3"]));
    input.revealed[3] = encode(1000);
    input.reveal[3] = divide(encode(1000), encode(9));
    input.reveal[7] = divide((1n - input.reveal[3]) * 2n ** 3n, 2n ** 7n);
    await expectRefused(input, indexed("reveal", [3, 7]));
  });
});

describe("comparisons", () => {
  const DISTANCE = "Comparison[0].InInterval.Num2Bits";

  test.each(["c3 >= 10", "c3 <= 8", "c7 <= 0"])("the distance in %s wraps the field", async (condition) => {
    await expectRefused(await asking(condition), [`${DISTANCE}.in`]);
  });

  test("a wrapped distance cannot be put in one bit", async () => {
    const witness = await circuit.witness(await asking("c3 >= 10"));
    const bits = Array.from({ length: 64 }, (_, i) => [`${DISTANCE}.out[${i}]`, i === 0 ? -1n : 0n]);
    await expectBroken(await circuit.edit(witness, Object.fromEntries(bits)), [`${DISTANCE}.out[0]`]);
  });

  test.each([
    ["-1", mod(-1n), "c3 <= 8"],
    ["2^64 + 1", 2n ** 64n + 1n, "c3 >= 10"],
  ])("an issuer's claim of %s, which encodes no number, meets no bound", async (_, value, condition) => {
    const input = await asking(condition);
    input.claims[3] = value;
    input.root = rootAbove(leafOf(input), 0, SIBLINGS);
    await expectRefused(input, [`${DISTANCE}.in`]);
  });

  test.each(["c3 != 9", "c7 != 9"])("no inverse makes %s hold", async (condition) => {
    const input = await asking(condition);
    await expectRefused(input, ["Comparison[0].inverse"]);
    const witness = await circuit.edit(await circuit.witness(input), { "Comparison[0].inverse": 1n });
    await expectBroken(witness, ["Comparison[0].inverse"]);
  });

  test("selectors that are no bits would blend claims into any value", async () => {
    const input = await asking("c3 = 1000");
    input.comparisonSelectors[0].splice(2, 3, ...blend(input.claims.slice(2, 5), encode(1000)));
    await expectRefused(input, indexed("comparisonSelectors[0]", [2, 3, 4]));
  });

  test("two picks would add their claims and pass for a third position", async () => {
    const input = await asking("c9 = 1");
    input.comparisonSelectors[0] = input.comparisonSelectors[0].map((_, i) => BigInt(i === 1 || i === 7));
    await expectRefused(input, ["comparisonSelectors[0][0]"]);
  });

  test("a `differs` of 2 would carry into the next slot's position", async () => {
    const input = await asking("c2 = 4", "c4 = 9");
    input.differs[0] = 2n;
    input.comparisonSelectors[1] = input.comparisonSelectors[1].map((_, i) => BigInt(i === 3));
    // The inverse is a second guard: it has to be 0, and so cannot give the product 2.
    await expectRefused(input, ["Comparison[0].inverse", "differs[0]"]);
  });
});

describe("sets", () => {
  /** An input that opens the set of a condition at the interval that holds `member`. */
  const opening = async (condition, member) => inputOf(openedAt(await ask([condition]), encode(member)));
  const DISTANCE = "InSet[0].InInterval.Num2Bits.in";

  test.each([
    ["c3 in 8,10", 8],
    ["c3 in 8,10", 10],
    ["c3 not in 9", 8],
    ["c3 not in 9", 10],
    ["c7 not in 9", 8],
  ])("%s does not hold in the interval of %i", async (condition, member) => {
    await expectRefused(await opening(condition, member), [DISTANCE]);
  });

  test("the interval that pads a leaf does not hold an absent claim", async () => {
    const input = await opening("c7 in 8", 8);
    input.setIntervalSelectors[0] = [0n, 1n, 0n, 0n];
    await expectRefused(input, [DISTANCE]);
  });

  test("picking no interval would let an absent claim in", async () => {
    const input = await opening("c7 in 8", 8);
    input.setIntervalSelectors[0].fill(0n);
    await expectRefused(input, ["setIntervalSelectors[0][0]"]);
  });

  test("interval selectors that are no bits would blend members into any value", async () => {
    const input = await opening("c3 in 1,2,4", 1);
    input.setIntervalSelectors[0] = [...blend(input.setLows[0], encode(9)), 0n];
    // Once for the lower bounds and once for the upper.
    await expectRefused(input, indexed("setIntervalSelectors[0]", [0, 0, 1, 1, 2, 2]));
  });

  test("claim selectors that are no bits would blend claims into a member", async () => {
    const input = await opening("c3 in 1000", 1000);
    input.setSelectors[0].splice(2, 3, ...blend(input.claims.slice(2, 5), encode(1000)));
    await expectRefused(input, indexed("setSelectors[0]", [2, 3, 4]));
  });

  test.each([0, 1, 2])("a set of the prover's own cannot be grafted on at level %i", async (level) => {
    const [asked, own] = [await opening("c3 in 8", 8), await asking("c3 in 9")];
    own.setChildren[0] = [...own.setChildren[0].slice(0, level), ...asked.setChildren[0].slice(level)];
    await expectRefused({ ...own, query: asked.query }, [`InSet[0].products[${level}][7]`]);
  });
});

describe("the query's hash refuses the answer to an easier query", () => {
  const four = ["c1 = 1", "c2 = 4", "c3 = 9", "c4 = 16"];

  test.each([
    ["a padded slot in place of a comparison", ["c1 = 1", "c2 = 5"], ["c1 = 1"]],
    ["a padded block in place of the fifth comparison", [...four, "c5 = 0"], four],
    ["a padded slot in place of the sixth comparison", [...four, "c5 = 25", "c6 = 0"], [...four, "c5 = 25"]],
    ["a padded slot in place of the only set", ["c3 in 8"], []],
    ["a padded slot in place of the second set", ["c2 in 4", "c3 in 8"], ["c2 in 4"]],
    ["another bound", ["c3 >= 10"], ["c3 >= 9"]],
    ["another claim", ["c3 = 16"], ["c4 = 16"]],
    ["= for !=", ["c3 != 9"], ["c3 = 9"]],
    ["another set", ["c3 in 8"], ["c3 in 9"]],
    ["another claim in the set", ["c3 in 16"], ["c4 in 16"]],
  ])("%s", async (_, asked, answered) => {
    await expectRefused({ ...(await asking(...answered)), query: (await ask(asked)).hash }, ["query"]);
  });

  test("a claim kept back as if it were absent", async () => {
    await expectRefused({ ...(await asking()), query: (await ask([], ["c3"])).hash }, ["query"]);
  });
});

import { bn254 } from "@noble/curves/bn254.js";
import { concatHex, numberToHex, zeroHash } from "viem";
import { readContract } from "viem/actions";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { callNode } from "../../credentials-src/chain/failure.ts";
import { FIELD_ORDER } from "../../credentials-src/core/field.ts";
import { circuitSetAbi, presentationVerifierAbi } from "../../credentials-src/generated/abi.ts";
import * as zk from "../../credentials-src/index.ts";
import { proofWords, unpackProof } from "../../credentials-src/presentation/proof.ts";
import { listSignals, spreadRevealed } from "../../credentials-src/presentation/signals.ts";
import { CONTRACT_VERDICTS } from "../../credentials-src/presentation/verdict.ts";
import { compileRequest, keysFor } from "../../credentials-src/request/compile.ts";
import { formatTime, timeToSeconds } from "../../credentials-src/schema/time.ts";
import { verifyProof } from "../../prover/verify.ts";
import { startWorld, zoe } from "../support/world.ts";
import { AUDIENCE, both, openCampus, reasonsFor } from "./support/campus.ts";
import { contractAt, sharedContracts, thenUndo } from "./support/contract.ts";

const Q = bn254.fields.Fp.ORDER;
const INVALID = "invalid-proof";
const IN_EUROPE = { claim: "country", op: "in", values: ["DE", "ES"] };

let world, campus, good, roots;

beforeAll(async () => {
  world = await startWorld();
  campus = await openCampus(world);
  const { issuer, ada, bob, students, staff } = campus;
  const clubs = [await world.registry(issuer), await world.registry(issuer)];
  for (const club of clubs) await club.issue([{ holder: ada.card, claims: zoe }]);

  const student = { registry: students.address, reveal: ["credits", "country"], where: ["born <= 2008-12-20"] };
  const employee = {
    registry: staff.address,
    reveal: ["role", "balance", "grade", "born", "active", "payee", "nickname", "level31"],
    where: ["level31 in 30,31", "role not in Dean,Porter", "balance != 0"],
  };
  const members = clubs.map(({ address }) => ({ registry: address }));
  const ask = (credentials, more) => zk.createRequest(world.connection, { audience: AUDIENCE, credentials, ...more });
  const scoped = await ask([student], { scope: "door" });
  good = {
    small: await world.present(ada, await ask([student])),
    large: await world.present(ada, await ask([employee])),
    scoped: await world.present(ada, scoped),
    bobs: await world.present(bob, scoped),
    four: await world.present(ada, await ask([student, { registry: staff.address }, ...members])),
    unasked: await world.present(ada, await zk.createUnaskedRequest(world.connection, { credentials: [student] })),
  };

  // The students' tree grows from height 1 to 2, and has two roots there.
  roots = { staff: good.large.answers[0].root };
  await students.issue([{ holder: issuer.card, claims: zoe }]);
  roots.higher = word((await zk.readState(students)).root);
  good.higher = await world.present(ada, good.small.request);
  await students.issue([{ holder: issuer.card, claims: { ...zoe, credits: "0" } }]);
  roots.newest = word((await zk.readState(students)).root);
});
afterAll(() => world.close());

const word = (number) => numberToHex(number, { size: 32 });
const plus = (hex, number) => word(BigInt(hex) + number);
const shifted = (time, seconds) => formatTime(timeToSeconds(time) + seconds);

// Each of these returns a change to a presentation. The verifier's request is the one inside it.
const asIs = () => {};
const own = (change) => (shown) => void Object.assign(shown, change(shown));
const asked = (change) => (shown) => void Object.assign(shown.request, change(shown.request));
const part = (change) => (shown) => void change(shown.request.credentials[0], shown.answers[0]);
const eachList = (change) => (shown) => [shown.request.credentials, shown.answers].forEach(change);
const revealing = (values) => part((_, answer) => Object.assign(answer.revealed, values));
const rooted = (root) => part((_, answer) => (answer.root = root(answer.root)));
const proof = (change, position = 0) => {
  return ({ answers }) => {
    answers[position].proof = concatHex(change(proofWords(answers[position].proof)).map(word));
  };
};
const proofWord = (i, change, position) => proof((words) => words.with(i, change(words[i])), position);

const revoking = (index) => () => campus.students.revoke(index);
const at = (seconds) => (shown) => world.rpc("evm_mine", timeToSeconds(shown.validUntil) + seconds);
const inTurn = (first, second) => (shown) => Promise.resolve(first(shown)).then(() => second(shown));

/** (A, B) and (-A, -B) pair to the same value. */
const negated = proof((words) => words.map((value, i) => ([1, 4, 5].includes(i) ? Q - value : value)));
/** snarkjs's verifier computes q - y in 256 bits, and so takes this for y. */
const aliasOfY = (y) => ((y + 2n ** 256n) % Q) + Q;
const anotherProof = (name) => part((_, answer) => (answer.proof = good[name].answers[0].proof));

const FOR_BOTH_SIZES = [
  ["as made", asIs, null],
  ["malleated into another good proof", negated, null],
  ["another nonce", asked(({ nonce }) => ({ nonce: word(BigInt(nonce) ^ 1n) })), INVALID],
  ["another audience", asked(() => ({ audience: "elsewhere.example" })), INVALID],
  ["a later deadline", asked(({ deadline }) => ({ deadline: shifted(deadline, 1) })), INVALID],
  ["another scope signal", own(({ scope }) => ({ scope: plus(scope, 1n) })), INVALID],
  ["another pseudonym", own(({ pseudonym }) => ({ pseudonym: plus(pseudonym, 1n) })), INVALID],
  ["an earlier validUntil", own(({ validUntil }) => ({ validUntil: shifted(validUntil, -1) })), INVALID],
  ["validUntil past the deadline", own(({ validUntil }) => ({ validUntil: shifted(validUntil, 1) })), "past-deadline"],
  ["a condition dropped", part(({ where }) => where.pop()), INVALID],
  ["a made-up root", rooted((root) => plus(root, 1n)), "unknown-root"],
  ["the root's alias past the field", rooted((root) => plus(root, FIELD_ORDER)), "unknown-root"],
  ["the scope's alias past the field", own(({ scope }) => ({ scope: plus(scope, FIELD_ORDER) })), INVALID],
  ["the pseudonym's alias", own(({ pseudonym }) => ({ pseudonym: plus(pseudonym, FIELD_ORDER) })), INVALID],
  ["A alone negated", proofWord(1, (y) => Q - y), INVALID],
  ["A.y aliased through the verifier's negation", proofWord(1, aliasOfY), INVALID],
];

const TABLE = [
  ...["small", "large"].flatMap((size) => FOR_BOTH_SIZES.map((row) => [size, ...row])),

  ["higher", "as made, in a tree that has grown", asIs, null],
  ["higher", "another root of the same height", rooted(() => roots.newest), INVALID],
  ["small", "a root of another height", rooted(() => roots.higher), INVALID],
  ["small", "another registry's root", rooted(() => roots.staff), "unknown-root"],
  ["small", "the root 0", rooted(() => zeroHash), "unknown-root"],
  ["small", "another bound", part(({ where }) => (where[0].value = "2008-12-21")), INVALID],
  ["small", "another operator", part(({ where }) => (where[0].op = "<")), INVALID],
  ["small", "a set that moves it to the large size", part(({ where }) => where.push(IN_EUROPE)), INVALID],
  ["small", "a scope added to the request", asked(() => ({ scope: "door" })), "wrong-scope"],
  ["small", "the nonce taken out", asked(() => ({ nonce: zeroHash })), INVALID],
  ["small", "another revealed text", revealing({ country: "ES" }), INVALID],
  ["small", "another revealed number", revealing({ credits: "181" }), INVALID],
  ["large", "a set with one more value", part(({ where }) => where[0].values.push("32")), INVALID],
  ["large", "in for not in", part(({ where }) => (where[1].op = "in")), INVALID],
  ["large", "a set in another order", part(({ where }) => where[0].values.reverse()), null],
  ["large", "text in another normal form", revealing({ role: "Bibliothécaire".normalize("NFD") }), null],
  ["large", "text without its accent", revealing({ role: "Bibliothecaire" }), INVALID],
  ["large", "an integer without its sign", revealing({ balance: "42" }), INVALID],
  ["large", "another decimal", revealing({ grade: "-1.51" }), INVALID],
  ["large", "another date", revealing({ born: "1969-07-21" }), INVALID],
  ["large", "another boolean", revealing({ active: false }), INVALID],
  ["large", "another address", revealing({ payee: numberToHex(1, { size: 20 }) }), INVALID],
  ["large", "empty text for an absent claim", revealing({ nickname: "" }), INVALID],
  ["large", "the last claim shown as absent", revealing({ level31: null }), INVALID],

  ...[0, 2, 6].map((i) => ["small", `proof word ${i} off its curve`, proofWord(i, (x) => x ^ 1n), INVALID]),
  ...[0, 1, 2, 3, 4, 5, 6, 7].map((i) => ["small", `proof word ${i} plus q`, proofWord(i, (x) => x + Q), INVALID]),
  ["small", "B's halves in snarkjs's order", proof((w) => [0, 1, 3, 2, 5, 4, 6, 7].map((i) => w[i])), INVALID],
  ["small", "A and C exchanged", proof((w) => [6, 7, 2, 3, 4, 5, 0, 1].map((i) => w[i])), INVALID],
  ["small", "points at infinity", proof((words) => words.fill(0n)), INVALID],
  ["small", "a word short", proof((words) => words.slice(0, -1)), INVALID],
  ["small", "a word too long", proof((words) => [...words, 0n]), INVALID],
  ["small", "the proof of another request", anotherProof("scoped"), INVALID],
  ["large", "a proof of the small size", anotherProof("small"), INVALID],

  ["unasked", "as made", asIs, null],
  ["unasked", "made to last longer", own(({ validUntil }) => ({ validUntil: shifted(validUntil, 3600) })), INVALID],
  ["scoped", "as made", asIs, null],
  ["scoped", "another scope asked", asked(() => ({ scope: "window" })), "wrong-scope"],
  ["scoped", "the same scope of another audience", asked(() => ({ audience: "elsewhere.example" })), "wrong-scope"],
  ["scoped", "the scope taken out of the request", asked(() => ({ scope: null })), INVALID],
  ["scoped", "another holder's pseudonym", own(() => ({ pseudonym: good.bobs.pseudonym })), INVALID],
  ["scoped", "another holder's proof", anotherProof("bobs"), INVALID],

  ["four", "as made", asIs, null],
  ["four", "a bad last proof", proofWord(7, (y) => Q - y, 3), INVALID],
  ["four", "two answers exchanged", ({ answers }) => answers.push(...answers.splice(2, 1)), "unknown-root"],
  ["four", "two parts exchanged with their answers", eachList((list) => list.push(...list.splice(2, 1))), INVALID],
  ["four", "a part dropped with its answer", eachList((list) => list.pop()), INVALID],

  ["small", "at its last second", at(0), null],
  ["small", "a second later", at(1), "expired"],
  ["large", "a second later", at(1), "expired"],
  ["small", "late and changed", inTurn(at(1), revealing({ country: "ES" })), INVALID],
  ["small", "after its own revocation", revoking(0), "stale"],
  ["small", "after another holder's revocation", revoking(1), "stale"],
  ["large", "after a revocation in another registry", revoking(1), null],
  ["small", "stale and changed", inTurn(revoking(1), revealing({ country: "ES" })), INVALID],
  ["small", "stale and late", inTurn(revoking(1), at(1)), "expired"],
  ["four", "with a stale first answer", revoking(1), "stale"],
  [
    "four",
    "with a stale first answer and a bad last one",
    inTurn(
      revoking(1),
      proofWord(7, (y) => Q - y, 3),
    ),
    INVALID,
  ],
];

test.each(TABLE)("%s: %s", async (name, _, change, reason) => {
  const shown = structuredClone(good[name]);
  await thenUndo(world, async () => {
    await change(shown);
    expect(await reasonsFor(world, shown.request, shown)).toEqual(both(reason));
  });
});

describe("arguments that the library would never send", () => {
  const first = (change) => (_, presentation) => change(presentation.answers[0]);
  /** The query and its answer once for each of some registries, where 0 stands for the query's own. */
  const repeated =
    (...registries) =>
    (request, presentation) => {
      const [query] = request.queries;
      request.queries = registries.map((n) => (n === 0 ? query : { ...query, registry: numberToHex(n, { size: 20 }) }));
      presentation.answers = registries.map(() => presentation.answers[0]);
    };

  test.each([
    ["no change", asIs, null],
    ["no queries and no answers", repeated(), "malformed"],
    ["five queries", repeated(0, 101, 102, 103, 104), "malformed"],
    ["one registry twice", repeated(0, 101, 0), "malformed"],
    ["no answer", (_, { answers }) => answers.pop(), "malformed"],
    ["an answer too many", (_, { answers }) => answers.push(answers[0]), "malformed"],
    ["a revealed value too few", first(({ revealed }) => revealed.pop()), "malformed"],
    ["a revealed value too many", first(({ revealed }) => revealed.push(0n)), "malformed"],
    ["revealed values exchanged", first(({ revealed }) => revealed.reverse()), INVALID],
    ["a revealed value's alias past the field", first(({ revealed }) => (revealed[0] += FIELD_ORDER)), INVALID],
    ["the query hash's alias past the field", ({ queries }) => (queries[0].hash += FIELD_ORDER), INVALID],
    ["no proof", first((answer) => (answer.proof = [])), INVALID],
    ["more sets than any size has", ({ queries }) => (queries[0].sets = 3), "unsupported"],
  ])("%s", async (_, change, verdict) => {
    const args = await zk.toContractArguments(world.connection, good.small);
    change(...args);
    const verifier = contractAt(world, sharedContracts(world).presentationVerifier, presentationVerifierAbi);
    expect(CONTRACT_VERDICTS[await verifier.read("verify", ...args)]).toBe(verdict);
  });
});

describe.each(["small", "large"])("the %s size's verifier alone", (size) => {
  let signals, words, onChain, here;
  beforeAll(async () => {
    const [part] = (await compileRequest(world.connection, good[size].request)).parts;
    const { circuit } = keysFor(part);
    const [, { answers, validUntil, ...shown }] = await zk.toContractArguments(world.connection, good[size]);
    const [{ root, revealed }] = answers;
    signals = listSignals({
      ...shown,
      root,
      height: 1n,
      context: part.context,
      validUntil: BigInt(validUntil),
      query: part.query.hash,
      revealed: spreadRevealed(part.query, revealed, circuit.claims),
    });
    words = answers[0].proof;

    const sizes = await contractAt(world, sharedContracts(world).circuitSet, circuitSetAbi).read("list");
    const { verifier, selector } = sizes.find(({ claims }) => claims === circuit.claims);
    onChain = async (numbers) => {
      const data = concatHex([selector, ...numbers.map(word)]);
      return (await world.rpc("eth_call", { to: verifier, data }, "latest")) === word(1n);
    };
    here = (numbers) => verifyProof(circuit.verificationKey, numbers.map(String), unpackProof(circuit.system, words));
  });

  test("rejects a change of any one public signal, as the library's does", async () => {
    const verdicts = async (numbers) => [await here(numbers), await onChain([...words, ...numbers])];
    expect(await verdicts(signals)).toEqual([true, true]);
    for (const [i, signal] of signals.entries()) {
      expect(await verdicts(signals.with(i, signal + 1n)), `signal ${i}`).toEqual([false, false]);
    }
  });

  test("accepts the alias of A.y, which is why CircuitSet checks its range", async () => {
    expect(await onChain([...words.with(1, aliasOfY(words[1])), ...signals])).toBe(true);
  });
});

test("too little gas makes the check of a good proof revert, and never reject", async () => {
  const args = await zk.toContractArguments(world.connection, good.small);
  const abi = [...presentationVerifierAbi, ...circuitSetAbi];
  const call = { address: sharedContracts(world).presentationVerifier, abi, functionName: "verify", args };
  const outcomes = new Map();
  for (let gas = 50_000n; gas < 400_000n; gas += gas / 25n) {
    const outcome = await callNode(readContract(world.connection.client, { ...call, gas }), abi).then(
      (verdict) => CONTRACT_VERDICTS[verdict] ?? "valid",
      (error) => error.reason ?? "out of gas",
    );
    outcomes.set(outcome, [...(outcomes.get(outcome) ?? []), gas]);
  }
  expect(outcomes.get(INVALID)).toBeUndefined();
  expect([...outcomes.keys()]).toEqual(expect.arrayContaining(["NotEnoughGas", "valid"]));
});

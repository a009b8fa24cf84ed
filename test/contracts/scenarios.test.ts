import { encodeFunctionData, numberToHex, stringToHex } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { presentationVerifierAbi } from "../../credentials-src/generated/abi.ts";
import { provingSecret } from "../../credentials-src/identity/identity.ts";
import * as zk from "../../credentials-src/index.ts";
import { circuitInput } from "../../credentials-src/presentation/circuit-input.ts";
import { packProof } from "../../credentials-src/presentation/proof.ts";
import { findProvable } from "../../credentials-src/registry/held.ts";
import { encodeClaims, hashLeaf } from "../../credentials-src/registry/leaf.ts";
import { compileRequest, keysFor } from "../../credentials-src/request/compile.ts";
import { formatTime } from "../../credentials-src/schema/time.ts";
import { encodeValue } from "../../credentials-src/schema/value.ts";
import { startWorld, zoe } from "../support/world.ts";
import { AUDIENCE, both, openCampus, reasonsFor } from "./support/campus.ts";
import { contractAt, sharedContracts, thenUndo } from "./support/contract.ts";

let world, issuer, ada, bob, students, staff;
beforeAll(async () => {
  world = await startWorld();
  ({ issuer, ada, bob, students, staff } = await openCampus(world));
});
afterAll(() => world.close());

const word = (number) => numberToHex(number, { size: 32 });
const reasons = (presentation) => reasonsFor(world, presentation.request, presentation);
const enrol = (registry, holder, credits, more) =>
  registry.issue([{ holder: holder.card, claims: { ...zoe, credits: String(credits) }, ...more }]);

/** What a holder can keep today in order to prove against today's root later. */
async function keepOpening(registry, { identity }) {
  const { provables, state } = await findProvable(registry, identity, {});
  const [provable] = provables;
  const claims = encodeClaims(registry.schema, provable.claims);
  return { ...provable, claims, secret: provingSecret(identity), index: provable.credential.index, root: state.root };
}

/** Answers a scoped request that reveals nothing, from one opening per part, past the library's review. */
async function proveWith(request, openings, validUntil) {
  const { parts, onChain } = await compileRequest(world.connection, request);
  const statement = { scope: onChain.scope, validUntil: validUntil ?? onChain.deadline };
  const answers = [];
  const pseudonyms = [];
  for (const [i, part] of parts.entries()) {
    const { bundle, circuit } = keysFor(part);
    const input = await circuitInput(circuit, openings[i], { ...part, ...statement });
    const { proof } = await (await world.provers.get(bundle, circuit)).prove(input);
    answers.push({ root: word(input.root), revealed: {}, proof: packProof(circuit.system, proof) });
    pseudonyms.push(word(input.pseudonym));
  }
  const common = { type: "zkcred/presentation", version: 1, request, answers, scope: word(statement.scope) };
  return pseudonyms.map((pseudonym) => ({ ...common, pseudonym, validUntil: formatTime(statement.validUntil) }));
}

/** Issues to Ada, and then to others until the tree has grown twice. Returns her opening under each root. */
async function growAround(registry, row) {
  await enrol(registry, ada, 180, row);
  const openings = [await keepOpening(registry, ada)];
  for (const credits of [1, 2, 3, 4]) {
    await enrol(registry, bob, credits);
    openings.push(await keepOpening(registry, ada));
  }
  expect(openings.map(({ siblings }) => siblings.length)).toEqual([1, 1, 2, 2, 3]);
  return openings;
}

test("every root passes while others are issued to, and none does once the credential is revoked", async () => {
  const registry = await world.registry(issuer);
  const openings = await growAround(registry);
  const request = await world.request(registry, { scope: "door" });
  const presentations = [];
  for (const opening of openings) presentations.push(...(await proveWith(request, [opening])));
  await enrol(registry, bob, 5);
  for (const presentation of presentations) expect(await reasons(presentation)).toEqual(both(null));

  await registry.revoke(0);
  await enrol(registry, bob, 6);
  for (const presentation of presentations) expect(await reasons(presentation)).toEqual(both("stale"));
  await expect(proveWith(request, [await keepOpening(registry, ada)])).rejects.toMatchObject({ code: "UNSATISFIED" });
  expect(await reasons(await world.present(bob, request))).toEqual(both(null));
});

test("an expired credential fails against every root that it had", async () => {
  const registry = await world.registry(issuer);
  const expiry = (await zk.readState(registry)).block.timestamp + 7200;
  const openings = await growAround(registry, { expires: formatTime(expiry) });
  const request = await world.request(registry, { scope: "door", validFor: 86_400 });
  for (const opening of openings) {
    await expect(proveWith(request, [opening], expiry + 1)).rejects.toMatchObject({ code: "UNSATISFIED" });
    const [longest] = await proveWith(request, [opening], expiry);
    expect(await reasons(longest)).toEqual(both(null));
    await thenUndo(world, async () => {
      await world.rpc("evm_mine", expiry + 1);
      expect(await reasons(longest)).toEqual(both("expired"));
    });
  }
});

test("two holders cannot pool their credentials, under the pseudonym of either", async () => {
  const credentials = [students, staff].map(({ address }) => ({ registry: address }));
  const request = await zk.createRequest(world.connection, { audience: AUDIENCE, scope: "door", credentials });
  const employee = await keepOpening(staff, ada);
  const [alone] = await proveWith(request, [await keepOpening(students, ada), employee]);
  expect(await reasons(alone)).toEqual(both(null));

  const [asBob, asAda] = await proveWith(request, [await keepOpening(students, bob), employee]);
  expect(await reasons(asBob)).toEqual(both("invalid-proof"));
  expect(await reasons(asAda)).toEqual(both("invalid-proof"));
});

test("the issuer, who knows the plaintext, the salt and the path, cannot prove without the secret", async () => {
  const request = await world.request(students, { scope: "door" });
  const opening = await keepOpening(students, ada);
  for (const secret of [provingSecret(issuer.identity), ada.identity.commitment, 0n]) {
    await expect(proveWith(request, [{ ...opening, secret }])).rejects.toMatchObject({ code: "UNSATISFIED" });
  }
});

describe("a presentation of age that reveals the country", () => {
  let presentation, args;
  beforeAll(async () => {
    const request = await world.request(students, { reveal: ["country"], where: ["born <= 2008-12-20"] });
    presentation = await world.present(ada, request);
    args = await zk.toContractArguments(world.connection, presentation);
  });

  test("holds neither the holder's address nor a hidden claim, and nor does its calldata", async () => {
    const calldata = encodeFunctionData({ abi: presentationVerifierAbi, functionName: "verify", args });
    const shown = JSON.stringify(presentation).toLowerCase() + calldata;
    const encoded = (claim) => word(encodeValue(claim, zoe[claim.name])).slice(2);
    const hidden = students.schema.claims.slice(0, -1);
    const { provables } = await findProvable(students, ada.identity, {});
    const leaf = hashLeaf(students.schema, ada.identity.commitment, provables[0]);
    const numbers = [leaf, provables[0].salt, ada.identity.commitment, provingSecret(ada.identity)];
    const secrets = [
      ada.address.slice(2),
      ...numbers.flatMap((number) => [number.toString(16), number.toString()]),
      ...hidden.flatMap((claim) => [encoded(claim), JSON.stringify(zoe[claim.name])]),
      ...[zoe.studentId, zoe.fullName, zoe.born].map((text) => stringToHex(text).slice(2)),
    ];
    expect(secrets.filter((secret) => shown.includes(secret.toLowerCase()))).toEqual([]);
    // The same search does find what is revealed.
    expect(shown).toContain(encoded(students.schema.claims.at(-1)));
  });

  test("shares no number but root and country with another answer to the same request", async () => {
    const [, again] = await zk.toContractArguments(world.connection, await world.present(ada, presentation.request));
    const numbers = ({ scope, pseudonym, answers: [answer] }) => [scope, pseudonym, ...Object.values(answer).flat()];
    const { root, revealed } = args[1].answers[0];
    expect(numbers(again).filter((number) => numbers(args[1]).includes(number))).toEqual([root, ...revealed]);
  });

  test("is verified by a transaction of at most 340,000 gas", async () => {
    const verifier = contractAt(world, sharedContracts(world).presentationVerifier, presentationVerifierAbi);
    expect(await reasons(presentation)).toEqual(both(null));
    expect((await verifier.send(bob, "verify", ...args)).gasUsed).toBeLessThanOrEqual(340_000n);
  });
});

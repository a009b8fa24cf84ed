import { readFileSync } from "node:fs";
import { getAddress, numberToHex, zeroAddress, zeroHash } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { FIELD_ORDER } from "../../credentials-src/core/field.ts";
import * as zk from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { CONTRACT_VERDICTS } from "../../credentials-src/presentation/verdict.ts";
import { encodeValue } from "../../credentials-src/schema/value.ts";
import { compileSolidity } from "../../toolchain/solc.ts";
import { startWorld } from "../support/world.ts";
import { AUDIENCE, openCampus, staffClaims } from "./support/campus.ts";
import { deployContract, expectRevert, sharedContracts, thenUndo } from "./support/contract.ts";

const ACTION = numberToHex(7, { size: 32 });

let world, ada, bob, courier, students, staff, compiled, student;

beforeAll(async () => {
  const harness = packagePath("test/contracts/harness/GateHarness.sol");
  const [, example] = /```solidity\n(.*?)```/s.exec(readFileSync(packagePath("docs/contracts.md"), "utf8"));
  compiled = compileSolidity({
    [harness]: readFileSync(harness, "utf8"),
    "Example.sol": example.replaceAll("zk-credentials-db/contracts", packagePath("contracts")),
  });
  world = await startWorld();
  ({ ada, bob, students, staff } = await openCampus(world));
  courier = await world.person("courier");
  student = { registry: students.address, reveal: ["country"], where: ["credits >= 120"] };
});
afterAll(() => world.close());

async function policyOf(credentials, scope) {
  const request = await zk.createRequest(world.connection, { audience: AUDIENCE, credentials, scope });
  return zk.toPolicy(world.connection, request);
}

const deployGate = (policy) => deployContract(world, compiled.GateHarness, policy);
const requestOf = (gate, recipient, action) =>
  zk.readGateRequest(world.connection, gate.address, { recipient: recipient.address, action });
const expectRejected = (call, verdict) =>
  expectRevert(call, "PresentationRejected", CONTRACT_VERDICTS.indexOf(verdict));

async function answer(holder, gate, recipient = holder, action = zeroHash) {
  const presentation = await world.present(holder, await requestOf(gate, recipient, action));
  return (await zk.toContractArguments(world.connection, presentation))[1];
}

describe("a gate with a scope", () => {
  let policy, gate, own, relayed;
  beforeAll(async () => {
    policy = await policyOf([student], "door");
    gate = await deployGate(policy);
    own = await answer(ada, gate);
    relayed = await answer(ada, gate, bob, ACTION);
  });

  test("publishes its policy", async () => {
    expect(await gate.read("policy")).toEqual(policy);
  });

  test("admits the sender, and nobody who copies the transaction before or after", () =>
    thenUndo(world, async () => {
      const { pseudonym } = own;
      await expectRejected(gate.send(courier, "admit", own), "invalid-proof");
      expect(await gate.read("isSpent", pseudonym)).toBe(false);
      expect((await gate.send(ada, "admit", own)).events).toEqual([
        ["Admitted", { pseudonym, recipient: ada.address }],
      ]);
      expect(await gate.read("isSpent", pseudonym)).toBe(true);
      await expectRevert(gate.send(courier, "admit", own), "PseudonymSpent", pseudonym);
    }));

  test("lets anyone send for a named recipient, but not change recipient or action", () =>
    thenUndo(world, async () => {
      await expectRejected(gate.send(courier, "admitFor", relayed, courier.address, ACTION), "invalid-proof");
      await expectRejected(gate.send(courier, "admitFor", relayed, bob.address, zeroHash), "invalid-proof");
      await expectRejected(gate.send(bob, "admit", relayed), "invalid-proof");
      const { events } = await gate.send(courier, "admitFor", relayed, bob.address, ACTION);
      expect(events).toEqual([["Admitted", { pseudonym: own.pseudonym, recipient: bob.address }]]);
    }));

  test("admits a holder once, whatever the recipient, and under no alias of their pseudonym", () =>
    thenUndo(world, async () => {
      await gate.send(ada, "admit", own);
      await expectRevert(gate.send(bob, "admitFor", relayed, bob.address, ACTION), "PseudonymSpent", own.pseudonym);
      const alias = { ...own, pseudonym: own.pseudonym + FIELD_ORDER };
      await expectRejected(gate.send(ada, "admit", alias), "invalid-proof");
    }));

  test("shares neither presentations nor pseudonyms with another gate of the same policy", async () => {
    const twin = await deployGate(policy);
    await expectRejected(twin.send(ada, "admit", own), "wrong-scope");
    expect((await answer(ada, twin)).pseudonym).not.toBe(own.pseudonym);
  });

  test("names the reason for a stale or an expired presentation", () =>
    thenUndo(world, async () => {
      await students.revoke(1);
      await expectRejected(gate.send(ada, "admit", own), "stale");
      await world.rpc("evm_mine", own.validUntil);
      await expectRejected(gate.send(ada, "admit", own), "expired");
    }));
});

test("a gate without a scope admits each presentation once, and only its own", async () => {
  const policy = await policyOf([student]);
  const [gate, twin] = [await deployGate(policy), await deployGate(policy)];
  const [first, second] = [await answer(ada, gate), await answer(ada, gate)];
  await expectRejected(twin.send(ada, "admit", first), "invalid-proof");
  await gate.send(ada, "admit", first);
  await expectRevert(gate.send(ada, "admit", first), "PseudonymSpent", first.pseudonym);
  await gate.send(ada, "admit", second);
  expect(await gate.read("isSpent", second.pseudonym)).toBe(true);
});

describe("a policy", () => {
  test("needs 1 to 4 queries, each of another contract", async () => {
    const policy = await policyOf([student]);
    const [query] = policy.queries;
    const { directory, factory, hasher } = sharedContracts(world);
    const five = [students.address, staff.address, directory, factory, hasher];
    for (const registries of [[], five, [staff.address, staff.address], [staff.address, ada.address]]) {
      const queries = registries.map((registry) => ({ ...query, registry }));
      await expectRevert(deployGate({ ...policy, queries }), "InvalidPolicy");
    }
  });

  test.each([
    ["reveals more than they say", () => ({ reveal: ["fullName", "country"] })],
    ["has another bound", () => ({ where: ["credits >= 180"] })],
    ["has one more condition", () => ({ where: ["credits >= 120", "born < 2004-01-01"] })],
    ["names another registry", async () => ({ registry: (await world.registry(bob)).address })],
  ])("gets no answer if, unlike its terms, it %s", async (_, change) => {
    const { terms } = await policyOf([student]);
    const gate = await deployGate({ ...(await policyOf([{ ...student, ...(await change()) }])), terms });
    await expect(requestOf(gate, ada)).rejects.toThrow("checks something else than its terms say");
  });
});

describe("revealed values", () => {
  let gate, shown;
  beforeAll(async () => {
    const reveal = ["role", "grade", "born", "payee", "nickname", "level31"];
    gate = await deployGate(await policyOf([student, { registry: staff.address, reveal }], "desk"));
    shown = await answer(ada, gate);
    await gate.send(ada, "admit", shown);
  });
  const encode = (type, value) => encodeValue({ name: "claim", type }, value);

  test("are found by the positions of credential and claim", async () => {
    const read = async (accessor, query, claim, ...args) =>
      gate.read(accessor, await gate.read("revealed", shown, query, claim), ...args);
    expect(await read("isText", 0, 4, "DE")).toBe(true);
    expect(await read("isText", 1, 0, staffClaims.role)).toBe(true);
    expect(await read("toInt", 1, 2)).toBe(-150n);
    expect(await read("toTimestamp", 1, 3)).toBe(BigInt(Date.UTC(1969, 6, 20) / 1000));
    expect(await read("toAddress", 1, 5)).toBe(staffClaims.payee);
    expect(await read("isAbsent", 1, 6)).toBe(true);
    expect(await read("toInt", 1, 31)).toBe(31n);
  });

  test.each([1n, 30n, 32n, 256n])("do not include the hidden or missing claim %s", async (claim) => {
    await expectRevert(gate.read("revealed", shown, 1, claim), "ClaimNotRevealed", 1n, claim);
  });

  const LAST_ADDRESS = getAddress(`0x${"f".repeat(40)}`);
  test.each([
    ...[-(2n ** 63n), -1n, 0n, 1n, 2n ** 63n - 1n].map((number) => ["toInt", "integer", String(number), number]),
    ["toInt", "decimal", "-0.05", -5n],
    ["toTimestamp", "date", "0001-01-01", -62_135_596_800n],
    ["toTimestamp", "date", "1969-12-31", -86_400n],
    ["toTimestamp", "date", "1970-01-01", 0n],
    ["toTimestamp", "date", "9999-12-31", 253_402_214_400n],
    ["toBool", "boolean", false, false],
    ["toBool", "boolean", true, true],
    ["toAddress", "address", zeroAddress, zeroAddress],
    ["toAddress", "address", LAST_ADDRESS, LAST_ADDRESS],
  ])("%s reads the %s %s", async (accessor, type, value, expected) => {
    expect(await gate.read(accessor, encode(type, value))).toBe(expected);
    expect(await gate.read("isAbsent", encode(type, value))).toBe(false);
  });

  test("isText tells empty text from an absent claim, and wants the composed form", async () => {
    expect(await gate.read("isText", encode("text", ""), "")).toBe(true);
    expect(await gate.read("isText", encode("text", null), "")).toBe(false);
    expect(await gate.read("isText", encode("text", "Zoë"), "Zoë".normalize("NFD"))).toBe(false);
  });

  test.each([
    ["toInt", 2n ** 64n + 1n],
    ["toTimestamp", encode("text", "1970-01-01")],
    ["toBool", encode("integer", "2")],
    ["toBool", encode("integer", "-1")],
    ["toAddress", 2n ** 160n + 1n],
  ])("%s refuses an absent claim, and the value %s", async (accessor, value) => {
    await expectRevert(gate.read(accessor, encode("integer", null)), "ClaimAbsent");
    await expectRevert(gate.read(accessor, value), "ClaimOfAnotherType");
  });
});

test("the example in docs/contracts.md gives a discount to the recipient that the holder named", async () => {
  const discount = await deployContract(world, compiled.Discount, await policyOf([student], "discount"));
  await discount.send(courier, "claim", await answer(ada, discount, bob), bob.address);
  expect(await discount.read("percentOff", bob.address)).toBe(20n);
  expect(await discount.read("percentOff", courier.address)).toBe(0n);
});

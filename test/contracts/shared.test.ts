/** The contracts that one deployment shares between its registries. */
import { numberToHex, zeroAddress } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { circuitSetAbi, directoryAbi, factoryAbi, registryAbi } from "../../credentials-src/generated/abi.ts";
import { circuitSetCode } from "../../credentials-src/generated/bytecode.ts";
import { CONTRACT_VERDICTS } from "../../credentials-src/presentation/verdict.ts";
import { startWorld } from "../support/world.ts";
import { KEY } from "./support/bare-registry.ts";
import { contractAt, deployContract, expectRevert, sharedContracts } from "./support/contract.ts";

const SALT = numberToHex(1, { size: 16 });

let world, ada, bob;
beforeAll(async () => {
  world = await startWorld();
  [ada, bob] = [await world.person("ada"), await world.person("bob")];
});
afterAll(() => world.close());

describe("CredentialsDBFactory", () => {
  let factory, first, second;
  const create = (owner, depth, schema = "{}") => factory.send(owner, "create", schema, depth, KEY, SALT);

  beforeAll(async () => {
    factory = contractAt(world, sharedContracts(world).factory, factoryAbi);
    const created = async (owner) => contractAt(world, (await create(owner, 20)).events[0][1].registry, registryAbi);
    [first, second] = [await created(ada), await created(bob)];
  });

  test("makes an empty registry that the caller owns", async () => {
    expect(await first.read("definition")).toEqual(["{}", 20, 10]);
    expect(await first.read("state")).toMatchObject({ size: 0, revoked: 0, root: 0n, owner: ada.address });
    expect(await first.read("circuits")).toBe(sharedContracts(world).circuitSet);
  });

  test("gives the same arguments another address for another caller, and none twice", async () => {
    expect(second.address).not.toBe(first.address);
    await expectRevert(create(ada, 20), "FailedDeployment");
  });

  test("lists registries in pages, with their present owners", async () => {
    await second.send(bob, "transferOwnership", ada.address, "0x");
    const listings = [
      { registry: first.address, owner: ada.address, pendingOwner: zeroAddress },
      { registry: second.address, owner: bob.address, pendingOwner: ada.address },
    ];
    expect(await factory.read("count")).toBe(2n);
    expect(await factory.read("list", 0, 2n ** 256n - 1n)).toEqual(listings);
    expect(await factory.read("list", 0, 1)).toEqual([listings[0]]);
    expect(await factory.read("list", 1, 5)).toEqual([listings[1]]);
    expect(await factory.read("list", 3, 5)).toEqual([]);
  });

  test("vouches for its registries, and not for the implementation, which nobody can take over", async () => {
    const implementation = contractAt(world, await factory.read("IMPLEMENTATION"), registryAbi);
    expect(await factory.read("isRegistry", first.address)).toBe(true);
    expect(await factory.read("isRegistry", implementation.address)).toBe(false);
    await expectRevert(implementation.send(ada, "initialize", ada.address, "{}", 3, KEY, SALT), "NotFactory");
  });

  test("refuses a depth that the circuits cannot prove, and a schema that does not fit a contract", async () => {
    const viaRegistry = contractAt(world, factory.address, [...factoryAbi, ...registryAbi]);
    const attempt = (schema, depth) => viaRegistry.send(ada, "create", schema, depth, KEY, SALT);
    await expectRevert(attempt("{}", 0), "InvalidDepth", 0n);
    await expectRevert(attempt("{}", 21), "InvalidDepth", 21n);
    await expect(attempt(" ".repeat(24_576), 3)).rejects.toMatchObject({ code: "transaction-failed" });
  });
});

test("HolderDirectory lets each address set, replace and withdraw its own card", async () => {
  const directory = contractAt(world, sharedContracts(world).directory, directoryAbi);
  const cards = () => directory.read("cardsOf", [bob.address, ada.address]);
  expect((await directory.send(ada, "publish", "old")).events).toEqual([["CardChanged", { holder: ada.address }]]);
  expect(await cards()).toEqual(["", "old"]);
  await directory.send(ada, "publish", ada.card);
  await directory.send(bob, "publish", bob.card);
  expect(await cards()).toEqual([bob.card, ada.card]);
  await directory.send(ada, "publish", "");
  expect(await cards()).toEqual([bob.card, ""]);
});

describe("CircuitSet", () => {
  let sizes;
  const deploySet = (list) => deployContract(world, { abi: circuitSetAbi, ...circuitSetCode }, list);

  beforeAll(async () => {
    sizes = await contractAt(world, sharedContracts(world).circuitSet, circuitSetAbi).read("list");
  });

  /** The verdict of a set whose small size has the given code for a verifier, and whose large size accepts nothing. */
  async function verdictWith(code, needs = {}) {
    const verifier = numberToHex(0xc0de, { size: 20 });
    await world.rpc("hardhat_setCode", verifier, code);
    const set = await deploySet([{ ...sizes[0], verifier }, sizes[1]]);
    const query = { registry: zeroAddress, hash: 1n, reveal: 0, claims: 8, comparisons: 4, sets: 0, ...needs };
    const signals = { root: 1n, height: 1n, scope: 1n, pseudonym: 1n, context: 1n, validUntil: 1n };
    return CONTRACT_VERDICTS[await set.read("check", query, signals, [], Array(8).fill(0n))];
  }
  // PUSH1 word, PUSH0, MSTORE, PUSH1 length, PUSH0, and RETURN or REVERT.
  const answering = (word, length = "20", end = "f3") => `0x60${word}5f5260${length}5f${end}`;

  test("needs at least one size, and code at every verifier", async () => {
    await expectRevert(deploySet([]), "NoCircuits");
    await expectRevert(deploySet([sizes[0], { ...sizes[1], verifier: ada.address }]), "NoVerifier", ada.address);
  });

  test("lists its sizes, and allows the depth of the shallowest", async () => {
    const list = [sizes[0], { ...sizes[1], depth: 12 }];
    const set = await deploySet(list);
    expect(await set.read("list")).toEqual(list);
    expect(await set.read("maxDepth")).toBe(12);
  });

  test.each([
    [{}, null],
    [{ claims: 9 }, "invalid-proof"],
    [{ comparisons: 5 }, "invalid-proof"],
    [{ sets: 1 }, "invalid-proof"],
    [{ claims: 33 }, "unsupported"],
    [{ comparisons: 9 }, "unsupported"],
    [{ sets: 3 }, "unsupported"],
    [{ reveal: 2 ** 8 }, "malformed"],
  ])("takes the first size that fits %j", async (needs, verdict) => {
    expect(await verdictWith(answering("01"), needs)).toBe(verdict);
  });

  test.each([
    ["returns false", answering("00")],
    ["returns 2", answering("02")],
    ["returns nothing", "0x00"],
    ["returns two words", answering("01", "40")],
    ["reverts with true", answering("01", "20", "fd")],
  ])("rejects when the verifier %s", async (_, code) => {
    expect(await verdictWith(code)).toBe("invalid-proof");
  });
});

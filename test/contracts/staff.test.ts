/** The rules for staff, keys and a root's history, with none of the library's checks in the way. */
import fc from "fast-check";
import { poseidon2 } from "poseidon-lite";
import { encodeFunctionData, keccak256, numberToHex, parseAbi, stringToHex, zeroAddress, zeroHash } from "viem";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { FIELD_ORDER } from "../../credentials-src/core/field.ts";
import { factoryAbi, registryAbi } from "../../credentials-src/generated/abi.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { range } from "../support/claims.ts";
import { worldAt } from "../support/world.ts";
import { createBareRegistry, KEY, Model } from "./support/bare-registry.ts";
import { contractAt, expectRevert, sharedContracts } from "./support/contract.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const [ada, ben, cleo] = [await world.person("ada"), await world.person("ben"), await world.person("cleo")];
const factory = contractAt(world, sharedContracts(world).factory, factoryAbi);
const [CLERK, ADMIN] = [1, 2];

let registry;
beforeEach(async () => void (registry = await createBareRegistry(world, ada, 6)));

const overview = () => factory.read("overview", registry.address);
const seat = ({ address }, role, more) => ({
  account: address,
  role,
  encryptionKey: KEY,
  wrappedKeys: "0x01",
  ...more,
});
const setStaff = async (by, ...seats) => registry.send(by, "setStaff", await registry.read("staffRevision"), seats);
const act = (who) => registry.send(who, "endorse", KEY);
async function newKey(seats, more) {
  const revision = await registry.read("staffRevision");
  return { revision, publicKey: KEY, handover: "0x02", wrappedKeys: Array(seats).fill("0x03"), ...more };
}

describe("the owner", () => {
  test("is the longest-serving admin who has acted", async () => {
    await setStaff(ada, seat(ben, ADMIN), seat(cleo, ADMIN));
    await act(ben);
    await registry.send(cleo, "removeStaff", ada.address, await newKey(2), []);
    expect(await registry.read("owner")).toBe(ben.address);
  });

  test("is never someone who was only named, since verifiers and domains trust a registry by its owner", async () => {
    await setStaff(ada, seat(ben, ADMIN), seat(cleo, ADMIN));
    await registry.send(ada, "resign");
    expect(await registry.read("owner")).toBe(registry.address);
    await act(cleo);
    await act(ben);
    expect(await registry.read("owner")).toBe(cleo.address);
  });

  test("is never someone who acted only as a clerk", async () => {
    await setStaff(ada, seat(ben, CLERK));
    await registry.send(ben, "issue", new Model().issue([1]));
    await setStaff(ada, seat(ben, ADMIN), seat(ada, CLERK));
    expect(await registry.read("owner")).toBe(registry.address);
  });
});

describe("the staff", () => {
  test("always have an admin", async () => {
    await setStaff(ada, seat(ben, CLERK));
    await expectRevert(registry.send(ada, "resign"), "LastAdmin");
    await expectRevert(setStaff(ada, seat(ada, CLERK)), "LastAdmin");
  });

  test("are 16 at most, and each an account with a role", async () => {
    const others = range(16).map((i) => seat({ address: numberToHex(i + 1, { size: 20 }) }, CLERK));
    await expectRevert(setStaff(ada, ...others), "TooManyStaff");
    await setStaff(ada, ...others.slice(1));
    for (const wrong of [seat(ben, 0), seat({ address: zeroAddress }, CLERK), seat(registry, ADMIN)]) {
      await expectRevert(setStaff(ada, wrong), "InvalidMember", wrong.account);
    }
  });

  test("change only on the list that the change was made for, and that ends an offer of the registry", async () => {
    const [revision, key] = [await registry.read("staffRevision"), await newKey(1)];
    await registry.send(ada, "transferOwnership", cleo.address, "0x");
    await setStaff(ada, seat(ben, CLERK));
    const conflict = ["UnexpectedRevision", BigInt(revision), BigInt(revision + 1)];
    await expectRevert(registry.send(ada, "setStaff", revision, []), ...conflict);
    await expectRevert(registry.send(ada, "startKey", key), ...conflict);
    await expectRevert(registry.send(ada, "removeStaff", ben.address, key, []), ...conflict);
    expect(await registry.read("pendingOwner")).toBe(zeroAddress);
  });

  test("cannot put a key of their own in a colleague's seat", async () => {
    await setStaff(ada, seat(ben, CLERK));
    await setStaff(ada, seat(ben, ADMIN, { encryptionKey: zeroHash, wrappedKeys: "0xff" }));
    expect((await overview()).staff[1]).toMatchObject({ role: ADMIN, encryptionKey: KEY, wrappedKeys: "0x01" });
  });

  test("all go when the registry is handed over, and so does its link to a domain", async () => {
    await setStaff(ada, seat(ben, ADMIN));
    await act(ben);
    expect(await registry.read("isValidSignature", KEY, "0x")).toBe("0x1626ba7e");
    await registry.send(ben, "transferOwnership", cleo.address, "0x");
    await registry.send(cleo, "acceptOwnership", KEY, numberToHex(1, { size: 16 }));
    expect((await overview()).staff).toMatchObject([{ account: cleo.address, role: ADMIN }]);
    for (const hash of [KEY, zeroHash]) expect(await registry.read("isValidSignature", hash, "0x")).toBe("0x00000000");
  });
});

describe("a new key", () => {
  test("is not made by the one who leaves, and a clerk can fill it in once", async () => {
    await setStaff(ada, seat(ben, ADMIN), seat(cleo, CLERK));
    await expectRevert(
      registry.send(ada, "removeStaff", ada.address, await newKey(2), []),
      "InvalidMember",
      ada.address,
    );
    await registry.send(ada, "resign");
    expect(await registry.read("keys")).toMatchObject([{}, { publicKey: zeroHash }]);
    await registry.send(cleo, "startKey", await newKey(2));
    expect(await registry.read("keys")).toMatchObject([{}, { publicKey: KEY, handover: "0x02" }]);
    await expectRevert(registry.send(cleo, "startKey", await newKey(2)), "NotAdmin", cleo.address);
  });

  test("goes to each of the staff", async () => {
    await setStaff(ada, seat(ben, CLERK));
    await expectRevert(registry.send(ada, "startKey", await newKey(1)), "InvalidMember", zeroAddress);
  });

  test("is one of 256 at most, and from the 66th on hands over only one key", async () => {
    const long = { handover: `0x${"ab".repeat(65)}` };
    const key = await newKey(1);
    await world.rpc("anvil_impersonateAccount", ada.address);
    for (let count = 1; count < 256; count++) {
      const next = { ...key, revision: key.revision + count - 1 };
      if (count === 65)
        await expectRevert(registry.send(ada, "startKey", { ...next, ...long }), "HandoverTooLarge", 65n);
      const data = encodeFunctionData({
        abi: registryAbi,
        functionName: "startKey",
        args: [{ ...next, ...(count === 64 && long) }],
      });
      await world.rpc("eth_sendTransactionSync", { from: ada.address, to: registry.address, data, gas: "0x80000" });
    }
    await expectRevert(registry.send(ada, "startKey", await newKey(1)), "TooManyKeys");
    expect((await overview()).state.keys).toHaveLength(256);
  });
});

test("a root's history has when it ended, how many were really revoked since, and every leaf that was blanked", async () => {
  const model = new Model();
  await registry.send(ada, "issue", model.issue(Array(40).fill(1)));
  const [first, leaves] = [model.commit(), [...model.leaves]];
  const timeOf = async ({ blockNumber }) =>
    Number((await world.rpc("eth_getBlockByNumber", numberToHex(blockNumber), false)).timestamp);
  expect(await registry.read("rootHistory", first)).toMatchObject({ status: 2, size: 40, endedAt: 0 });

  // Five indices fill the first word, and thirteen the second.
  const calls = [
    [3],
    [0, 1, 2, 4, 5],
    range(6).map((i) => 6 + i),
    range(13).map((i) => 12 + i),
    range(14).map((i) => 26 + i),
  ];
  let [revoked, real, endedAt] = [0, 0, 0];
  for (const [n, indices] of calls.entries()) {
    await world.passTime(100);
    const [size, isReplacement] = [model.leaves.length, n % 2 === 0];
    const revocation = model.revoke(indices);
    const batch = model.issue(Array(isReplacement ? Math.min(indices.length, 14) : 1).fill(1));
    const time = await timeOf(await registry.send(ada, isReplacement ? "replace" : "reissue", ...revocation, batch));
    const blanked = indices.map((index) => leaves[index]);
    expect(await registry.read("revocationAfter", revoked)).toEqual([
      time,
      size,
      isReplacement,
      indices.map(BigInt),
      blanked,
    ]);
    [revoked, real, endedAt] = [revoked + indices.length, real + (isReplacement ? 0 : indices.length), endedAt || time];
    expect(await registry.read("rootHistory", first)).toEqual({
      status: 1,
      height: 6,
      size: 40,
      revoked: 0,
      endedAt,
      revokedSince: real,
    });
  }
  for (const between of [2, revoked]) expect((await registry.read("revocationAfter", between))[3]).toEqual([]);
  await expectRevert(
    registry.send(ada, "replace", [25], [], { firstIndex: 63, keyIndex: 0, entries: [] }),
    "NotOneForOne",
  );
});

test("additions to a schema are only ever appended, and a change of settings names those that it was made for", async () => {
  const [none, line] = [keccak256("0x"), stringToHex("a")];
  for (const name of ["extendSchema", "setProfile"]) {
    await factory.send(ada, name, registry.address, none, line);
    await expectRevert(factory.send(ada, name, registry.address, none, line), "UnexpectedSettings");
  }
  await factory.send(ada, "extendSchema", registry.address, keccak256(stringToHex("a\n")), stringToHex("b"));
  expect(await overview()).toMatchObject({ additions: stringToHex("a\nb\n"), profile: line });
  await expectRevert(factory.send(ada, "erase", registry.address, [KEY]), "RecordsOnChain");
  await expectRevert(factory.send(ada, "nameSuccessor", registry.address, ben.address), "NotTheSuccessor", ben.address);
});

test("the hasher is circomlib's Poseidon, at the field's edges and for words past it", async () => {
  const hasher = contractAt(
    world,
    sharedContracts(world).hasher,
    parseAbi(["function hash(uint256[2]) pure returns (uint256)"]),
  );
  const edges = [0n, 1n, FIELD_ORDER - 1n, FIELD_ORDER, 2n ** 256n - 1n];
  const word = fc.noBias(fc.bigInt(0n, FIELD_ORDER - 1n));
  const pairs = [
    ...edges.flatMap((a) => edges.map((b) => [a, b])),
    ...fc.sample(fc.tuple(word, word), { seed: 22, numRuns: 200 }),
  ];
  for (const pair of pairs)
    expect(await hasher.read("hash", pair)).toBe(poseidon2(pair.map((one) => one % FIELD_ORDER)));
});

import { numberToHex, zeroAddress } from "viem";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { FIELD_ORDER } from "../../credentials-src/core/field.ts";
import { startWorld } from "../support/world.ts";
import { createBareRegistry, entryAt, KEY, Model, standInEnroller } from "./support/bare-registry.ts";
import { expectRevert } from "./support/contract.ts";

const [NEW_KEY, SALT] = [numberToHex(0xbb, { size: 32 }), numberToHex(0xcc, { size: 16 })];

let world, owner, heir, registry, model;
beforeAll(async () => {
  world = await startWorld();
  [owner, heir] = [await world.person("issuer"), await world.person("heir")];
});
afterAll(() => world.close());

beforeEach(async () => {
  registry = await createBareRegistry(world, owner, 3);
  model = new Model();
  await registry.send(owner, "issue", model.issue([1, 1, 1]));
});

const batch = (changes) => ({ firstIndex: 3, keyIndex: 0, entries: [entryAt(3)], ...changes });
const withEntry = (changes) => batch({ entries: [entryAt(3), { ...entryAt(4), ...changes }] });

describe("issuing", () => {
  test.each([
    ["no entries", batch({ entries: [] }), "EmptyBatch", []],
    ["an index that is taken", batch({ firstIndex: 2 }), "UnexpectedIndex", [2n, 3n]],
    ["an index that leaves a gap", batch({ firstIndex: 4 }), "UnexpectedIndex", [4n, 3n]],
    ["another key", batch({ keyIndex: 1 }), "UnexpectedKey", [1n, 0n]],
    ["a blank leaf", withEntry({ leaf: 0n }), "InvalidLeaf", [0n]],
    ["a leaf outside the field", withEntry({ leaf: FIELD_ORDER }), "InvalidLeaf", [FIELD_ORDER]],
    ["a record that fits no chunk", withEntry(entryAt(4, 24_527)), "RecordTooLarge", [24_527n]],
    ["one entry too many", batch({ entries: Array(6).fill(entryAt(3)) }), "TreeFull", [3n, 6n, 8n]],
  ])("refuses a batch with %s", async (_, refused, reason, args) => {
    await expectRevert(registry.send(owner, "issue", refused), reason, ...args);
  });

  test("takes the field's largest leaf, and announces the batch", async () => {
    const { events } = await registry.send(owner, "issue", withEntry({ leaf: FIELD_ORDER - 1n }));
    const { root } = await registry.read("state");
    expect(events).toEqual([["Issued", { firstIndex: 3n, count: 2n, root }]]);
  });

  test("refuses a chain where a chunk does not land at the address that its number gives", async () => {
    await world.rpc("hardhat_setNonce", registry.address, "0x9");
    await expectRevert(registry.send(owner, "issue", batch()), "UnsupportedChain");
  });
});

describe("revoking", () => {
  test("marks and announces each entry, once", async () => {
    const revocation = model.revoke([0, 2]);
    const { events } = await registry.send(owner, "revoke", ...revocation);
    expect(events).toEqual([0n, 2n].map((index) => ["Revoked", { index }]));
    expect(await Promise.all([0, 1, 2].map((i) => registry.read("isRevoked", i)))).toEqual([true, false, true]);
    await expectRevert(registry.send(owner, "revoke", ...revocation), "AlreadyRevoked", 0n);
  });

  test.each([
    [[], "EmptyBatch", []],
    [[1, 0], "IndicesNotAscending", []],
    [[1, 1], "IndicesNotAscending", []],
    [[3], "OutOfRange", [4n, 3n]],
  ])("refuses the indices %j", async (indices, reason, args) => {
    await expectRevert(registry.send(owner, "revoke", indices, []), reason, ...args);
  });

  test.each([
    ["too few", (siblings) => siblings.slice(0, 1)],
    ["too many", (siblings) => [...siblings, 0n]],
    ["changed", ([lower, upper]) => [lower, upper + 1n]],
    ["in another order", (siblings) => siblings.toReversed()],
  ])("refuses siblings that are %s", async (_, change) => {
    const [indices, siblings] = model.revoke([1]);
    await expectRevert(registry.send(owner, "revoke", indices, change(siblings)), "WrongSiblings");
  });

  test("refuses siblings from before the last batch", async () => {
    const revocation = model.revoke([1]);
    await registry.send(owner, "issue", batch());
    await expectRevert(registry.send(owner, "revoke", ...revocation), "WrongSiblings");
  });

  test("does not happen when the re-issue's batch is refused", async () => {
    const before = await registry.read("state");
    await expectRevert(registry.send(owner, "reissue", ...model.revoke([1]), batch({ entries: [] })), "EmptyBatch");
    expect(await registry.read("state")).toEqual(before);
  });
});

test.each([
  ["tags", 3n],
  ["records", 3n],
  ["leaves", 3n],
  ["blockRoots", 1n],
])("%s reads nothing past the end", async (column, size) => {
  expect(await registry.read(column, size, 0)).toBe("0x");
  await expectRevert(registry.read(column, size - 1n, 2), "OutOfRange", size + 1n, size);
});

describe("an enroller", () => {
  let enroller;
  beforeEach(async () => {
    enroller = await standInEnroller(world);
    await registry.send(owner, "setEnrollers", [enroller.address]);
  });
  const enrol = (count = 1) => enroller.enrol(registry, 0, model.enrol(count));

  test("appends for as long as the owner names it", async () => {
    await enrol(2);
    expect(await registry.read("state")).toMatchObject({ size: 5, root: model.commit() });
    expect(await registry.read("enrollers")).toEqual([enroller.address]);
    await expectRevert(registry.send(owner, "enrol", 0, model.enrol(1)), "NotEnroller", owner.address);
    const { events } = await registry.send(owner, "setEnrollers", []);
    expect(events).toEqual([["EnrollersChanged", { enrollers: [] }]]);
    await expectRevert(enrol(), "NotEnroller", enroller.address);
  });

  test("is a contract, and one of eight at most", async () => {
    await expectRevert(registry.send(owner, "setEnrollers", [heir.address]), "NotAContract", heir.address);
    await expectRevert(registry.send(owner, "setEnrollers", Array(9).fill(enroller.address)), "TooManyEnrollers", 9n);
  });

  test.each(["0x", "0x01aa", "0x02aa"])("cannot write %s, which would pass for the owner's record", async (record) => {
    const entries = [...model.enrol(1), { ...entryAt(4), record }];
    await expectRevert(enroller.enrol(registry, 0, entries), "NotAnEnrolledRecord");
  });

  test("does not outlast the owner who named it", async () => {
    await registry.send(owner, "transferOwnership", heir.address, "0x");
    await registry.send(heir, "acceptOwnership", NEW_KEY, SALT);
    await expectRevert(enrol(), "NotEnroller", enroller.address);
    await registry.send(heir, "setEnrollers", [enroller.address]);
    await expectRevert(enrol(), "UnexpectedKey", 0n, 1n);
  });

  test("moves the owner's batch along, which still lands only once", async () => {
    await enrol(2);
    const { events } = await registry.send(owner, "issue", batch());
    expect(events).toMatchObject([["Issued", { firstIndex: 5n }]]);
    for (const firstIndex of [3, 5]) {
      await expectRevert(
        registry.send(owner, "issue", batch({ firstIndex })),
        "UnexpectedIndex",
        BigInt(firstIndex),
        6n,
      );
    }
  });

  test("does not make a revocation with wrong siblings pass", async () => {
    const [lower, upper] = model.siblingsOf([1]);
    await enrol(2);
    await expectRevert(registry.send(owner, "revokeAsOf", 3, [1], [lower + 1n, upper], false), "WrongSiblings");
    await expectRevert(registry.send(owner, "revokeAsOf", 5, [1], [lower, upper], false), "WrongSiblings");
  });
});

test("tells what was revoked by hand from what was replaced or retired", async () => {
  await registry.send(owner, "revoke", ...model.revoke([0]));
  await registry.send(owner, "revokeAsOf", 3, ...model.revoke([1]), true);
  await registry.send(owner, "reissue", ...model.revoke([2]), model.issue([1]));
  expect(await registry.read("areRetired", [0, 1, 2, 3])).toEqual([false, true, true, false]);
});

describe("ownership", () => {
  async function expectPowerless(account) {
    const calls = [
      ["issue", batch()],
      ["revoke", [0], []],
      ["reissue", [0], [], batch()],
      ["revokeAsOf", 3, [0], [], false],
      ["setEnrollers", []],
      ["transferOwnership", account.address, "0x"],
    ];
    for (const call of calls) await expectRevert(registry.send(account, ...call), "NotOwner", account.address);
  }
  const accept = (account) => registry.send(account, "acceptOwnership", NEW_KEY, SALT);

  test("an offer gives no power until it is accepted, and then the earlier owner has none", async () => {
    const offer = await registry.send(owner, "transferOwnership", heir.address, "0x1234");
    await expectPowerless(heir);
    const acceptance = await accept(heir);
    await expectPowerless(owner);

    const parties = { previousOwner: owner.address, newOwner: heir.address };
    expect(offer.events).toEqual([["OwnershipTransferStarted", parties]]);
    expect(acceptance.events).toContainEqual(["OwnershipTransferred", parties]);
    expect(await registry.read("state")).toMatchObject({
      owner: heir.address,
      pendingOwner: zeroAddress,
      keys: [
        { publicKey: KEY, firstIndex: 0, owner: owner.address, handover: "0x" },
        { publicKey: NEW_KEY, salt: SALT, firstIndex: 3, owner: heir.address, handover: "0x1234" },
      ],
    });
  });

  test("a new owner issues under the new key alone, and can revoke earlier entries", async () => {
    await registry.send(owner, "transferOwnership", heir.address, "0x");
    await accept(heir);
    await expectRevert(registry.send(heir, "issue", batch()), "UnexpectedKey", 0n, 1n);
    await registry.send(heir, "reissue", ...model.revoke([0]), { ...model.issue([1]), keyIndex: 1 });
    expect(await registry.read("state")).toMatchObject({ root: model.commit() });
  });

  test("only the account on offer can accept, only once, and not after the offer is withdrawn", async () => {
    const expectRefused = (account) => expectRevert(accept(account), "NotPendingOwner", account.address);
    await expectRefused(heir);
    await registry.send(owner, "transferOwnership", heir.address, "0x");
    await expectRefused(owner);
    await registry.send(owner, "transferOwnership", zeroAddress, "0x");
    await expectRefused(heir);
    await registry.send(owner, "transferOwnership", heir.address, "0x");
    await accept(heir);
    await expectRefused(heir);
  });

  test("a handover and the number of owners are capped, since every reader fetches all of them", async () => {
    const offer = (from, to, length) =>
      registry.send(from, "transferOwnership", to.address, `0x${"ab".repeat(length)}`);
    await expectRevert(offer(owner, heir, 2561), "HandoverTooLarge", 2561n);
    for (let keys = 1; keys < 64; keys++) {
      await offer(owner, owner, 2560);
      await accept(owner);
    }
    await expectRevert(offer(owner, heir, 0), "TooManyOwners");
    expect((await registry.read("state")).keys).toHaveLength(64);
  });

  test("nobody can initialise a registry again", async () => {
    await expectRevert(registry.send(owner, "initialize", heir.address, "{}", 3, KEY, SALT), "NotFactory");
  });
});

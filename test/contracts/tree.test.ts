import fc from "fast-check";
import { concatHex, numberToHex, size } from "viem";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startWorld } from "../support/world.ts";
import { createBareRegistry, entryAt, Model, standInEnroller, treeOf } from "./support/bare-registry.ts";
import { expectRevert } from "./support/contract.ts";

const SEED = 19_700_101;
const [UNKNOWN, STALE, CURRENT] = [0, 1, 2];

let world, owner;
beforeAll(async () => {
  world = await startWorld();
  owner = await world.person("issuer");
});
afterAll(() => world.close());

const packed = (parts) => concatHex(["0x", ...parts]);
const words = (numbers) => packed(numbers.map((number) => numberToHex(number, { size: 32 })));

async function expectColumns(registry, model, from, count) {
  const entries = model.entries.slice(from, from + count);
  const records = entries.flatMap(({ record }) => [numberToHex(size(record), { size: 2 }), record]);
  expect(await registry.read("tags", from, count)).toBe(packed(entries.map(({ tag }) => tag)));
  expect(await registry.read("records", from, count)).toBe(packed(records));
  expect(await registry.read("leaves", from, count)).toBe(words(model.leaves.slice(from, from + count)));
}

async function expectTree(registry, model, blockHeight) {
  const { leaves, height, live } = model;
  const state = { root: model.commit(), height, size: leaves.length, revoked: leaves.length - live.length };
  expect(await registry.read("state")).toMatchObject(state);

  const width = 2 ** blockHeight;
  const blocks = Array.from({ length: Math.ceil(leaves.length / width) }, (_, block) => {
    return treeOf(leaves.slice(block * width, (block + 1) * width), blockHeight).root;
  });
  expect(await registry.read("blockRoots", 0, blocks.length)).toBe(words(blocks));
  expect(await registry.read("blockRoots", blocks.length - 1, 1)).toBe(words(blocks.slice(-1)));
}

async function expectStatuses(registry, model, roots) {
  for (const root of roots) {
    const status = model.current.has(root) ? CURRENT : STALE;
    expect(await registry.read("rootStatus", root)).toEqual([status, model.heights.get(root)]);
  }
}

/** Takes steps on a new registry and on the model, and compares them after each. */
async function start(depth) {
  const registry = await createBareRegistry(world, owner, depth);
  const [, , blockHeight] = await registry.read("definition");
  const model = new Model();

  /** A step does what the tree allows of it: a revocation, a batch, or both as a re-issue. */
  async function step({ picks = [], lengths = [], window = [0, 0] }) {
    const { live, leaves } = model;
    const indices = live.filter((_, i) => picks.some((pick) => pick % live.length === i));
    const fitting = lengths.slice(0, 2 ** depth - leaves.length);
    if (indices.length + fitting.length === 0) return;
    const revocation = indices.length > 0 ? model.revoke(indices) : [];
    const batch = fitting.length > 0 ? [model.issue(fitting)] : [];
    const action = batch.length === 0 ? "revoke" : indices.length === 0 ? "issue" : "reissue";
    await registry.send(owner, action, ...revocation, ...batch);

    await expectTree(registry, model, blockHeight);
    await expectStatuses(registry, model, [...model.heights.keys()].slice(-3));
    const from = window[0] % leaves.length;
    await expectColumns(registry, model, from, 1 + (window[1] % (leaves.length - from)));
  }
  return { registry, model, step };
}

const recordLength = fc.oneof({ arbitrary: fc.nat(70), weight: 9 }, fc.integer({ min: 8000, max: 9000 }));
const picks = fc.array(fc.nat(), { minLength: 1, maxLength: 4 });
const lengths = (maxLength) => fc.array(recordLength, { minLength: 1, maxLength, size: "max" });
const window = fc.tuple(fc.nat(), fc.nat());
const anyStep = fc.oneof(
  fc.record({ lengths: lengths(1), window }),
  fc.record({ lengths: lengths(7), window }),
  fc.record({ picks, window }),
  fc.record({ picks, lengths: lengths(2), window }),
);

test.each([1, 2, 3, 5])("a tree of depth %i follows zk-kit's until it is full, and then empty", async (depth) => {
  const follows = async (steps) => {
    const { registry, model, step } = await start(depth);
    for (const next of steps) await step(next);
    await step({ lengths: Array(2 ** depth).fill(1) });
    const extra = { firstIndex: 2 ** depth, keyIndex: 0, entries: [entryAt(2 ** depth)] };
    await expectRevert(registry.send(owner, "issue", extra), "TreeFull", 2n ** BigInt(depth), 1n, 2n ** BigInt(depth));
    await expectColumns(registry, model, 0, 2 ** depth);
    await expectStatuses(registry, model, model.heights.keys());

    await step({ picks: [...model.leaves.keys()] });
    expect(model.live).toEqual([]);
  };
  const steps = fc.array(anyStep, { minLength: 3 * depth, maxLength: 4 * depth });
  await fc.assert(fc.asyncProperty(steps, follows), {
    seed: SEED + depth,
    numRuns: depth < 5 ? 3 : 1,
    endOnFailure: true,
  });
});

test("a tree of depth 20 grows one leaf at a time, with the newest leaf revoked at each full height", async () => {
  const { model, step } = await start(20);
  while (model.height < 5) {
    await step({ lengths: [1] });
    if (Number.isInteger(Math.log2(model.leaves.length))) await step({ picks: [model.live.length - 1] });
  }
  await step({ lengths: Array(50).fill(0) });
  expect(model.height).toBe(7);
});

test("batches that span several chunks read back in every range", async () => {
  const { registry, model, step } = await start(4);
  const chunks = async () => Number(await world.rpc("eth_getTransactionCount", registry.address, "latest")) - 2;
  // A chunk has 24,575 bytes: 7 of header, and 42 for each entry beside its record.
  await step({ lengths: [24_000, 484] });
  expect(await chunks()).toBe(1);
  await step({ lengths: [24_000, 485] });
  expect(await chunks()).toBe(3);
  await step({ lengths: [0, 24_526, 13_000, 13_000], picks: [1] });
  expect(await chunks()).toBe(7);
  for (let from = 0; from <= 8; from++) {
    for (let count = 0; from + count <= 8; count++) await expectColumns(registry, model, from, count);
  }
});

test("an earlier root counts again when a revocation brings the tree back to it", async () => {
  const { registry, model, step } = await start(3);
  await step({ lengths: [1] });
  await step({ lengths: [1] });
  const [without, withSecond] = model.heights.keys();
  await step({ picks: [1] });
  expect(await registry.read("rootStatus", without)).toEqual([CURRENT, 1]);
  expect(await registry.read("rootStatus", withSecond)).toEqual([STALE, 1]);
});

test("0, a leaf and the root halfway through a re-issue are no roots", async () => {
  const { registry, model, step } = await start(3);
  await step({ lengths: [1, 1, 1] });
  await step({ picks: [0], lengths: [1] });
  for (const root of [0n, model.leaves[1], treeOf(model.leaves.slice(0, 3), 2).root]) {
    expect(await registry.read("rootStatus", root)).toEqual([UNKNOWN, 0]);
  }
});

test.each([3, 5, 7])("at depth %i, the owner's transactions land whatever is enrolled first", async (depth) => {
  const enroller = await standInEnroller(world);
  const follows = async (rounds) => {
    const { registry, model, step } = await start(depth);
    await registry.send(owner, "setEnrollers", [enroller.address]);
    await step({ lengths: [1] });
    for (const { picks, enrolled, issued } of rounds) {
      const { live, leaves } = model;
      const firstIndex = leaves.length;
      if (firstIndex + enrolled + issued > 2 ** depth || live.length === 0) continue;
      const indices = live.filter((_, i) => picks.some((pick) => pick % live.length === i));
      const siblings = model.siblingsOf(indices);
      if (enrolled > 0) await enroller.enrol(registry, 0, model.enrol(enrolled));

      model.revoke(indices);
      if (issued === 0) await registry.send(owner, "revokeAsOf", firstIndex, indices, siblings, false);
      else
        await registry.send(owner, "reissue", indices, siblings, { ...model.issue(Array(issued).fill(1)), firstIndex });
      await expectTree(registry, model, Math.ceil(depth / 2));
      await expectColumns(registry, model, 0, model.leaves.length);
    }
  };
  const round = fc.record({ picks, enrolled: fc.nat(2 ** (depth - 2)), issued: fc.nat(2) });
  const rounds = fc.array(round, { minLength: 8, maxLength: 8 });
  await fc.assert(fc.asyncProperty(rounds, follows), {
    seed: SEED + depth,
    numRuns: depth < 7 ? 3 : 1,
    endOnFailure: true,
  });
});

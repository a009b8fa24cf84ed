import { inspect } from "node:util";
import { decodeFunctionData, toFunctionSelector } from "viem";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { transact } from "../../credentials-src/chain/transaction.ts";
import { registryAbi } from "../../credentials-src/generated/abi.ts";
import * as zk from "../../credentials-src/index.ts";
import { EntryBatches, toDraft } from "../../credentials-src/issuer/entry-batches.ts";
import { currentKey, openKeyring } from "../../credentials-src/registry/keyring.ts";
import { NEVER } from "../../credentials-src/schema/time.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { creditsOf, studentRows } from "../support/claims.ts";
import { startProxy } from "../support/proxy.ts";
import { studentSchema, worldAt, zoe } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const [issuer, holder, other] = [await world.person("issuer"), await world.person("zoe"), await world.person("josé")];

/** Blocks of 8 entries, with the holder's credential at 11 of 30. */
async function filledRegistry() {
  const registry = await world.registry(issuer, studentSchema, { depth: 6 });
  await registry.issue([...studentRows(other, 11), ...studentRows(holder, 1, 100), ...studentRows(other, 18, 11)]);
  return registry;
}

/** A holder's device, behind a proxy. Each `sync` is a new process with the same cache. */
async function device(registry, cache = zk.memoryCache()) {
  const proxy = await startProxy(world.rpcUrl);
  onTestFinished(proxy.close);
  const sync = async () => {
    proxy.calls.length = 0;
    const connection = await world.connect({ rpcUrl: proxy.url, cache });
    return zk.findCredentials(await zk.openRegistry(connection, registry.address), holder.identity);
  };
  const reads = () =>
    proxy.calls
      .filter(
        ({ method, params }) => method === "eth_call" && params[0].to.toLowerCase() === registry.address.toLowerCase(),
      )
      .map(({ params }) => decodeFunctionData({ abi: registryAbi, data: params[0].data }))
      .flatMap(({ functionName, args }) => (args ? `${functionName} ${args.join("+")}` : []))
      .sort();
  return { proxy, sync, reads };
}

it("reads whole blocks, and later only what is new", async () => {
  const registry = await filledRegistry();
  const { proxy, sync, reads } = await device(registry);
  expect((await sync()).credentials).toMatchObject([{ index: 11, status: "valid" }]);
  expect(reads()).toEqual(["blockRoots 0+4", "leaves 8+8", "records 8+8", "tags 0+30"]);
  expect(proxy.calls.map(({ method }) => method)).not.toContain("eth_getLogs");

  await registry.issue(studentRows(holder, 1, 101));
  expect(creditsOf((await sync()).credentials)).toEqual([100, 101]);
  expect(reads()).toEqual(["blockRoots 0+4", "leaves 24+7", "records 24+7", "tags 30+1"]);
  expect(proxy.calls.length).toBeLessThanOrEqual(10);

  await registry.revoke(11);
  expect((await sync()).credentials.map(({ status }) => status)).toEqual(["revoked", "valid"]);
  const request = await world.request(registry);
  expect((await zk.verify(world.connection, request, await world.present(holder, request))).valid).toBe(true);
});

it("survives a reorganisation that puts another credential at the same index", async () => {
  const registry = await filledRegistry();
  const { sync } = await device(registry);
  const fork = await world.rpc("evm_snapshot");
  await registry.issue(studentRows(holder, 2, 200));
  expect(creditsOf((await sync()).credentials)).toEqual([100, 200, 201]);
  await world.rpc("evm_revert", fork);
  await registry.issue([...studentRows(holder, 1, 300), ...studentRows(other, 1, 301)]);
  expect(await sync()).toMatchObject({
    credentials: [{ index: 11 }, { index: 30, claims: { credits: "300" } }],
    problems: [],
  });
});

it("says that a cached registry is gone from a restarted chain", async () => {
  const restart = await world.rpc("evm_snapshot");
  const { sync } = await device(await filledRegistry());
  await sync();
  await world.rpc("evm_revert", restart);
  await expect(sync()).rejects.toMatchObject({ code: "not-a-registry" });
});

it("mends a damaged cache, does without a broken one, and keeps no claim in either", async () => {
  const registry = await filledRegistry();
  const entries = new Map();
  const { sync } = await device(registry, {
    get: async (key) => entries.get(key),
    set: async (key, value) => void entries.set(key, value),
  });
  const { credentials } = await sync();
  for (const bytes of entries.values()) {
    expect(Buffer.from(bytes).includes(zoe.fullName)).toBe(false);
    bytes[bytes.length - 2] ^= 1;
  }
  expect((await sync()).credentials).toEqual(credentials);
  const fail = () => Promise.reject(new Error("The disk is full."));
  expect((await (await device(registry, { get: fail, set: fail })).sync()).credentials).toEqual(credentials);
});

it.each(["leaves", "blockRoots"])("notices a node that lies about %s", async (column) => {
  const { proxy, sync } = await device(await filledRegistry());
  proxy.behave = async ({ method, params }, forward) => {
    const reply = await forward();
    const isColumn =
      method === "eth_call" && params[0].data.startsWith(toFunctionSelector(`${column}(uint256,uint256)`));
    return isColumn ? { result: reply.result.slice(0, -64) + "0".repeat(64) } : reply;
  };
  await expect(sync()).rejects.toMatchObject({ code: "inconsistent-chain" });
});

it("reports records that are undecryptable, false or newer, and shows the others", async () => {
  const registry = await world.registry(issuer);
  const state = await zk.readState(registry);
  const key = currentKey(state, await openKeyring(state, issuer.identity));
  const content = { holder: holder.identity, claims: zoe, expiry: NEVER };
  const issuing = (await EntryBatches.open(registry, {})).issuing({ size: 0, keyIndex: 0, key });
  const { data } = await issuing.build([0, 1, 2, 3, 4].map(() => toDraft(registry, content)));
  const [batch] = decodeFunctionData({ abi: registryAbi, data }).args;
  const [garbled, lying, newer, empty] = batch.entries;
  garbled.record = garbled.record.slice(0, -64) + "0".repeat(64);
  lying.leaf = 1234n;
  newer.record = newer.record.replace("0x01", "0x05");
  empty.record = "0x";
  await transact(world.connection, issuer.wallet, {
    address: registry.address,
    abi: registryAbi,
    functionName: "issue",
    args: [batch],
  });

  const { credentials, problems } = await zk.findCredentials(registry, holder.identity);
  expect(credentials).toMatchObject([{ index: 4, claims: zoe }]);
  expect(problems.map(({ message }) => message)).toEqual(
    [/cannot be decrypted/, /does not match/, /newer release/, /no "version"/].map((cause) =>
      expect.stringMatching(cause),
    ),
  );
  expect((await zk.listIssued(registry, issuer.identity)).problems.map(({ index }) => index)).toEqual([0, 2, 3]);
});

it("waits as long as a rate limit asks", async () => {
  const { proxy } = await device({});
  const times = [];
  proxy.behave = (_call, forward) =>
    times.push(Date.now()) > 1 ? forward() : { status: 429, headers: { "retry-after": "1" } };
  await zk.connect({ rpcUrl: proxy.url });
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
});

it("names an unreachable node without the key in its URL", async () => {
  const { proxy } = await device({});
  proxy.behave = () => "drop";
  const error = await zk.connect({ rpcUrl: `${proxy.url}/v2/SECRET-KEY` }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "node-unreachable", message: expect.stringContaining(proxy.url.slice(7)) });
  expect(inspect(error, { depth: null })).not.toContain("SECRET-KEY");
});

/** Nodes that lag, limit and prune, and registries that strangers made. */
import { concat, decodeFunctionData, encodeFunctionData, keccak256, numberToHex, pad, toFunctionSelector } from "viem";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { readPages } from "../../credentials-src/chain/pages.ts";
import { NodeError } from "../../credentials-src/chain/failure.ts";
import { detailsOf } from "../../credentials-src/chain/causes.ts";
import { transact } from "../../credentials-src/chain/transaction.ts";
import { factoryAbi, registryAbi } from "../../credentials-src/generated/abi.ts";
import { formatCard } from "../../credentials-src/identity/card.ts";
import * as zk from "../../credentials-src/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { creditsOf, range, studentRows } from "../support/claims.ts";
import { zkcred } from "../support/cli.ts";
import { FAULTS } from "../support/faults.ts";
import { startProxy } from "../support/proxy.ts";
import { studentSchema, worldAt, zoe } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const [issuer, holder, stranger] = [
  await world.person("issuer"),
  await world.person("zoe"),
  await world.person("josé"),
];
const registry = await world.registry(issuer, studentSchema, { depth: 6 });
await registry.issue([...studentRows(holder, 1), ...studentRows(stranger, 39, 1)]);

const proxies = [];
afterAll(() => proxies.forEach(({ close }) => close()));

async function through(behave) {
  const proxy = await startProxy(world.rpcUrl);
  proxies.push(proxy);
  const on = await world.connect({ rpcUrl: proxy.url });
  const opened = await zk.openRegistry(on, registry.address);
  Object.assign(proxy, behave && { behave }).calls.length = 0;
  return { proxy, on, opened };
}
const isRead = ({ method, params }, column) =>
  method === "eth_call" && params[0].data?.startsWith(toFunctionSelector(`${column}(uint256,uint256)`));

describe.concurrent("a node", () => {
  it("that misses a header costs one call more, and no smaller page", async () => {
    const plain = await through();
    await zk.listIssued(plain.opened, issuer.identity);
    let isFirst = true;
    const { proxy, opened } = await through((call, forward) =>
      isRead(call, "records") && isFirst && !(isFirst = false) ? FAULTS["a missing header"]() : forward(),
    );
    await zk.listIssued(opened, issuer.identity);
    expect(proxy.calls).toHaveLength(plain.proxy.calls.length + 1);
  });

  it("that answers for a block with the state of the next is read again", async () => {
    const growing = await world.registry(await world.person("registrar"), studentSchema);
    const newcomer = await world.person("newcomer");
    await growing.issue(studentRows(newcomer, 1));
    const earlier = await world.rpc("eth_getBlockByNumber", "latest", false);
    await growing.issue(studentRows(newcomer, 1, 1));
    let lies = 1;
    const { on } = await through(async ({ method, params }, forward) => {
      if (method === "eth_getBlockByNumber" && params[0] === "latest" && lies > 0) return { result: earlier };
      const asksState =
        method === "eth_call" &&
        params[1] !== "latest" &&
        params[0].data.startsWith(toFunctionSelector("overview(address)"));
      return asksState && lies-- > 0 ? { result: await world.rpc(method, params[0], "latest") } : forward();
    });
    const found = await zk.findCredentials(await zk.openRegistry(on, growing.address), newcomer.identity);
    expect([found.credentials.length, lies]).toEqual([2, -1]);
  });

  it("gets large pages again after a passing refusal, and is seldom tried past a lasting cap", async () => {
    const count = async (refuses) => {
      let calls = 0;
      await readPages(await world.connect(), { kind: "records", from: 0, to: 100_000 }, async (_from, size) => {
        if (refuses(size, calls++)) throw new NodeError("too-large", "");
      });
      return calls;
    };
    expect(await count(() => false)).toBe(98);
    expect(await count((_size, call) => call < 9)).toBeLessThan(98 + 20);
    expect(await count((size) => size > 128)).toBeLessThan(782 + 10);
  });

  it("whose -32005 is about rate is waited for, with pages of the same size", async () => {
    let until;
    const { proxy, opened } = await through((call, forward) => {
      if (isRead(call, "tags")) until ??= Date.now() + 1500;
      return Date.now() < until ? FAULTS["a limit with code -32005"]() : forward();
    });
    expect((await zk.findCredentials(opened, holder.identity)).credentials).toHaveLength(1);
    const asked = proxy.calls.filter((call) => isRead(call, "tags")).map(({ params }) => params[0].data);
    expect([asked.length > 2, new Set(asked).size]).toEqual([true, 1]);
  });

  it("that limits credits, with HTTP 200 and the code -32012, is waited for longer than any other error", async () => {
    let refusals = 0;
    const error = { code: -32012, message: "credits limited to 6000/sec" };
    const { proxy, opened } = await through((call, forward) =>
      isRead(call, "tags") && refusals++ < 6 ? { error } : forward(),
    );
    expect((await zk.findCredentials(opened, holder.identity)).credentials).toHaveLength(1);
    const asked = proxy.calls.filter((call) => isRead(call, "tags"));
    expect(new Set(asked.map(({ params }) => params[0].data)).size).toBe(1);
  });

  it("whose -32005 is about size gets smaller pages", async () => {
    const { opened } = await through((call, forward) => {
      const size = isRead(call, "tags")
        ? decodeFunctionData({ abi: registryAbi, data: call.params[0].data }).args[1]
        : 0;
      return size > 20 ? FAULTS["a limit with code -32005"]() : forward();
    });
    expect((await zk.findCredentials(opened, holder.identity)).credentials).toHaveLength(1);
  });

  it("that quotes a long revert is not quoted at length, nor for the key in its address", () => {
    expect(detailsOf(new Error(`https://node.example/KEY reverted: ${"0".repeat(500_000)}`))).toMatch(
      /^… reverted: 0{188}$/,
    );
  });

  it("that is down does not make a smart account's card look forged", async () => {
    const card = formatCard({ ...zk.randomIdentity(registry.address), signature: pad("0x01", { size: 100 }) });
    await expect(zk.verifyCard(world.connection, card)).rejects.toMatchObject({ code: "bad-card" });
    const { opened } = await through(({ method, params }, forward) =>
      method === "eth_call" && !params[0].to ? { status: 503 } : forward(),
    );
    await expect(zk.planIssue(opened, issuer.identity, [{ holder: card, claims: zoe }])).rejects.toMatchObject({
      name: "ChainError",
      code: "node-unreachable",
    });
  });
});

describe("a listing whose block is pruned", () => {
  /** At the third page of records the chain moves on, and the node drops every earlier block. */
  async function list(meanwhile) {
    let [pages, oldest] = [0, 0];
    const { proxy, opened } = await through(async (call, forward) => {
      if (isRead(call, "records") && ++pages === 3) oldest = await meanwhile().then(() => world.rpc("eth_blockNumber"));
      return call.method === "eth_call" && Number(call.params[1]) < Number(oldest)
        ? FAULTS["pruned state"]()
        : forward();
    });
    const done = [];
    const { credentials } = await zk.listIssued(opened, issuer.identity, {
      onProgress: (progress) => done.push(progress),
    });
    const firstPage = encodeFunctionData({ abi: registryAbi, functionName: "records", args: [0n, 8n] });
    const starts = done.filter((progress) => progress.done === 0).length;
    return { credentials, starts, fetched: proxy.calls.filter(({ params }) => params?.[0]?.data === firstPage).length };
  }

  it("goes on at a newer one, while entries are added", async () => {
    const { credentials, ...counts } = await list(() => registry.issue(studentRows(stranger, 1, 40)));
    expect([creditsOf(credentials), counts]).toEqual([range(40), { starts: 1, fetched: 1 }]);
  });

  it("keeps what it has fetched if a revocation came in between, and shows that", async () => {
    const { credentials, fetched } = await list(() => registry.revoke(39));
    expect([credentials.length, credentials[39].status, fetched]).toEqual([41, "revoked", 1]);
  });
});

describe("a holder's search", () => {
  const create = async (schemaJson, salt) => {
    const args = [schemaJson, 4, pad("0x01"), pad(`0x${salt.toString(16)}`, { size: 16 })];
    const { factory } = world.connection.deployments[0].contracts;
    await transact(world.connection, stranger.wallet, {
      address: factory,
      abi: factoryAbi,
      functionName: "create",
      args,
    });
    return (await zk.listRegistries(world.connection)).at(-1).registry;
  };
  let deep, second, costly, found;
  beforeAll(async () => {
    for (const i of range(30)) await create(JSON.stringify(studentSchema), i);
    deep = await create(`{"name":"a","claims":[{"name":"b","type":${"[".repeat(12_000)}${"]".repeat(12_000)}}]}`, 0);
    second = await world.registry(stranger);
    await second.issue(studentRows(holder, 1, 7));
    // A handover of 4 MB, as a registry of version 1 allows over time: its length is the last slot of the first key.
    costly = await create(JSON.stringify(studentSchema), 99);
    const slot = BigInt(keccak256(concat([pad("0x00"), pad("0x04")]))) + 3n;
    await world.rpc("anvil_setStorageAt", costly, numberToHex(slot), numberToHex(4_000_000 * 256 + 255, { size: 32 }));

    found = [
      [second.address, [7]],
      [registry.address, [0]],
    ];
  });

  async function search(on, options) {
    const all = [];
    for await (const found of zk.searchCredentials(on, holder.identity, options))
      all.push([found.address, found.error?.code ?? creditsOf(found.credentials)]);
    return all;
  }

  it("scans all registries at once, and is not held up by those that cannot be read", async () => {
    const { on, proxy } = await through();
    expect(await search(on)).toEqual([...found, [costly, "node-error"]]);
    expect(proxy.calls.length).toBeLessThan(40);
    expect(await search(on, { registries: [deep, second.address] })).toEqual([[deep, "bad-schema"], found[0]]);
  });

  it("reads them one by one where the node does not pass on what a call reverts with", async () => {
    const { on } = await through((call, forward) =>
      call.method === "eth_call" && !call.params[0].to
        ? { error: { code: 3, message: "execution reverted" } }
        : forward(),
    );
    expect(await search(on)).toEqual([[costly, "node-error"], found[0], [deep, "bad-schema"], found[1]]);
  });

  it("ends with the node's error if it is the node that fails", async () => {
    const { on } = await through(() => ({ status: 403 }));
    await expect(search(on, { registries: [second.address] })).rejects.toMatchObject({ name: "ChainError" });
  });

  it("is `zkcred credentials` with no registry", async () => {
    const { json, stderr } = await zkcred(["credentials", "--json"], { rpcUrl: world.rpcUrl, key: holder.key });
    expect(json.map((one) => one.registry)).toEqual([second.address, registry.address]);
    expect(stderr).toContain(`${costly} was not searched`);
  });
});

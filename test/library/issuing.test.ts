import { createWalletClient, custom, encodeFunctionData, hashMessage, http, pad, toFunctionSelector } from "viem";
import { afterAll, describe, expect, it } from "vitest";
import { cardMessage, formatCard } from "../../credentials-src/identity/card.ts";
import * as zk from "../../credentials-src/index.ts";
import { send } from "../../credentials-src/chain/transaction.ts";
import { compileSolidity } from "../../toolchain/solc.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { creditsOf, range, studentRows } from "../support/claims.ts";
import { newFile, zkcred } from "../support/cli.ts";
import { badConnection, startProxy } from "../support/proxy.ts";
import { studentSchema, worldAt, zoe } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const [issuer, holder, heir] = [await world.person("issuer"), await world.person("zoe"), await world.person("heir")];
const SMALL_BATCHES = { maxGas: 1_200_000 };

const fromElsewhere = async (registry, rpcUrl = world.rpcUrl) =>
  zk.openRegistry(await world.connect({ rpcUrl }), registry.address);
const issued = async (registry, person = issuer) => zk.listIssued(await fromElsewhere(registry), person.identity);
const held = async (registry, person = holder) =>
  (await zk.findCredentials(await fromElsewhere(registry), person.identity)).credentials;

/** The issuer sees every row once, and the holder finds each by its tag. */
async function expectEachOnce(registry, count) {
  expect(creditsOf((await issued(registry)).credentials).sort((a, b) => a - b)).toEqual(range(count));
  expect(await held(registry)).toHaveLength(count);
}

describe("rows", () => {
  it("are all checked first, and none is sent while one is wrong", async () => {
    const registry = await world.registry(issuer);
    const forged = formatCard({ ...zk.parseCard(holder.card), address: heir.address });
    const rows = [
      { holder: holder.card, claims: zoe },
      { holder: heir.address, claims: zoe },
      { holder: forged, claims: zoe, line: 7 },
      { holder: holder.card, claims: { ...zoe, born: "soon" } },
    ];
    const { problems } = await registry.issue(rows).catch((error) => error);
    expect(problems.map(({ row, message }) => `${row} ${message}`)).toEqual([
      expect.stringMatching(/^2 .*published no card/),
      expect.stringMatching(/^7 .*not signed by its address/),
      expect.stringMatching(/^4 born: "soon" is not a date/),
    ]);
    expect((await zk.readState(registry)).size).toBe(0);
  });

  it("go to a published address until its card is withdrawn", async () => {
    const [registry, member] = [await world.registry(issuer), await world.person("member")];
    await zk.publishCard(world.connection, member.wallet, member.card);
    await registry.issue([{ holder: member.address.toLowerCase(), claims: zoe }]);
    expect(await held(registry, member)).toEqual([{ index: 0, claims: zoe, expires: null, status: "valid" }]);
    await zk.publishCard(world.connection, member.wallet, null);
    await expect(registry.issue([{ holder: member.address, claims: zoe }])).rejects.toThrow(/no card/);
  });

  it("go to a smart account that vouches for its card", async () => {
    const source = `pragma solidity ^0.8.28;
      contract Account {
        bytes32 approved;
        function approve(bytes32 hash) external { approved = hash; }
        function isValidSignature(bytes32 hash, bytes calldata) external view returns (bytes4) {
          return hash == approved ? this.isValidSignature.selector : bytes4(0);
        }
      }`;
    const { abi, bytecode } = compileSolidity({ "Account.sol": source }, { settings: "verifiers" }).Account;
    const { contractAddress: to } = await send(world.connection, heir.wallet, { data: bytecode });
    const identity = zk.randomIdentity(to);
    const rows = [{ holder: formatCard({ ...identity, signature: pad("0x01", { size: 100 }) }), claims: zoe }];
    const registry = await world.registry(issuer);
    await expect(registry.issue(rows)).rejects.toThrow(/not signed by its address/);
    const data = encodeFunctionData({ abi, functionName: "approve", args: [hashMessage(cardMessage(identity))] });
    await send(world.connection, heir.wallet, { to, data });
    await registry.issue(rows);
    expect(await held(registry, { identity })).toHaveLength(1);
  });

  it("are planned in the batches that they are sent in, within the cap", async () => {
    const registry = await world.registry(issuer);
    const rows = [...studentRows(holder, 20), ...studentRows(holder, 2)];
    const plan = await zk.planIssue(registry, issuer.identity, rows, SMALL_BATCHES);
    const result = await registry.issue(rows, SMALL_BATCHES);
    expect(plan).toMatchObject({ missing: 20, skipped: 2, transactions: result.transactions.length });
    expect(result).toMatchObject({ issued: 20, skipped: 2 });
    const receipts = await Promise.all(result.transactions.map((hash) => world.rpc("eth_getTransactionReceipt", hash)));
    const used = receipts.map(({ gasUsed }) => Number(gasUsed));
    expect(Math.max(...used)).toBeLessThan(SMALL_BATCHES.maxGas);
    expect(Number(plan.gas) / used.reduce((a, b) => a + b)).toBeCloseTo(1, 0.5);
  });

  it("are refused whole if the registry has no room, or the account is not its owner", async () => {
    const registry = await world.registry(issuer, studentSchema, { depth: 2 });
    await expect(registry.issue(studentRows(holder, 5))).rejects.toThrow(/room for 4 more, not 5/);
    const asHeir = zk.issue(registry, heir.wallet, heir.identity, studentRows(holder, 1));
    await expect(asHeir).rejects.toMatchObject({ code: "not-owner" });
    const otherKeys = zk.randomIdentity(issuer.address);
    await expect(zk.issue(registry, issuer.wallet, otherKeys, [])).rejects.toMatchObject({ code: "wrong-identity" });
    expect((await zk.readState(registry)).size).toBe(0);
  });
});

describe("nothing lost, nothing doubled", () => {
  const rows = studentRows(holder, 24);

  it("after a refused signature, or on the wrong chain", async () => {
    const registry = await world.registry(issuer);
    const node = http(world.rpcUrl)({});
    const state = { signaturesLeft: 1, chainId: "0x7a69" };
    const request = async ({ method, params }) => {
      if (method === "eth_chainId") return state.chainId;
      if (state.signaturesLeft-- <= 0) throw Object.assign(new Error("No."), { code: 4001 });
      await world.rpc("anvil_impersonateAccount", issuer.address);
      return node.request({ method, params });
    };
    const extension = createWalletClient({ account: issuer.address, transport: custom({ request }) });
    const run = () => zk.issue(registry, extension, issuer.identity, rows, SMALL_BATCHES);
    await expect(run()).rejects.toMatchObject({ code: "signature-refused" });
    const { size } = await zk.readState(registry);
    expect(size).toBeGreaterThan(0);
    Object.assign(state, { signaturesLeft: 99, chainId: "0x1" });
    await expect(run()).rejects.toMatchObject({ code: "wrong-chain" });
    state.chainId = "0x7a69";
    expect(await run()).toMatchObject({ issued: 24 - size, skipped: size });
    await expectEachOnce(registry, 24);
  });

  it("with two runs at once", async () => {
    const registry = await world.registry(issuer);
    const run = async (list) =>
      zk.issue(await fromElsewhere(registry), issuer.wallet, issuer.identity, list, SMALL_BATCHES);
    const [a, b] = await Promise.all([run(rows), run(rows.toReversed())]);
    expect(a.issued + b.issued).toBe(24);
    await expectEachOnce(registry, 24);
  });

  it("when a batch is reorganised away in mid-run", async () => {
    const registry = await world.registry(issuer);
    const before = await world.rpc("evm_snapshot");
    let sends = 0;
    const proxy = await startProxy(world.rpcUrl, async ({ method }, forward) => {
      if (method === "eth_estimateGas" || method === "eth_call") {
        if (sends === 2 && sends++) await world.rpc("evm_revert", before);
      }
      if (method === "eth_sendRawTransaction") sends++;
      return forward();
    });
    await zk.issue(await fromElsewhere(registry, proxy.url), issuer.wallet, issuer.identity, rows, SMALL_BATCHES);
    proxy.close();
    expect(sends).toBeGreaterThan(4);
    await expectEachOnce(registry, 24);
  });

  it("over a connection that loses replies, limits calls and caps sizes", async () => {
    const registry = await world.registry(issuer);
    const { behave, seen } = badConnection();
    const proxy = await startProxy(world.rpcUrl, behave);
    const result = await zk.issue(await fromElsewhere(registry, proxy.url), issuer.wallet, issuer.identity, rows);
    const found = await zk.findCredentials(await fromElsewhere(registry, proxy.url), holder.identity);
    proxy.close();
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
    expect(result).toMatchObject({ issued: 24, skipped: 0 });
    expect(creditsOf(found.credentials)).toEqual(range(24));
    await expectEachOnce(registry, 24);
  });

  it("by a node that garbles the records that it returns", async () => {
    const registry = await world.registry(issuer);
    const proxy = await startProxy(world.rpcUrl, async ({ params }, forward) => {
      const reply = await forward();
      const isRecords = params?.[0]?.data?.startsWith(toFunctionSelector("records(uint256,uint256)"));
      return isRecords ? { result: `${reply.result.slice(0, 140)}${"0".repeat(60)}${reply.result.slice(200)}` } : reply;
    });
    const run = zk.issue(await fromElsewhere(registry, proxy.url), issuer.wallet, issuer.identity, rows.slice(0, 1));
    await expect(run.finally(proxy.close)).rejects.toMatchObject({ code: "inconsistent-chain" });
    await expectEachOnce(registry, 1);
  });

  it("and a revoked row stays revoked unless asked for", async () => {
    const registry = await world.registry(issuer);
    const two = rows.slice(0, 2);
    await registry.issue(two);
    expect(await registry.revoke(1, 1)).toMatchObject({ revoked: [1], skipped: [] });
    expect(await registry.revoke(1)).toEqual({ revoked: [], skipped: [1], transactions: [] });
    await expect(registry.revoke(0, 2)).rejects.toThrow(/has 2 credentials, and none at "2"/);
    expect(await registry.issue(two)).toMatchObject({ issued: 0, skipped: 2 });
    expect(await registry.issue(two, { includeRevoked: true })).toMatchObject({ issued: 1, skipped: 1 });
    expect((await held(registry)).map(({ status }) => status)).toEqual(["valid", "revoked", "valid"]);
  });
});

describe("changes", () => {
  it("revoke in several transactions when one cannot hold them", async () => {
    const registry = await world.registry(issuer);
    await registry.issue(studentRows(holder, 300));
    const { revoked, transactions } = await registry.revoke(...range(299));
    expect([revoked.length, transactions.length]).toEqual([299, 2]);
    expect((await held(registry)).filter(({ status }) => status === "valid")).toMatchObject([{ index: 299 }]);
  });

  it("replace a credential for a corrected claim and for a lost wallet", async () => {
    const registry = await world.registry(issuer);
    await registry.issue([{ holder: holder.card, claims: zoe, expires: "2099-01-01" }]);
    await registry.reissue(0, { claims: { credits: "181" } });
    await registry.reissue(1, { holder: heir.card });
    await expect(registry.reissue(1, {})).rejects.toMatchObject({ code: "already-revoked" });
    expect((await held(registry)).map(({ status }) => status)).toEqual(["revoked", "revoked"]);
    expect(await held(registry, heir)).toEqual([
      { index: 2, claims: { ...zoe, credits: "181" }, expires: "2099-01-01", status: "valid" },
    ]);
  });

  it.each([false, true])("of owner keep old records findable; sharing them: %s", async (shareRecords) => {
    const registry = await world.registry(issuer);
    await registry.issue(studentRows(holder, 2));
    await expect(zk.acceptRegistry(registry, heir.wallet, heir.identity)).rejects.toMatchObject({
      code: "not-offered",
    });
    await zk.transferRegistry(registry, issuer.wallet, issuer.identity, heir.card, { shareRecords });
    await zk.acceptRegistry(registry, heir.wallet, heir.identity);
    await zk.issue(registry, heir.wallet, heir.identity, studentRows(holder, 1, 2));

    expect(creditsOf(await held(registry))).toEqual([0, 1, 2]);
    expect(creditsOf((await issued(registry, heir)).credentials)).toEqual(shareRecords ? [0, 1, 2] : [2]);
    expect(await issued(registry)).toMatchObject({ credentials: [{ index: 0 }, { index: 1 }], unreadable: 1 });
    expect((await zk.listRegistries(world.connection)).at(-1)).toMatchObject({
      registry: registry.address,
      owner: heir.address,
    });
  });
});

describe("rows with no key warn before anything is sent", () => {
  const run = async (registry, rows, person = issuer) => {
    const seen = [];
    const onChecked = async ({ warnings }) => void seen.push((await zk.readState(registry)).size, ...warnings);
    const result = await zk.issue(registry, person.wallet, person.identity, rows, { onChecked });
    expect(result.warnings).toEqual(seen.slice(1));
    return { ...result, seen };
  };

  it("of an edited row, and not of a renewal or of a second row in the file", async () => {
    const registry = await world.registry(issuer);
    const [lapsed, first] = [
      { holder: heir.card, claims: zoe, expires: "2001-01-01" },
      { holder: holder.card, claims: zoe },
    ];
    await registry.issue([lapsed, first]);
    const edited = { ...first, claims: { ...zoe, credits: "181" } };
    expect((await zk.planIssue(registry, issuer.identity, [first, edited])).warnings).toEqual([]);
    const { seen } = await run(registry, [{ ...lapsed, expires: null }, edited]);
    expect(seen).toEqual([2, expect.stringMatching(/^Row 2: The holder already has another credential \(entry 1\)/)]);
  });

  it("of a row with a new card, which is not counted as already there, until the entry is replaced", async () => {
    const registry = await world.registry(issuer);
    await registry.issue([{ holder: holder.card, claims: zoe }]);
    const card = await zk.createCard(holder.wallet, zk.randomIdentity(holder.address));
    const rows = [{ holder: card, claims: zoe }];
    const warnings = [expect.stringMatching(/^Row 1: Left out.*earlier card of this address \(entry 0\)/)];
    expect(await run(registry, rows)).toMatchObject({ issued: 0, withheld: 1, warnings });
    await registry.reissue(0, { holder: card });
    expect(await run(registry, rows)).toMatchObject({ issued: 0, skipped: 1, withheld: 0, warnings: [] });
  });

  it("of entries that a new owner cannot read, in the command too, where --strict stops at that", async () => {
    const registry = await world.registry(issuer);
    await registry.issue([{ holder: holder.card, claims: zoe }]);
    await registry.revoke(0);
    await zk.transferRegistry(registry, issuer.wallet, issuer.identity, heir.address);
    await zk.acceptRegistry(registry, heir.wallet, heir.identity);
    const file = newFile([{ holder: holder.card, ...zoe }]);
    const stopped = await zkcred(["issue", registry.address, file, "--strict"], {
      rpcUrl: world.rpcUrl,
      key: heir.key,
    });
    expect(stopped).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Warning: You cannot read 1 .*get it back/),
    });
    expect((await run(registry, studentRows(holder, 1), heir)).seen).toEqual([
      1,
      expect.stringMatching(/cannot read 1/),
    ]);
  });
});

/** Accounts with too little, chains that charge for L1, and funds that have to be moved. */
import { numberToHex, parseEther, parseTransaction, recoverTransactionAddress, size, toFunctionSelector } from "viem";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { readBalance } from "../../credentials-src/chain/index.ts";
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { CLUB, invitingClub, members } from "../support/club.ts";
import { newFile, zkcred } from "../support/cli.ts";
import { startProxy } from "../support/proxy.ts";
import { newcomer, startWorld } from "../support/world.ts";

const world = await startWorld();
afterAll(world.close);
const { connection } = world;
const balanceOf = ({ address }) => readBalance(connection, address);
const setBalance = ({ address }, wei) => world.rpc("hardhat_setBalance", address, numberToHex(wei));

/** Sends just what a message asks for, to the address that it names. */
async function payAsTold({ message }) {
  const [, amount, address] = /(?:Send|sending) ([\d.]+) .*?to (0x\w{40})/.exec(message);
  await setBalance({ address }, (await balanceOf({ address })) + parseEther(amount));
}

describe("work that cannot be paid for does not start, and goes through with the amount that it names", async () => {
  const issuer = await world.person("issuer");
  const { wallet, identity } = issuer;
  const club = await invitingClub(world, issuer, 3, { funding: 0n });
  const cards = await Promise.all(["a", "b", "c"].map(async (name) => (await world.person(name)).card));
  const rows = cards.map((holder, i) => ({ holder, claims: { name: `Card ${i}`, level: "Senior" } }));
  const fresh = [await world.registry(issuer, CLUB), await world.registry(issuer, CLUB)];

  it.each([
    ["creating a registry", () => world.registry(issuer, CLUB)],
    ["a roster in several batches", () => fresh[0].roster(members(12), { maxGas: 600_000 })],
    ["issuing in several batches", () => fresh[1].issue(rows, { maxBytes: 700 })],
    ["renewing links", () => zk.renewInvitations(club, wallet, identity, [0])],
    ["topping up", () => zk.topUpInvitations(club, wallet, identity)],
    ["revoking", () => fresh[1].revoke(0)],
    ["publishing a card", () => zk.publishCard(connection, wallet, issuer.card)],
    ["deploying", () => zk.deploy(connection, wallet, developmentBundle())],
  ])("%s", async (_name, work) => {
    await setBalance(issuer, 0n);
    const { needed } = (await work().catch((error) => error)).shortage;
    // With most of it, a first transaction would go through.
    await setBalance(issuer, (needed * 3n) / 4n);
    const before = await world.rpc("eth_blockNumber");
    const error = await work().catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "insufficient-funds", message: expect.stringContaining(issuer.address) });
    expect(await world.rpc("eth_blockNumber")).toBe(before);
    await payAsTold(error);
    await work();
  });
});

it("a link that has too little names its own account, and works once that is paid", async () => {
  const [link] = (await invitingClub(world, await world.person("thrifty"), 1, { funding: 1n })).links;
  await expect(world.redeem(newcomer(), link)).rejects.toThrow(/by sending [\d.]+ of the chain's currency to 0x/);
  await payAsTold((await zk.readInvitation(connection, link)).obstacle);
  expect((await zk.readInvitation(connection, link)).obstacle).toBeNull();
  expect(await world.redeem(newcomer(), link)).toMatchObject({ index: 0 });
});

it("on a chain of the OP Stack, links carry the fee for L1, and topping up follows it", async () => {
  // As documented: the oracle bounds the fee, and the node wants that beside the gas.
  let perByte = 10n ** 13n;
  const proxy = await startProxy(world.rpcUrl, async ({ method, params }, forward) => {
    if (method === "eth_call" && /^0x420{36}0f$/i.test(params[0].to)) {
      const { data } = params[0];
      if (!data.startsWith(toFunctionSelector("getL1FeeUpperBound(uint256)")))
        return { error: { code: 3, message: "execution reverted" } };
      return { result: numberToHex(perByte * (BigInt(`0x${data.slice(10)}`) + 84n), { size: 32 }) };
    }
    if (method !== "eth_sendRawTransaction") return forward();
    const { gas, maxFeePerGas, gasPrice, value = 0n } = parseTransaction(params[0]);
    const address = await recoverTransactionAddress({ serializedTransaction: params[0] });
    const [fee, balance] = [perByte * BigInt(size(params[0])), await balanceOf({ address })];
    if (balance < value + gas * (maxFeePerGas ?? gasPrice) + fee) {
      return { error: { code: -32000, message: "insufficient funds for gas * price + value" } };
    }
    await setBalance({ address }, balance - fee);
    return forward();
  });
  onTestFinished(proxy.close);
  const [on, issuer] = [await world.connect({ rpcUrl: proxy.url }), await world.person("optimist")];
  const club = await world.registry(issuer, CLUB, { on });
  const [before, { cost }] = [await balanceOf(issuer), await zk.planRoster(club, issuer.identity, members(2))];
  const { links } = await club.roster(members(2));
  expect(Number(cost) / Number(before - (await balanceOf(issuer)))).toBeCloseTo(1, 1);
  await world.redeem(newcomer(), links[0].code, { on });

  perByte *= 8n;
  expect((await zk.readInvitation(on, links[1].code)).obstacle).toMatchObject({ code: "invitation-unfunded" });
  expect((await zk.topUpInvitations(club, issuer.wallet, issuer.identity)).numbers).toEqual([links[1].number]);
  await world.redeem(newcomer(), links[1].code, { on });
  for (const { account } of await zk.listInvitations(club, issuer.identity)) {
    await expect.poll(() => balanceOf({ address: account })).toBeLessThan(100n * perByte);
  }
});

it("the command shows and sends the funds of a passkey's backup", async () => {
  const [identity, home] = [zk.randomIdentity(), zk.randomIdentity()];
  const env = {
    ZKCRED_BACKUP: newFile(await zk.createBackup(identity, "a long passphrase")),
    ZKCRED_BACKUP_PASSPHRASE: "a long passphrase",
  };
  const funds = (...args) => zkcred(["funds", ...args, "--json"], { rpcUrl: world.rpcUrl, env });
  await setBalance(identity, parseEther("0.48"));
  expect(await funds("--send-to", home.address, "--amount", "1")).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("it has 0.48"),
  });
  const { json } = await funds("--send-to", home.address);
  expect(json).toMatchObject({ address: identity.address, sent: String(await balanceOf(home)) });
  expect(BigInt(json.sent)).toBeGreaterThan(parseEther("0.479"));
});

it("the command's change of owner passes on the records unless she declines, and she gets her links' gas back", async () => {
  const [founder, heir] = [await world.person("founder"), await world.person("heir")];
  const run = (...args) => zkcred([...args, "--json"], { key: founder.key, rpcUrl: world.rpcUrl });
  const seen = [];
  for (const args of [
    [heir.card],
    [heir.card, "--no-share-records"],
    [heir.address],
    [heir.address, "--share-records"],
  ]) {
    const club = await invitingClub(world, founder, 1);
    const { code } = await run("transfer", club.address, ...args);
    if (code === 0) await zk.acceptRegistry(club, heir.wallet, heir.identity);
    seen.push(code || (await zk.listInvitations(club, heir.identity)).length);
    if (seen.length > 1) continue;
    const before = await balanceOf(founder);
    const { amount } = await zk.reclaimGas(club, founder.identity);
    expect([amount > 0n, await balanceOf(founder)]).toEqual([true, before + amount]);
  }
  // An address with no published card cannot be given them.
  expect(seen).toEqual([1, 0, 0, 2]);
});

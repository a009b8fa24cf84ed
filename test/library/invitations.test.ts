/** An invitation's life, from the link to a credential or to its gas coming back. */
import { inspect } from "node:util";
import { numberToHex, parseEther, stringToHex } from "viem";
import { afterAll, describe, expect, it } from "vitest";
import { registryAbi } from "../../credentials-src/generated/abi.ts";
import * as zk from "../../credentials-src/index.ts";
import { formatCode, parseLink } from "../../credentials-src/invitation/link.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { contractAt } from "../contracts/support/contract.ts";
import { CLUB, invitingClub, liveIn, member, members, validOf } from "../support/club.ts";
import { badConnection, startProxy } from "../support/proxy.ts";
import { newcomer, worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const { connection } = world;
const [issuer, heir] = [await world.person("issuer"), await world.person("heir")];
const owner = [issuer.wallet, issuer.identity];

const balanceOf = async (address) => BigInt(await world.rpc("eth_getBalance", address, "latest"));
/** The first ones in the order of their members, and then the later ones. */
async function invitationsIn(club) {
  const all = await zk.listInvitations(club, issuer.identity);
  return all.map((one, i) => all[club.numbers[i]] ?? one);
}
const statuses = async (club) => (await invitationsIn(club)).map(({ status }) => status);
const expectRefused = (link, code) => expect(world.redeem(newcomer(), link)).rejects.toMatchObject({ code });

describe("a link", async () => {
  const club = await invitingClub(world, issuer, 1);
  const [link] = club.links;

  it("shows who offers what, and reading it sends nothing", async () => {
    const before = await world.rpc("eth_blockNumber");
    const { claims, expires } = member(0);
    const offer = await zk.readInvitation(connection, `Open ${link.replace(/.{40}/g, "$&\r\n")} today`);
    expect(offer).toMatchObject({ issuer: issuer.address, claims, expires, status: "open", obstacle: null });
    expect(await world.rpc("eth_blockNumber")).toBe(before);
  });

  it("is refused when cut short anywhere or mistyped, by an error that does not quote it", async () => {
    const code = new URL(link).hash.slice(1);
    const cut = [...code].map((_, length) => link.slice(0, length - code.length));
    const mistyped = [...code].map((letter, i) => [...code].with(i, letter === "A" ? "B" : "A").join(""));
    for (const text of [...cut, ...mistyped]) {
      const error = await zk.readInvitation(connection, text).catch((thrown) => thrown);
      expect(error, text).toMatchObject({ code: "bad-link", message: expect.stringContaining("Copy the whole link") });
      expect(inspect(error)).not.toContain(code.slice(-24, -12));
    }
  });

  it.each([
    ["another secret", { secret: new Uint8Array(16) }, "bad-link"],
    ["a number not yet given", { number: 1 }, "bad-link"],
    ["another chain", { chainId: 1 }, "wrong-chain"],
  ])("is refused with %s", async (_, changes, code) => {
    await expectRefused(formatCode({ ...parseLink(link), ...changes }), code);
  });

  it("is not picked out of a list of others' links", async () => {
    await expectRefused(`${link}\n${formatCode({ ...parseLink(link), number: 1 })}`, "bad-link");
  });

  it("of a later version asks for a newer release", async () => {
    await expect(zk.readInvitation(connection, link.replace("zkinvite2", "zkinvite3"))).rejects.toThrow(
      /newer release/,
    );
  });

  it("has its secret in the fragment, and needs a plain site", () => {
    expect(zk.invitationLink("https://club.example/app/", "code")).toBe("https://club.example/app/redeem/#code");
    for (const site of ["club.example", "javascript:1", "https://club.example/?a", "https://me:pw@club.example"]) {
      expect(() => zk.invitationLink(site, "code")).toThrow(/must be like/);
    }
  });
});

describe("redeeming", () => {
  it("needs no funds, can be repeated, and hands the unused gas back", async () => {
    const club = await invitingClub(world, issuer, 2);
    const [holder, before] = [newcomer(), await balanceOf(issuer.address)];
    const { index, transaction } = await world.redeem(holder, club.links[1]);
    expect(await validOf(club, holder)).toMatchObject([{ index, claims: member(1).claims, expires: "2199-12-31" }]);
    expect(await world.redeem(holder, club.links[1])).toEqual({ registry: club.address, index, transaction: null });
    await expectRefused(club.links[1], "invitation-redeemed");

    const [open, redeemed] = await invitationsIn(club);
    expect(redeemed).toMatchObject({ status: "redeemed", index });
    expect(redeemed).not.toHaveProperty("code");
    expect(await balanceOf(redeemed.account)).toBe(0n);
    expect((await balanceOf(issuer.address)) - before).toBeGreaterThan((await balanceOf(open.account)) / 2n);
    const sent = JSON.stringify(await world.rpc("eth_getTransactionByHash", transaction));
    const { address, encryptionKey, commitment } = holder.identity;
    for (const hidden of [address, encryptionKey, numberToHex(commitment), stringToHex("Member 1")]) {
      expect(sent).not.toContain(hidden.slice(2).toLowerCase());
    }
  });

  it("puts neither a claim nor a key on the chain when inviting", async () => {
    const club = await world.registry(issuer, CLUB);
    const { transactions } = await club.roster(members(1));
    const { input } = await world.rpc("eth_getTransactionByHash", transactions.at(-1));
    for (const text of ["Member 0", "Junior", "member0"]) expect(input).not.toContain(stringToHex(text).slice(2));
  });

  it("gives one holder several credentials of one registry, under tags that differ", async () => {
    const [club, holder] = [await invitingClub(world, issuer, 3), newcomer()];
    for (const link of club.links) await world.redeem(holder, link);
    expect(await validOf(club, holder)).toHaveLength(3);
    const tags = await contractAt(world, club.address, registryAbi).read("tags", 0, 3);
    expect(new Set(tags.slice(2).match(/.{16}/g)).size).toBe(3);
  });

  it("from two tabs at once ends in one credential", async () => {
    const [club, holder] = [await invitingClub(world, issuer, 1), newcomer()];
    const both = await Promise.all([0, 1].map(() => world.redeem(holder, club.links[0])));
    expect(both.map(({ index }) => index)).toEqual([0, 0]);
    expect(await zk.readState(club)).toMatchObject({ size: 1 });
  });

  it("works over a connection that loses replies and limits calls", async () => {
    const [club, holder] = [await invitingClub(world, issuer, 1), newcomer()];
    const { behave, seen } = badConnection();
    const proxy = await startProxy(world.rpcUrl, behave);
    await world.redeem(holder, club.links[0], { on: await world.connect({ rpcUrl: proxy.url }) }).finally(proxy.close);
    expect(seen.lostSends).toBeGreaterThan(0);
    expect(await validOf(club, holder)).toHaveLength(1);
  });
});

describe("the issuer", () => {
  it("withdraws an invitation, which a roster respects until it is renewed", async () => {
    const club = await invitingClub(world, issuer, 2);
    await zk.withdrawInvitations(club, ...owner, [club.numbers[0]]);
    await expectRefused(club.links[0], "invitation-withdrawn");
    expect(await balanceOf((await invitationsIn(club))[0].account)).toBe(0n);
    expect(await club.roster(members(2))).toMatchObject({ skipped: 1, unchanged: 1, transactions: [] });

    expect(await zk.renewInvitations(club, ...owner, club.numbers)).toMatchObject({ numbers: [2, 3] });
    await expectRefused(club.links[1], "invitation-superseded");
    await expect(zk.renewInvitations(club, ...owner, [0])).rejects.toMatchObject({ code: "invitation-superseded" });
    await world.redeem(newcomer(), (await invitationsIn(club))[2].code);
    for (const change of [zk.withdrawInvitations, zk.renewInvitations]) {
      await expect(change(club, ...owner, [3, 2])).rejects.toThrow(/2 has been redeemed, and is credential 0/);
      await expect(change(club, ...owner, [4])).rejects.toMatchObject({ code: "no-such-invitation" });
    }
    expect(await statuses(club)).toEqual(["withdrawn", "superseded", "redeemed", "open"]);
  });

  it("renews a redeemed invitation once its credential is revoked, with the row's last values", async () => {
    const club = await invitingClub(world, issuer, 1);
    const [rows, renew] = [
      [member(0, { level: "Gold" })],
      (...numbers) => zk.renewInvitations(club, ...owner, numbers),
    ];
    await world.redeem(newcomer(), club.links[0]);
    await club.roster(rows);
    await expect(renew(0)).rejects.toThrow(/is credential 1. Revoke that/);
    await club.revoke(1);
    await renew(0);
    await expect(renew(0)).rejects.toMatchObject({ code: "invitation-superseded" });
    const { links, unchanged } = await club.roster(rows);
    expect([unchanged, await liveIn(club, issuer)]).toEqual([1, { held: [], open: ["Member 0 Gold"] }]);

    await club.revoke((await world.redeem(newcomer(), links[0].code)).index);
    await expect(renew(0, 1)).rejects.toThrow(/one row's/);
  });

  it("gives a new link to a row whose link has expired, and gets the old one's gas back", async () => {
    const club = await invitingClub(world, issuer, 2, { validFor: 600 });
    await world.passTime(601);
    await expectRefused(club.links[0], "invitation-expired");
    const [first, second] = await invitationsIn(club);
    expect(await zk.reclaimGas(club, issuer.identity, [first.number])).toMatchObject({ numbers: [first.number] });
    expect(await club.roster(members(2))).toMatchObject({ invited: 2, links: [{ isNew: true }, { isNew: true }] });
    expect([await balanceOf(first.account), await balanceOf(second.account)]).toEqual([0n, 0n]);
  });

  it("tops up a link whose gas no longer covers the fee, after seeing the cost", async () => {
    const club = await invitingClub(world, issuer, 2);
    const fee = await world.rpc("eth_getBlockByNumber", "latest", false);
    await world.rpc("anvil_setNextBlockBaseFeePerGas", numberToHex(100n * 10n ** 9n));
    await world.rpc("evm_mine");
    expect((await zk.readInvitation(connection, club.links[0])).obstacle.message).toMatch(/not used up.*top it up/);
    await expectRefused(club.links[0], "invitation-unfunded");

    const before = await balanceOf(issuer.address);
    const { cost } = await zk.topUpInvitations(club, ...owner, [club.numbers[0]], { dryRun: true });
    expect(await balanceOf(issuer.address)).toBe(before);
    await zk.topUpInvitations(club, ...owner, [club.numbers[0]]);
    expect(Number(before - (await balanceOf(issuer.address))) / Number(cost)).toBeCloseTo(1, 1);
    await world.redeem(newcomer(), club.links[0]);
    await world.redeem(newcomer(), club.links[1], { payer: heir.wallet });
    expect(await statuses(club)).toEqual(["redeemed", "redeemed"]);
    await world.rpc("anvil_setNextBlockBaseFeePerGas", fee.baseFeePerGas);
    await world.rpc("evm_mine");
  });

  it("is told the whole cost first, even with an empty account, and sends nothing that she cannot pay for", async () => {
    const poor = await world.person("treasurer");
    const club = await world.registry(poor, CLUB);
    await world.rpc("hardhat_setBalance", poor.address, "0x0");
    const { cost, funding } = await zk.planRoster(club, poor.identity, members(5), { funding: parseEther("0.01") });
    expect(funding).toBe(parseEther("0.05"));
    await expect(club.roster(members(5))).rejects.toMatchObject({ code: "insufficient-funds" });

    await world.rpc("hardhat_setBalance", poor.address, numberToHex(parseEther("1")));
    await club.roster(members(5), { funding: parseEther("0.01") });
    expect(Number(parseEther("1") - (await balanceOf(poor.address))) / Number(cost)).toBeCloseTo(1, 1);
  });

  it("hands the registry over: her links end, and the heir's roster knows who has redeemed", async () => {
    const [club, holder] = [await invitingClub(world, issuer, 2), newcomer()];
    await world.redeem(holder, club.links[0]);
    await zk.transferRegistry(club, ...owner, heir.card, { shareRecords: true });
    await zk.acceptRegistry(club, heir.wallet, heir.identity);
    await expectRefused(club.links[1], "invitation-superseded");
    expect((await zk.reclaimGas(club, issuer.identity)).numbers).toEqual([club.numbers[1]]);

    const rows = [member(0, { level: "Gold" }), member(1)];
    expect(await zk.applyRoster(club, heir.wallet, heir.identity, rows)).toMatchObject({ replaced: 1, invited: 1 });
    expect(await liveIn(club, heir)).toEqual({ held: ["Member 0 Gold"], open: ["Member 1 Junior"] });
    expect(await validOf(club, holder)).toMatchObject([{ claims: { level: "Gold" } }]);
  });
});

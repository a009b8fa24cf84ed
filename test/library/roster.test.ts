/** What running a changed roster does to each row. roster-model.test.ts mixes these at random. */
import { afterAll, describe, expect, it } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { readRoster, readTable, writeIssued } from "../../credentials-src/table/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { studentRows } from "../support/claims.ts";
import { CLUB, invitingClub, liveIn, member, members, pseudonymOf, validOf } from "../support/club.ts";
import { newcomer, worldAt, zoe } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const [issuer, ada, bob] = await Promise.all(["issuer", "ada", "bob"].map(world.person));

const plan = (club, rows, options) => zk.planRoster(club, issuer.identity, rows, options);
const gold = (number, more) => member(number, { level: "Gold", ...more });

/** Member 0 has redeemed, member 1 has an open link, and member 2 gave Ada's card. */
async function mixedClub() {
  const [club, holder] = [await invitingClub(world, issuer, 2), newcomer()];
  await world.redeem(holder, club.links[0]);
  const rows = [...members(2), member(2, { holder: ada.card })];
  expect(await club.roster(rows)).toMatchObject({ issued: 1, unchanged: 2 });
  return { club, holder, rows };
}

it("shows who is new, changed, unchanged and gone, and sends nothing until it is applied", async () => {
  const { club } = await mixedClub();
  const rows = [member(3), gold(0), member(1)];
  const planned = await plan(club, rows);
  expect(planned.rows.map(({ change, action }) => `${change} ${action}`)).toEqual([
    "new invite",
    "changed replace",
    "unchanged none",
  ]);
  expect(planned).toMatchObject({ gone: [{ index: 1, claims: member(2).claims }], transactions: 2, obstacle: null });

  const { links, ...result } = await club.roster(rows);
  expect(result).toMatchObject({ invited: 1, replaced: 1, unchanged: 1, missing: 1, revoked: 0 });
  expect(links.map(({ row, isNew }) => [row, isNew])).toEqual([
    [1, true],
    [3, false],
  ]);
  expect(club.links[1]).toContain(links[1].code);
  expect(await club.roster(rows, { revokeMissing: true })).toMatchObject({ unchanged: 3, revoked: 1 });
  expect(await validOf(club, ada)).toEqual([]);
});

it("keeps everyone's pseudonym through a correction and through next year's renewal", async () => {
  const { club, holder, rows } = await mixedClub();
  const pseudonyms = () => Promise.all([holder, ada].map((one) => pseudonymOf(world, club, one)));
  const before = await pseudonyms();
  await club.roster([gold(0), member(1), gold(2)]);
  expect(await club.roster(rows.map((row) => ({ ...row, expires: "2200-12-31" })))).toMatchObject({ replaced: 3 });
  expect(await pseudonyms()).toEqual(before);
  expect(await validOf(club, holder)).toMatchObject([{ claims: member(0).claims, expires: "2200-12-31" }]);
  await expect(world.redeem(newcomer(), club.links[1])).rejects.toMatchObject({ code: "invitation-superseded" });
});

it("moves each row to a card that it gains, given as text or as a link", async () => {
  const { club, holder } = await mixedClub();
  const asLink = `https://club.example/issuer/#${bob.card}`;
  const rows = [member(0, { holder: bob.card }), member(1, { holder: asLink }), member(2, { holder: bob.card })];
  expect(await club.roster(rows)).toMatchObject({ issued: 1, replaced: 2, links: [] });
  const held = await Promise.all([holder, ada, bob].map((one) => validOf(club, one)));
  expect(held.map(({ length }) => length)).toEqual([0, 0, 3]);
  await expect(world.redeem(newcomer(), club.links[1])).rejects.toMatchObject({ code: "invitation-superseded" });
  expect(await club.roster(members(3))).toMatchObject({ unchanged: 3, transactions: [] });
});

it("gives a card no second credential when the link is redeemed between planning and sending", async () => {
  const [club, holder] = [await invitingClub(world, issuer, 1), newcomer()];
  let redeeming;
  const wallet = {
    ...issuer.wallet,
    async signTransaction(...transaction) {
      await (redeeming ??= world.redeem(holder, club.links[0]));
      return issuer.wallet.signTransaction(...transaction);
    },
  };
  const result = await zk.applyRoster(club, wallet, issuer.identity, [member(0, { holder: ada.card })]);
  expect(result).toMatchObject({ issued: 0, replaced: 1 });
  expect(await liveIn(club, issuer)).toEqual({ held: ["Member 0 Junior"], open: [] });
});

it("from two machines at once invites and issues each row once", async () => {
  const club = await world.registry(issuer, CLUB);
  const rows = [...members(6), member(6, { holder: ada.card })];
  const run = async () =>
    zk.applyRoster(await zk.openRegistry(await world.connect(), club.address), issuer.wallet, issuer.identity, rows);
  const [first, second] = await Promise.all([run(), run()]);
  expect(first.links.map(({ code }) => code)).toEqual(second.links.map(({ code }) => code));
  expect(await zk.listInvitations(club, issuer.identity)).toHaveLength(6);
  expect(await validOf(club, ada)).toHaveLength(1);
});

it("leaves out a row that was revoked by hand, and invites one that had only left the list", async () => {
  const { club, rows } = await mixedClub();
  await club.revoke(0);
  await club.roster(rows.slice(0, 2), { revokeMissing: true });
  expect(await club.roster(rows)).toMatchObject({
    skipped: 1,
    issued: 1,
    warnings: [expect.stringMatching(/^Row 1:/)],
  });
  expect(await club.roster(rows, { includeRevoked: true })).toMatchObject({ skipped: 0, invited: 1 });
});

it("finds a key whatever a spreadsheet did to its case and its zeros", async () => {
  const club = await world.registry(issuer, CLUB);
  await club.roster([member(0, { key: "0017" }), member(1, { key: "Bo@Club.example" })]);
  const rows = [member(0, { key: "17" }), member(1, { key: " bo@club.example" })];
  expect(await club.roster(rows)).toMatchObject({ unchanged: 2 });
});

it("takes over credentials that were issued without a key, by their claim or else by their card", async () => {
  const students = await world.registry(issuer);
  await students.issue(studentRows(ada, 1));
  expect(await students.roster([{ key: zoe.studentId, claims: zoe }])).toMatchObject({ replaced: 1, invited: 0 });

  const club = await world.registry(issuer, CLUB);
  await club.issue([member(0, { holder: ada.card })]);
  await club.roster([member(0, { holder: ada.card })]);
  await club.roster([gold(0, { holder: bob.card })]);
  expect(await liveIn(club, issuer)).toEqual({ held: ["Member 0 Gold"], open: [] });
});

it("loads its own export again, in which revoked rows stay revoked", async () => {
  const { club } = await mixedClub();
  await club.roster([gold(0), member(1), member(2)]);
  await club.revoke(1);
  const { credentials } = await zk.listIssued(club, issuer.identity);
  const file = new TextEncoder().encode(writeIssued(club.schema, credentials));
  const before = await world.rpc("eth_blockNumber");
  await club.issue((await readTable(club.schema, file)).rows);
  expect(await club.roster((await readRoster(club.schema, file, "name")).rows)).toMatchObject({ unchanged: 1 });
  expect(await world.rpc("eth_blockNumber")).toBe(before);

  await zk.publishCard(world.connection, ada.wallet, ada.card);
  const fresh = await world.registry(issuer, CLUB);
  const [, revoked] = (await readTable(club.schema, file)).rows;
  expect(await fresh.issue([revoked])).toMatchObject({ issued: 0 });
});

describe("refuses, before it sends anything,", async () => {
  const club = await invitingClub(world, issuer, 4);
  const renamed = members(4).map((row) => ({ ...row, key: `${row.key}.org` }));

  it.each([
    [
      "blank and repeated keys",
      [member(0, { key: " " }), member(1), member(1)],
      {},
      /Row 1: .*empty.*\nRow 3: .*row 2 too/,
    ],
    ["no rows", [], { revokeMissing: true }, /no rows/],
    ["a wrong value", [member(0, { expires: "soon" })], {}, /Row 1: .*soon/],
    ["an address with no card", [member(9, { holder: bob.address })], {}, /Row 1: .*no card/],
    ["to revoke most", members(1), { revokeMissing: true }, /revoke 3 of the registry's 4/],
    ["another key column, which would double everyone", renamed, {}, /same key column as before/],
    ["links that last for years", members(5), { validFor: 10 ** 8 }, /to 400 days/],
  ])("%s", async (_, rows, options, message) => {
    const before = await world.rpc("eth_blockNumber");
    await expect(club.roster(rows, options)).rejects.toThrow(message);
    expect(await world.rpc("eth_blockNumber")).toBe(before);
  });

  it("more rows than the registry has room for, counting open links", async () => {
    const small = await world.registry(issuer, CLUB, { depth: 1 });
    await small.roster(members(2));
    await expect(small.roster(members(3))).rejects.toMatchObject({ code: "registry-full" });
  });

  it("but revokes most when it is forced to", async () => {
    expect(await club.roster(members(1), { revokeMissing: true, force: true })).toMatchObject({ revoked: 3 });
  });
});

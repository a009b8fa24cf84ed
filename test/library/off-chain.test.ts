/** A registry whose records are with a store, which may be honest, careless or hostile. */
import { bytesToHex, numberToHex } from "viem";
import { afterAll, describe, expect, it } from "vitest";
import { factoryAbi, registryAbi } from "../../credentials-src/generated/abi.ts";
import * as zk from "../../credentials-src/index.ts";
import { formatCode, parseLink } from "../../credentials-src/invitation/link.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { contractAt, expectRevert, sharedContracts } from "../contracts/support/contract.ts";
import { CLUB, liveIn, member, pseudonymOf, runAs, validOf } from "../support/club.ts";
import { recordStore } from "../support/record-store.ts";
import { newcomer, worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const bare = await zk.connect({ rpcUrl: anvil.rpcUrl });
const store = recordStore(bare);
const world = await worldAt(anvil.rpcUrl, anvil.close, { recordStore: store });
afterAll(world.close);
const [issuer, ada] = [await world.person("issuer"), await world.person("ada")];
const blockNumber = () => world.rpc("eth_blockNumber");

/** Ada has a card, Ben has redeemed, and one link is open. The names are those of their four records, in order. */
async function hostedClub() {
  const [club, ben, start] = [await world.registry(issuer, CLUB, { records: "host" }), newcomer(), store.kept.size];
  const rows = [member(0, { holder: ada.card }), member(1), member(2)];
  const { links } = await club.roster(rows);
  const [bens, open] = links.map(({ code }) => code);
  await world.redeem(ben, bens);
  const [adas, ...rest] = [...store.kept.keys()].slice(start);
  const [{ number }] = (await zk.listInvitations(club, issuer.identity)).filter(({ index }) => index === 1);
  const names = { ada: adas, bensLink: rest[number], open: rest[1 - number], ben: rest[2] };
  const through = async (changes, options) =>
    zk.openRegistry(await world.connect({ recordStore: { ...store, ...changes }, ...options }), club.address);
  return { club, rows, ben, bens, open, names, through };
}

describe("with an honest store", async () => {
  const from = Number(await blockNumber());
  const { club, rows, ben, bens, open, names, through } = await hostedClub();

  it("rosters, links, corrections and proofs work as on the chain", async () => {
    const pseudonym = await pseudonymOf(world, club, ben);
    expect(await club.roster(rows.with(1, member(1, { level: "Gold" })))).toMatchObject({ replaced: 1, unchanged: 2 });
    expect(await liveIn(club, issuer)).toEqual({
      held: ["Member 0 Junior", "Member 1 Gold"],
      open: ["Member 2 Junior"],
    });
    expect(await pseudonymOf(world, club, ben)).toBe(pseudonym);
    expect(await world.redeem(ben, bens)).toMatchObject({ index: 1, transaction: null });
  });

  it("no transaction has a piece of a record, beyond the masked commitment", async () => {
    let sent = "";
    for (let number = from; number <= Number(await blockNumber()); number++) {
      sent += (await world.rpc("eth_getBlockByNumber", numberToHex(number), true)).transactions.map(
        ({ input }) => input,
      );
    }
    for (const [name, record] of store.kept) {
      const isRedeemers = name.startsWith("0x03");
      if (!isRedeemers) expect(sent).toContain(name.slice(2));
      for (let at = isRedeemers ? 34 : 1; at + 8 <= record.length; at++) {
        expect(sent.includes(bytesToHex(record.subarray(at, at + 8)).slice(2))).toBe(false);
      }
    }
    const batch = {
      firstIndex: 3,
      keyIndex: 0,
      entries: [{ leaf: 1n, tag: numberToHex(1, { size: 8 }), record: bytesToHex(store.kept.get(names.ada)) }],
    };
    await expectRevert(contractAt(world, club.address, registryAbi).send(issuer, "issue", batch), "NotARecordName");
  });

  it("a link shows its claims only while it is open, and a guessed one nothing", async () => {
    const read = (link) => zk.readInvitation(world.connection, link);
    expect(await read(open)).toMatchObject({ status: "open", claims: { name: "Member 2" }, obstacle: null });
    expect(await read(bens)).toMatchObject({ status: "redeemed", obstacle: { code: "invitation-redeemed" } });
    expect((await read(bens)).claims).toEqual({});
    await expect(read(formatCode({ ...parseLink(bens), secret: new Uint8Array(16) }))).rejects.toMatchObject({
      code: "bad-link",
    });
  });

  it("a holder asks for a whole block, and a plan stores nothing", async () => {
    const [asked, size] = [[], store.kept.size];
    await validOf(await through({ asked }), ada);
    expect(asked).toMatchObject([{ length: 3 }]);
    await zk.planRoster(club, issuer.identity, [...rows, member(3), member(4, { holder: issuer.card })]);
    expect(store.kept.size).toBe(size);
  });

  it("a verifier needs no store, and others are told that they do", async () => {
    const request = await world.request(club);
    expect((await zk.verify(bare, request, await world.present(ada, request))).valid).toBe(true);
    await expect(validOf(await zk.openRegistry(bare, club.address), ada)).rejects.toMatchObject({ code: "no-host" });
    await expect(
      zk.createRegistry(bare, issuer.wallet, issuer.identity, CLUB, { records: "host" }),
    ).rejects.toMatchObject({ code: "no-host" });
  });
});

describe("a store that fails", async () => {
  const { club, rows, ben, open, names, through } = await hostedClub();
  const answering = (name, record) => ({
    get: async (address, asked, caller) =>
      (await store.get(address, asked, caller)).map((kept, i) => (asked[i] === name ? record : kept)),
  });
  const flipped = (name) => store.kept.get(name).map((byte, i) => byte ^ Number(i === 60));
  const down = () => Promise.reject(new Error("https://host.example/?key=secret is down"));
  const corrected = rows.map((row) => ({ ...row, claims: { ...row.claims, level: "Gold" } }));

  it.each(Object.keys(names))(
    "and withholds, swaps or changes the record %s stops a run, and nothing is sent",
    async (which) => {
      const [name, before] = [names[which], await blockNumber()];
      for (const record of [undefined, store.kept.get(which === "ada" ? names.ben : names.ada), flipped(name)]) {
        const registry = await through(answering(name, record));
        const attempts = [() => runAs(issuer, registry, corrected, { revokeMissing: true, force: true })];
        if (which === "open") attempts.push(() => world.redeem(newcomer(), open, { on: registry.connection }));
        if (which === "ada" || which === "ben") attempts.push(() => validOf(registry, { ada, ben }[which]));
        for (const attempt of attempts) await expect(attempt()).rejects.toMatchObject({ code: "record-missing" });
      }
      expect(await blockNumber()).toBe(before);
    },
  );

  it("to store a record keeps its transaction from being sent", async () => {
    const [registry, before] = [await through({ put: down }), await blockNumber()];
    const refusal = { code: "host-unreachable", message: expect.not.stringContaining("secret") };
    await expect(runAs(issuer, registry, [...rows, member(3)])).rejects.toMatchObject(refusal);
    await expect(runAs(issuer, registry, corrected.slice(0, 1))).rejects.toMatchObject(refusal);
    await expect(world.redeem(newcomer(), open, { on: registry.connection })).rejects.toMatchObject(refusal);
    expect(await blockNumber()).toBe(before);
  });

  it("altogether leaves a stored credential good, after others' revocations too", async () => {
    const cache = zk.memoryCache();
    await validOf(await through({}, { cache }), ada);
    await club.revoke(1);
    const { connection } = await through({ get: down }, { cache });
    const request = await world.request(club);
    expect((await zk.verify(bare, request, await world.present(ada, request, { on: connection }))).valid).toBe(true);
  });
});

it("a redeemer who stores no record holds up only their own correction, until they are revoked", async () => {
  const { club, rows, open, through } = await hostedClub();
  await expect(
    world.redeem(newcomer(), open, { on: (await through({ put: async () => {} })).connection }),
  ).rejects.toThrow(/entry 2/);
  const listed = await zk.listIssued(club, issuer.identity);
  expect(listed).toMatchObject({ credentials: { length: 3 }, problems: [{ index: 2 }] });
  const list = [member(0, { level: "Gold" }), ...rows.slice(1)];
  expect(await club.roster(list)).toMatchObject({ replaced: 1, unchanged: 2 });
  await expect(club.roster(list.with(2, member(2, { level: "Gold" })))).rejects.toMatchObject({
    code: "record-missing",
  });
  await club.revoke(2);
  expect(await club.roster(rows, { includeRevoked: true })).toMatchObject({ invited: 1 });
});

it("records that are marked as erased are not missed, not read from a backup, and dropped from a holder's copy", async () => {
  const { club, rows, ben, names, through } = await hostedClub();
  const cache = zk.memoryCache();
  const phone = await through({}, { cache });
  await validOf(phone, ben);
  await club.revoke(1);
  await contractAt(world, sharedContracts(world).factory, factoryAbi).send(issuer, "erase", club.address, [
    names.ben,
    names.bensLink,
  ]);
  const offline = await zk.openRegistry(await world.connect({ cache, offline: true, chainId: 31337 }), club.address);
  expect((await zk.findCredentials(offline, ben.identity)).credentials).toHaveLength(1);

  for (const isDeleted of [false, true]) {
    if (isDeleted) for (const name of [names.ben, names.bensLink]) store.kept.delete(name);
    for (const device of [phone, offline])
      expect((await zk.findCredentials(device, ben.identity)).credentials).toEqual([]);
    expect(await zk.listIssued(club, issuer.identity)).toMatchObject({
      credentials: [{ index: 0 }],
      problems: [],
      unreadable: 0,
    });
    expect(await club.roster([rows[0], rows[2]])).toMatchObject({ unchanged: 2, missing: 0, warnings: [] });
  }
});

/** Registries of the released formats move to version 3, on the chains that those formats recorded. */
import { afterAll, describe, expect, it } from "vitest";
import { deploy } from "../../credentials-src/deploy.ts";
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { newFile, zkcred } from "../support/cli.ts";
import { CLUB, liveIn, member, members, pseudonymOf, runAs, validOf } from "../support/club.ts";
import { startFixtureChain } from "../support/fixture-chain.ts";
import { png } from "../support/pictures.ts";
import { recordStore } from "../support/record-store.ts";
import { newcomer, worldAt } from "../support/world.ts";
import { PASSPHRASE } from "./vectors.ts";

/** A fixture's chain with this release deployed beside it. `before` knows only the fixture's deployment. */
async function upgradable(folder) {
  const chain = await startFixtureChain(folder);
  const added = await deploy(chain.connection, chain.issuer, developmentBundle());
  const deployments = [added, ...chain.settings.deployments];
  const world = await worldAt(chain.settings.rpcUrl, chain.close, { ...chain.settings, deployments });
  afterAll(world.close);
  const [issuer, holder] = await Promise.all(
    [chain.issuer, chain.holder].map(async (wallet) => ({ wallet, identity: await zk.unlock(wallet) })),
  );
  const open = (address) => zk.openRegistry(world.connection, address);
  const upgrade = async ({ address }, options, by = issuer) =>
    zk.upgradeRegistry(await open(address), by.wallet, by.identity, options);
  return { ...chain, before: chain.connection, world, deployments, issuer, holder, open, upgrade };
}

const [one, two] = [await upgradable("format-1"), await upgradable("format-2")];
const statementsOf = ({ credentials }) =>
  credentials.flatMap(({ holder, claims, expires, status }) =>
    status === "revoked" ? [] : { holder, claims, expires, status },
  );

describe.each([
  ["format-1", one],
  ["format-2", two],
])("%s", (_, { json, text, world, issuer, holder, open, upgrade, before }) => {
  const request = zk.parseRequest(text("request.json"));

  it("is refused what it cannot do, with the way out", async () => {
    const old = await open(request.credentials[0].registry);
    const refusal = { code: "needs-upgrade", message: expect.stringMatching(/zkcred (upgrade|deploy)/) };
    for (const attempt of [
      () => zk.addStaff(old, issuer.wallet, issuer.identity, text("card.txt"), "clerk"),
      () => zk.addClaim(old, issuer.wallet, { name: "more", type: "text" }),
      () => world.request(old, { credentials: [{ registry: old.address, root: "current" }] }),
      async () => zk.upgradeRegistry(await zk.openRegistry(before, old.address), issuer.wallet, issuer.identity),
    ]) {
      await expect(attempt()).rejects.toMatchObject(refusal);
    }
  });

  it("upgrades, and its holder answers the recorded request with the recorded pseudonym", async () => {
    const credentials = [];
    for (const asked of request.credentials) {
      const old = await open(asked.registry);
      const { registry, unmoved } = await upgrade(old);
      expect([registry.version, unmoved, await zk.findSuccessor(old)]).toEqual([3, [], registry.address]);
      expect(statementsOf(await zk.listIssued(registry, issuer.identity))).toEqual(
        statementsOf(await zk.listIssued(old, issuer.identity)),
      );
      expect(await upgrade(old)).toMatchObject({ registry: { address: registry.address }, transactions: [] });
      credentials.push({ ...asked, registry: registry.address });
    }
    const moved = { ...request, credentials };
    const verdict = await zk.verify(world.connection, moved, await world.present(holder, moved), { onchain: true });
    expect(verdict).toMatchObject({ valid: true, pseudonym: json("expected.json").pseudonym });
    expect((await zk.verify(world.connection, request, text("presentation.json"))).valid).toBe(true);

    // A device that knows only the old registry finds the new.
    const found = [];
    for await (const { address, successor } of zk.searchCredentials(world.connection, holder.identity, {
      registries: [request.credentials[0].registry],
    })) {
      found.push([address, successor]);
    }
    expect(found).toEqual([
      [request.credentials[0].registry, credentials[0].registry],
      [credentials[0].registry, undefined],
    ]);
  });

  it("keeps the revoked revoked, even if the old file is issued again", async () => {
    const old = await open(request.credentials[0].registry);
    const [{ registry }, { credentials }] = [await upgrade(old), await zk.listIssued(old, issuer.identity)];
    const rows = credentials.map(({ claims, expires }) => ({ holder: text("card.txt"), claims, expires }));
    const revoked = credentials.filter(
      ({ status, holder: address }) => status === "revoked" && address === holder.identity.address,
    );
    const own = rows.filter((_, i) => credentials[i].holder === holder.identity.address);
    expect(await zk.planIssue(registry, issuer.identity, own)).toMatchObject({ missing: 0, withheld: revoked.length });
    expect(revoked.length).toBeGreaterThan(0);
  });

  it("has no grace, and says that it does not know since when an answer is stale", async () => {
    await zk.revoke(await open(request.credentials[1].registry), issuer.wallet, [0]);
    const verdict = await zk.verify(world.connection, request, text("presentation.json"), { grace: 3600 });
    expect(verdict).toMatchObject({ reason: "stale", staleSince: null, revokedSince: null });
  });
});

describe("a registry of version 2", () => {
  const { json, world, issuer, holder, open, upgrade, before, deployments } = two;

  it("with the recorded roster moves every holder, and the list finds each row again", async () => {
    const { registry: address, rows, link, passkey } = json("roster.json");
    const old = await open(address);
    const { registry, moved, unmoved, links } = await upgrade(old);
    expect([moved, unmoved, links.map(({ claims }) => claims.name)]).toEqual([3, [], ["Member 4"]]);
    for (const one of [holder, { identity: await zk.restoreBackup(passkey.backup, PASSPHRASE) }]) {
      expect(await pseudonymOf(world, registry, one)).toBe(await pseudonymOf(world, old, one));
    }
    expect(await runAs(issuer, registry, rows)).toMatchObject({ unchanged: 4, skipped: 1, transactions: [] });
    await expect(world.redeem(newcomer(), link)).rejects.toMatchObject({ code: "invitation-superseded" });
    await world.redeem(newcomer(), links[0].code);
  });

  it("that enrols by e-mail says that its holders have to enrol again, in the command too", async () => {
    const env = { ZKCRED_DEPLOYMENT: deployments.map((one) => newFile(one)).join(":") };
    const run = (...args) => zkcred([...args], { rpcUrl: world.rpcUrl, key: json("keys.json").issuer, env });
    const { registry } = json("email.json");
    expect(await run("upgrade", registry)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(
        /moved to 0x[^]*Not moved: #0 .*enrolled by e-mail[^]*Verifiers have to name[^]*Set up e-mail/,
      ),
    });
    const again = await run("upgrade", registry, "--json");
    expect(again.json).toMatchObject({ registry: await zk.findSuccessor(await open(registry)), transactions: [] });
    expect((await run("request", registry, "--audience", "door")).stderr).toContain(
      `has moved to ${again.json.registry}`,
    );
  });

  /** Held by card, redeemed, revoked by hand, left the list, withdrawn, and two open links. */
  async function oldClub() {
    const club = await world.registry(issuer, CLUB, { on: before });
    const people = await Promise.all(["a", "b", "c"].map(world.person));
    const rows = [...people.map(({ card }, i) => member(i, { holder: card })), ...members(7).slice(3)];
    const { links } = await club.roster(rows, { funding: 0n });
    const redeem = (who, { code }) => world.redeem(who, code, { payer: issuer.wallet });
    people.push(newcomer());
    await redeem(people[3], links[0]);
    await club.revoke(1);
    await zk.withdrawInvitations(club, issuer.wallet, issuer.identity, [links[1].number]);
    const list = rows.toSpliced(2, 1);
    await club.roster(list, { revokeMissing: true });
    return { club, people, list, links, redeem };
  }

  /** Upgrades from a new machine, which dies after one transaction. It is false if that was the last. */
  async function isKilled({ address }) {
    let signed = 0;
    const signTransaction = (transaction) =>
      signed++ === 0 ? issuer.wallet.signTransaction(transaction) : Promise.reject(new Error("The machine is off."));
    const old = await zk.openRegistry(await world.connect(), address);
    const running = zk.upgradeRegistry(old, { ...issuer.wallet, signTransaction }, issuer.identity, {
      maxBytes: 1000,
      funding: 0n,
    });
    await running.catch(({ message }) => expect(message).toMatch(/machine is off.*not finished. Run it again/));
    return signed > 1;
  }

  it("is killed after each transaction, and ends in one successor, in which nobody revoked was ever valid", async () => {
    const { club, people, list } = await oldClub();
    const count = (await zk.listRegistries(world.connection)).length;
    let kills = 0;
    while (await isKilled(club)) {
      const begun = await open((await zk.listRegistries(world.connection)).at(-1).registry);
      for (const revoked of [people[1], people[2]]) expect(await validOf(begun, revoked)).toEqual([]);
      expect(++kills).toBeLessThan(20);
    }
    const { registry, links } = await upgrade(club);
    expect([kills > 7, links.length, (await zk.listRegistries(world.connection)).length]).toEqual([true, 2, count + 1]);
    expect(await liveIn(registry, issuer)).toEqual({
      held: ["Member 0 Junior", "Member 3 Junior"],
      open: ["Member 5 Junior", "Member 6 Junior"],
    });
    expect(await runAs(issuer, registry, list)).toMatchObject({ unchanged: 4, skipped: 2, transactions: [] });
    expect(await runAs(issuer, registry, [...list, member(2)], { funding: 0n })).toMatchObject({
      invited: 1,
      skipped: 2,
    });
  });

  it("takes along what has happened in the old registry since a run was killed", async () => {
    const { club, people, list, links, redeem } = await oldClub();
    const begun = async () => open((await zk.listRegistries(world.connection)).at(-1).registry);
    do expect(await isKilled(club)).toBe(true);
    while ((await liveIn(await begun(), issuer)).open.length < 2);
    const late = newcomer();
    await redeem(late, links[2]);
    await club.revoke(0);
    await club.roster(list.with(2, member(3, { level: "Gold" })));

    const { registry } = await upgrade(club, { funding: 0n });
    expect(await liveIn(registry, issuer)).toEqual({
      held: ["Member 3 Gold", "Member 5 Junior"],
      open: ["Member 6 Junior"],
    });
    expect([await validOf(registry, people[0]), await validOf(registry, late)]).toMatchObject([[], [{}]]);
    expect(await runAs(issuer, registry, list.with(2, member(3, { level: "Gold" })))).toMatchObject({
      skipped: 3,
      transactions: [],
    });
  });

  it("names whom it cannot move, and does not take a redeemer's address for checked", async () => {
    const [heir, ada] = [await world.person("heir"), await world.person("ada")];
    const club = await world.registry(issuer, CLUB, { on: before });
    await club.roster([member(9, { holder: ada.card })]);
    await zk.transferRegistry(club, issuer.wallet, issuer.identity, heir.address);
    await zk.acceptRegistry(club, heir.wallet, heir.identity);
    const { links } = await runAs(heir, club, members(1), { force: true });
    const thief = { identity: zk.randomIdentity(ada.address) };
    await world.redeem(thief, links[0].code);

    await expect(upgrade(club)).rejects.toMatchObject({ code: "not-owner" });
    const { registry, unmoved } = await upgrade(club, {}, heir);
    expect(unmoved).toEqual([{ reason: "unreadable", index: 0 }]);
    await zk.publishCard(world.connection, ada.wallet, ada.card);
    await runAs(heir, registry, [member(0, { holder: ada.address })]);
    expect([await validOf(registry, thief), await validOf(registry, ada)]).toMatchObject([[], [{}]]);
  });
});

it("a registry of version 3 moves from trial keys to real ones with its staff and settings, and never back", async () => {
  const { world, issuer, deployments } = two;
  const [clerk, ada] = [await world.person("clerk"), await world.person("ada")];
  const club = await world.registry(issuer, CLUB, { profile: { title: "Rowing Club" } });
  await club.addStaff(clerk, "clerk");
  await zk.addClaim(club, issuer.wallet, { name: "section", type: "text" });
  await zk.editProfile(club, issuer.wallet, { logo: png(8, 8) });
  const rows = [{ ...member(0, { holder: ada.card }), claims: { ...member(0).claims, section: "Eights" } }, member(1)];
  await club.roster(rows);
  const upgradeOn = async (settings, { address }, options) =>
    zk.upgradeRegistry(
      await zk.openRegistry(await world.connect(settings), address),
      issuer.wallet,
      issuer.identity,
      options,
    );
  expect(await upgradeOn({}, club)).toMatchObject({ registry: { address: club.address }, transactions: [] });

  // The same keys stand in for a ceremony's, as a second deployment.
  const real = {
    ...(await deploy(world.connection, issuer.wallet, developmentBundle())),
    development: false,
    release: "real",
  };
  const settings = { deployments: [real, ...deployments] };
  settings.recordStore = recordStore(await world.connect(settings));
  const { registry, notes } = await upgradeOn(settings, club, { records: "host" });
  expect(registry).toMatchObject({ factory: real.contracts.factory, records: "host", profile: club.profile });
  expect(notes.join(" ")).toMatch(/need the keys "real".*stay on the chain/);
  expect(await zk.readLogo(registry)).toBe(await zk.readLogo(club));
  expect(await runAs(clerk, registry, [...rows, member(2)])).toMatchObject({ unchanged: 2, invited: 1 });
  expect(await validOf(registry, ada)).toMatchObject([{ claims: { section: "Eights" } }]);
  const backwards = { ...settings, deployments: [...deployments, real] };
  await expect(upgradeOn(backwards, registry)).rejects.toMatchObject({ code: "development-keys" });
});

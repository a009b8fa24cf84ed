import { zeroHash } from "viem";
import { afterAll, describe, expect, it } from "vitest";
import { factoryAbi, invitationsAbi, registryAbi } from "../../credentials-src/generated/abi.ts";
import { decryptionKey } from "../../credentials-src/identity/identity.ts";
import * as zk from "../../credentials-src/index.ts";
import { linkAccount } from "../../credentials-src/invitation/link-account.ts";
import { openLink } from "../../credentials-src/invitation/offer.ts";
import { sealRedeemed } from "../../credentials-src/invitation/record.ts";
import { proveRedemption, signRedemption } from "../../credentials-src/invitation/redeem.ts";
import { decryptContent, readInvitations } from "../../credentials-src/invitation/stored.ts";
import { linkSecret } from "../../credentials-src/issuer/reader.ts";
import { send } from "../../credentials-src/chain/transaction.ts";
import { openKeyring } from "../../credentials-src/registry/keyring.ts";
import { decryptRecord, readAsIssuer } from "../../credentials-src/registry/record.ts";
import { Snapshot } from "../../credentials-src/registry/snapshot.ts";
import {
  createDidConfiguration,
  toVerifiablePresentation,
  verifyDidConfiguration,
  verifyW3c,
} from "../../credentials-src/standards/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { standInEnroller } from "../contracts/support/bare-registry.ts";
import { contractAt, expectRevert, sharedContracts } from "../contracts/support/contract.ts";
import { CLUB, invitingClub, liveIn, member, members, pseudonymOf, runAs, validOf } from "../support/club.ts";
import { newcomer, worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const { connection } = world;
const [founder, admin, clerk] = [
  await world.person("founder"),
  await world.person("admin"),
  await world.person("clerk"),
];
const as = ({ wallet, identity }) => [wallet, identity];
const balanceOf = async ({ address }) => BigInt(await world.rpc("eth_getBalance", address, "latest"));
const codesOf = async (club, { identity }) =>
  (await zk.listInvitations(club, identity)).flatMap(({ code }) => code ?? []);

async function staffedClub(options) {
  const club = await world.registry(founder, CLUB, options);
  await club.addStaff(admin, "admin");
  await club.addStaff(clerk, "clerk");
  return club;
}

describe.each([
  ["is removed", admin],
  ["resigns", founder],
])("two admins and a clerk run one roster in turns, and the founder %s", async (_, remover) => {
  const club = await staffedClub();
  const [ada, ben, cleo] = [newcomer(), newcomer(), await world.person("cleo")];
  const rows = [member(0), member(1), member(2, { holder: cleo.card })];
  const first = await runAs(founder, club, rows);
  await world.redeem(ada, first.links[0].code);
  const pseudonym = await pseudonymOf(world, club, ada);
  rows.push(member(3));
  const second = await runAs(clerk, club, rows);
  rows[2] = member(2, { holder: cleo.card, level: "Silver" });
  const third = await runAs(admin, club, rows);
  const seen = await Promise.all(
    [founder, admin, clerk].map(async (who) => [await liveIn(club, who), await codesOf(club, who)]),
  );

  // All that the founder ever knew: her wallet, her seed, the registry's keys and every link. And she has left a way in.
  const known = [...openKeyring(await zk.readState(club), founder.identity).values()];
  const oldLinks = await Promise.all(third.links.map(({ code }) => openLink(connection, code)));
  const registry = contractAt(world, club.address, registryAbi);
  const backdoor = await standInEnroller(world);
  if (remover === admin)
    await registry.send(founder, "setEnrollers", [...(await registry.read("enrollers")), backdoor.address]);
  await zk.transferRegistry(club, ...as(founder), founder.card, { shareRecords: true });

  const { size: sizeThen } = await zk.readState(club);
  const removal = await zk.removeStaff(club, ...as(remover), founder.address);
  rows[0] = member(0, { level: "Gold" });
  rows[2] = member(2, { holder: cleo.card, level: "Gold" });
  const plan = await zk.planRoster(club, clerk.identity, rows);
  const fourth = await runAs(clerk, club, rows);
  await world.redeem(ben, fourth.links[0].code);

  it("each sees the same members and the same links", () => {
    expect([second, third]).toMatchObject([
      { invited: 1, unchanged: 3 },
      { replaced: 1, unchanged: 3 },
    ]);
    expect(seen[0][0]).toEqual({
      held: ["Member 0 Junior", "Member 2 Silver"],
      open: ["Member 1 Junior", "Member 3 Junior"],
    });
    expect(seen).toEqual([seen[0], seen[0], seen[0]]);
  });

  it("the others go on correcting the founder's rows, and holders keep their pseudonyms", async () => {
    expect(removal.endedLinks).toHaveLength(2);
    for (const outcome of [plan, fourth])
      expect(outcome).toMatchObject({ replaced: 2, invited: 2, issued: 0, missing: 0 });
    expect(await validOf(club, ada)).toMatchObject([{ claims: { level: "Gold" } }]);
    expect(await pseudonymOf(world, club, ada)).toBe(pseudonym);
    expect(await runAs(admin, club, rows)).toMatchObject({ unchanged: 4, transactions: [] });
    expect(await zk.readState(club)).toMatchObject({
      owner: admin.address,
      staff: [{ role: "admin" }, { role: "clerk" }],
    });
  });

  it("the founder can change nothing", async () => {
    const { size, staffRevision, keys } = await zk.readState(club);
    const entry = { leaf: 1n, tag: `0x${"00".repeat(8)}`, record: "0x03" };
    const shared = sharedContracts(world);
    const [factory, invitations] = [
      contractAt(world, shared.factory, factoryAbi),
      contractAt(world, shared.invitations, invitationsAbi),
    ];
    const attempts = [
      [registry, "issue", { firstIndex: size, keyIndex: keys.length - 1, entries: [entry] }],
      [registry, "revoke", [0], []],
      [
        registry,
        "setStaff",
        staffRevision,
        [{ account: founder.address, role: 2, encryptionKey: zeroHash, wrappedKeys: "0x" }],
      ],
      [invitations, "withdraw", club.address, [2], false],
      [factory, "setLogo", club.address, "0x"],
    ];
    for (const [contract, ...call] of attempts)
      await expectRevert(contract.send(founder, ...call), "NotOwner", founder.address);
    await expectRevert(
      registry.send(founder, "acceptOwnership", zeroHash, `0x${"01".repeat(16)}`),
      "NotPendingOwner",
      founder.address,
    );
    await expectRevert(backdoor.enrol(club, keys.length - 1, [entry]), "NotEnroller", backdoor.address);
    expect(removal.droppedEnrollers).toEqual(remover === admin ? [backdoor.address] : []);
    await expect(runAs(founder, club, rows)).rejects.toMatchObject({ code: "not-owner" });
  });

  it("the founder can read no new record or invitation", async () => {
    const state = await zk.readState(club);
    // She tries each handover and each colleague's seat as if it were hers.
    const posing = [
      ...state.staff.map(({ wrappedKeys }) => wrappedKeys),
      ...state.keys.map(({ handover }) => handover),
    ];
    const keyrings = posing.map((wrappedKeys) =>
      openKeyring({ ...state, staff: [{ address: founder.address, wrappedKeys }] }, founder.identity),
    );
    const keys = [...known, ...keyrings.flatMap((keyring) => [...keyring.values()]), decryptionKey(founder.identity)];
    const reads = (key, record) => {
      try {
        return Boolean(decryptRecord(key, record) ?? readAsIssuer(club.schema, key, record));
      } catch {
        return false;
      }
    };
    const readable = await Snapshot.read(club, {}, async (snapshot) => {
      const found = [];
      for (let index = 0; index < state.size; index++) {
        const record = await snapshot.record(index);
        if (keys.some((key) => reads(key, record))) found.push(index);
      }
      return found;
    });
    expect([readable, sizeThen, state.size]).toEqual([[0, 2], 3, 6]);

    const opened = (await readInvitations(club, state)).map(({ number, nonce, ciphertext, account }) =>
      keys
        .map((key) => linkSecret(key, number, nonce))
        .some(
          (secret) =>
            decryptContent(club.schema, secret, ciphertext) ?? linkAccount(secret).address.toLowerCase() === account,
        ),
    );
    expect(opened).toEqual([true, true, true, false, false]);
    expect(await zk.listIssued(club, founder.identity)).toMatchObject({ credentials: { length: 3 }, unreadable: 3 });
  });

  it("the founder can redeem no link, even with a client of her own", async () => {
    for (const opened of oldLinks) {
      const { record, input } = await sealRedeemed(
        club.schema,
        opened.state.keys[0].publicKey,
        opened.content,
        founder.identity,
      );
      const entry = {
        leaf: input.leaf,
        tag: `0x${"00".repeat(8)}`,
        record: `0x${Buffer.from(record).toString("hex")}`,
      };
      const call = await signRedemption(opened, entry, await proveRedemption(club, input, { provers: world.provers }));
      await expect(send(connection, founder.wallet, call)).rejects.toMatchObject({ reason: "UnexpectedKey" });
    }
    await expect(world.redeem(founder, third.links[0].code)).rejects.toMatchObject({ code: "invitation-superseded" });
  });
});

it("two can run a list at once, and nobody gets two", async () => {
  const club = await staffedClub();
  const holders = await Promise.all(["a", "b", "c"].map(world.person));
  const rows = [...members(6), ...holders.map(({ card }, i) => member(6 + i, { holder: card }))];
  const both = (list) => Promise.all([admin, clerk].map((who) => runAs(who, club, list, { maxBytes: 700 })));
  const [one, other] = await both(rows);
  expect([one.issued + other.issued, one.invited + other.invited]).toEqual([3, 6]);
  expect(one.links.map(({ code }) => code)).toEqual(other.links.map(({ code }) => code));
  await both(rows.map((row) => ({ ...row, claims: { ...row.claims, level: "Gold" } })));
  expect(await liveIn(club, founder)).toMatchObject({ held: { length: 3 }, open: { length: 6 } });
  expect(await zk.readState(club)).toMatchObject({ size: 6, revoked: 3 });
});

it("a new key ends the links, gives their gas back to whoever paid it, and reaches those who join later", async () => {
  const club = await staffedClub();
  const { links } = await runAs(clerk, club, [member(0), member(1, { holder: admin.card })]);
  const before = await balanceOf(clerk);
  expect(await zk.startNewKey(club, ...as(admin))).toMatchObject({ endedLinks: [0] });
  expect(await balanceOf(clerk)).toBeGreaterThan(before);
  expect((await zk.readInvitation(connection, links[0].code)).status).toBe("superseded");
  await zk.startNewKey(club, ...as(founder));
  const late = await world.person("late");
  await club.addStaff(late, "clerk");
  expect(await zk.renewInvitations(club, ...as(late), [0])).toMatchObject({ numbers: [1] });
  expect(await liveIn(club, late)).toEqual({ held: ["Member 1 Junior"], open: ["Member 0 Junior"] });
  const listed = await zk.listRegistries(connection, { account: late.address });
  expect(listed.filter(({ role }) => role)).toMatchObject([{ registry: club.address, role: "clerk" }]);
});

it("someone who took a registry over can have staff too, who read what was handed over", async () => {
  const club = await staffedClub();
  await club.roster([member(0, { holder: admin.card })]);
  await zk.startNewKey(club, ...as(founder));
  const heir = await world.person("heir");
  await zk.transferRegistry(club, ...as(admin), heir.card, { shareRecords: true });
  await zk.acceptRegistry(club, ...as(heir));
  await zk.startNewKey(club, ...as(heir));
  await zk.addStaff(club, ...as(heir), clerk.card, "admin");
  await zk.removeStaff(club, ...as(clerk), heir.card);
  expect(await runAs(clerk, club, [member(0, { level: "Gold" }), member(1)])).toMatchObject({
    replaced: 1,
    invited: 1,
  });
});

it("an admin who has withheld the present key can still be removed", async () => {
  const club = await staffedClub();
  await club.roster([member(0, { holder: admin.card })]);
  const { staffRevision: revision } = await zk.readState(club);
  const key = { revision, publicKey: founder.identity.encryptionKey, handover: "0x", wrappedKeys: ["0x", "0x", "0x"] };
  await contractAt(world, club.address, registryAbi).send(clerk, "resign");
  await contractAt(world, club.address, registryAbi).send(admin, "startKey", {
    ...key,
    revision: revision + 1,
    wrappedKeys: ["0x", "0x"],
  });
  await expect(club.roster(members(1))).rejects.toMatchObject({ code: "wrong-identity" });
  await zk.removeStaff(club, ...as(founder), admin.address);
  expect(await club.roster([member(0, { level: "Gold" })])).toMatchObject({ replaced: 1 });
});

it("an exported presentation still verifies once the admin whom it names is a clerk, or gone", async () => {
  const club = await staffedClub();
  await runAs(admin, club, [member(0, { holder: clerk.card })]);
  const document = await toVerifiablePresentation(connection, await world.present(clerk, await world.request(club)));
  await zk.addStaff(club, ...as(admin), founder.card, "clerk");
  expect((await zk.readState(club)).owner).toBe(admin.address);
  expect(await verifyW3c(connection, document)).toMatchObject({ valid: true });
  await zk.removeStaff(club, ...as(admin), founder.address);
  expect(await verifyW3c(connection, document)).toMatchObject({ valid: true });
});

it("each refusal names its cause, and sends nothing", async () => {
  const club = await world.registry(founder, CLUB);
  await club.addStaff(clerk, "clerk");
  const otherKeys = await zk.createCard(clerk.wallet, zk.randomIdentity(clerk.address));
  const misspelt = await zk.unlock(founder.wallet, { passphrase: "another" });
  const before = await world.rpc("eth_blockNumber");
  const asClerk = [/is a clerk.*only an admin.*Ask 0x/, "not-admin"];
  for (const [attempt, message, code] of [
    [() => zk.addStaff(club, ...as(clerk), admin.card, "clerk"), ...asClerk],
    [() => zk.removeStaff(club, ...as(clerk), founder.address), ...asClerk],
    [() => zk.startNewKey(club, ...as(clerk)), ...asClerk],
    [() => zk.addClaim(club, clerk.wallet, { name: "x", type: "text" }), ...asClerk],
    [() => zk.editProfile(club, clerk.wallet, { title: "Mine" }), ...asClerk],
    [() => zk.transferRegistry(club, ...as(clerk), clerk.address), ...asClerk],
    [() => zk.upgradeRegistry(club, ...as(clerk)), ...asClerk],
    [() => zk.removeStaff(club, ...as(founder), founder.address), /last admin.*someone else an admin/, "last-admin"],
    [() => club.addStaff(founder, "clerk"), /last admin/, "last-admin"],
    [() => zk.removeStaff(club, ...as(founder), admin.address), /none of this registry's staff/, "no-such-staff"],
    [() => club.addStaff({ card: otherKeys }, "admin"), /other keys/, "wrong-identity"],
    [() => zk.removeStaff(club, founder.wallet, misspelt, clerk.address), /passphrase/, "wrong-identity"],
    [() => club.addStaff(admin, "boss"), /"admin" or "clerk"/, "bad-value"],
    [() => zk.addStaff(club, ...as(admin), admin.card, "admin"), /none of its staff/, "not-owner"],
  ]) {
    await expect(attempt()).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  }
  expect(await club.addStaff(clerk, "clerk")).toEqual({ transactions: [] });
  expect(await world.rpc("eth_blockNumber")).toBe(before);
});

it("with a payer, staff and holders who have no funds do everything", async () => {
  const payer = await world.person("payer");
  const on = await world.connect({ payer: payer.wallet });
  const [secretary, treasurer] = await Promise.all(
    [newcomer(), newcomer()].map(async ({ identity }) => {
      const wallet = zk.accountOf(identity);
      return { identity, wallet, address: identity.address, card: await zk.createCard(wallet, identity) };
    }),
  );
  const club = await world.registry(secretary, CLUB, { on });
  await club.addStaff(treasurer, "admin");
  const [holder, { links }] = [newcomer(), await club.roster(members(3), { maxGas: 420_000 })];
  expect((await zk.readInvitation(on, links[0].code)).obstacle).toBeNull();
  await world.redeem(holder, links[0].code, { on });
  await zk.addClaim(club, treasurer.wallet, { name: "section", type: "text" });
  await zk.removeStaff(club, ...as(treasurer), secretary.address);
  const results = await Promise.all([1, 2].map(() => runAs(treasurer, club, [member(0, { level: "Gold" })])));
  expect(results[0].replaced + results[1].replaced).toBe(1);
  await zk.revoke(club, treasurer.wallet, [1]);
  expect(await zk.readState(club)).toMatchObject({ owner: treasurer.address, size: 2, revoked: 2 });
  for (const { address } of [secretary, treasurer, holder.identity]) {
    expect([await balanceOf({ address }), await world.rpc("eth_getTransactionCount", address, "latest")]).toEqual([
      0n,
      "0x0",
    ]);
  }

  await world.rpc("hardhat_setBalance", payer.address, "0x1");
  const shortage = { address: payer.address };
  await expect(runAs(treasurer, club, members(2))).rejects.toMatchObject({ code: "insufficient-funds", shortage });
});

it("a domain vouches for a registry whoever its staff are, and only with an admin's word", async () => {
  const [club, other] = [await staffedClub(), await invitingClub(world, admin, 1)];
  const link = (who, domain) => createDidConfiguration(connection, who.wallet, domain, { registry: club });
  const accountsIn = async (domain, file) =>
    (await verifyDidConfiguration(connection, domain, file)).links.map(({ account }) => account);
  const file = await link(founder, "club.example");
  await zk.removeStaff(club, ...as(admin), founder.address);
  expect(await accountsIn("club.example", file)).toEqual([club.address]);

  await expect(link(founder, "rival.example")).rejects.toMatchObject({ code: "not-owner" });
  await expect(link(clerk, "rival.example")).rejects.toMatchObject({ code: "not-admin" });
  const text = JSON.stringify(file);
  expect(await accountsIn("rival.example", text.replaceAll("club.example", "rival.example"))).toEqual([]);
  expect(await accountsIn("club.example", text.replaceAll(club.address, other.address))).toEqual([]);
  await link(admin, "new.example");
  expect(await accountsIn("club.example", file)).toEqual([]);
});

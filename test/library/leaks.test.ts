/** What the threat model says that someone can learn or do, tried as them. Each test has its sentence there. */
import { bytesToHex, decodeFunctionData, hexToBytes, parseEventLogs } from "viem";
import { afterAll, expect, it } from "vitest";
import { hashToField } from "../../credentials-src/core/field.ts";
import { lookUpCards } from "../../credentials-src/identity/directory.ts";
import { UNLOCK_MESSAGE } from "../../credentials-src/identity/identity.ts";
import * as zk from "../../credentials-src/index.ts";
import { unmaskCommitment } from "../../credentials-src/invitation/circuit-input.ts";
import { formatCode } from "../../credentials-src/invitation/link.ts";
import { openLink } from "../../credentials-src/invitation/offer.ts";
import { readInvitations } from "../../credentials-src/invitation/stored.ts";
import { linkSecret } from "../../credentials-src/issuer/reader.ts";
import { openKeyring } from "../../credentials-src/registry/keyring.ts";
import { Snapshot } from "../../credentials-src/registry/snapshot.ts";
import { newTag, scanTags } from "../../credentials-src/registry/tags.ts";
import { registryAbi } from "../../credentials-src/generated/abi.ts";
import { range } from "../support/claims.ts";
import { invitingClub, members } from "../support/club.ts";
import { newcomer, startWorld } from "../support/world.ts";

const world = await startWorld();
afterAll(world.close);
const { connection } = world;
const issuer = await world.person("issuer");

it("an offline answer's root names whoever redeemed last before going offline, and an online one's does not", async () => {
  const club = await invitingClub(world, issuer, 3);
  const request = await world.request(club, { standing: true });
  const holders = [];
  for (const link of club.links) {
    const [holder, cache] = [newcomer(), zk.memoryCache()];
    const { transaction } = await world.redeem(holder, link, { on: await world.connect({ cache }) });
    const { logs } = await world.rpc("eth_getTransactionReceipt", transaction);
    const [{ args }] = parseEventLogs({ abi: registryAbi, logs, eventName: "Issued" });
    holders.push({
      ...holder,
      root: args.root,
      offline: await world.connect({ cache, offline: true, chainId: 31337 }),
    });
  }
  const named = async (holder, on) => {
    const { answers } = await world.present(holder, request, { on });
    return holders.findIndex(({ root }) => root === BigInt(answers[0].root));
  };
  for (const [i, holder] of holders.entries())
    expect([await named(holder, holder.offline), await named(holder)]).toEqual([i, 2]);
  const isWarned = async ({ identity }) =>
    (await zk.reviewRequest(connection, identity, request)).parts[0].matches[0].isNewest;
  expect(await Promise.all(holders.map(isWarned))).toEqual([false, false, true]);
});

it("whoever has the club's list cannot tell by its order whose invitation is which", async () => {
  const numbers = async () => (await invitingClub(world, issuer, 20, { funding: 0n })).numbers;
  const [one, another] = [await numbers(), await numbers()];
  expect(one.toSorted((a, b) => a - b)).toEqual(range(20));
  expect(new Set([one, another, range(20)].map(String)).size).toBe(3);
});

it("an issuer's phished signature gives every link, also those that are made later", async () => {
  const club = await invitingClub(world, issuer, 1);
  const signature = await issuer.wallet.signMessage({ message: UNLOCK_MESSAGE });
  const thief = await zk.unlock({ type: "local", address: issuer.address, signMessage: async () => signature });
  const { links } = await club.roster(members(2));
  expect((await zk.listInvitations(club, thief)).map(({ code }) => code)).toEqual(links.map(({ code }) => code));
});

it("so does an offer with the records, after it is withdrawn", async () => {
  const [club, heir] = [await invitingClub(world, issuer, 1), await world.person("heir")];
  const hash = await zk.transferRegistry(club, issuer.wallet, issuer.identity, heir.card, { shareRecords: true });
  await zk.transferRegistry(club, issuer.wallet, issuer.identity, null);
  const { links } = await club.roster(members(2));

  const { args } = decodeFunctionData({
    abi: registryAbi,
    data: (await world.rpc("eth_getTransactionByHash", hash)).input,
  });
  const state = await zk.readState(club);
  const keyring = openKeyring(
    { keys: [{ owner: heir.address, salt: "0x00", handover: args[1] }], staff: [] },
    heir.identity,
  );
  const { number, nonce } = (await readInvitations(club, state))[1];
  const secret = linkSecret(keyring.get(state.keys[0].publicKey), number, nonce);
  expect(formatCode({ chainId: 31337, registry: club.address, number, secret })).toBe(links[1].code);
});

it("a used link leads to its holder's published card, and a withdrawn one still has its values", async () => {
  const club = await invitingClub(world, issuer, 2);
  const people = [await world.person("zoe"), await world.person("josé")];
  for (const { wallet, card } of people) await zk.publishCard(connection, wallet, card);
  await world.redeem(people[1], club.links[0]);
  const { stored, content } = await openLink(connection, club.links[0]);
  const record = await Snapshot.read(club, {}, (snapshot) => snapshot.record(stored.index));
  const commitment = unmaskCommitment(
    BigInt(bytesToHex(record.subarray(2, 34))),
    content.salt,
    hashToField(record.subarray(34)),
  );
  const cards = [
    ...(
      await lookUpCards(
        connection,
        people.map(({ address }) => address),
      )
    ).values(),
  ].map(zk.parseCard);
  expect(cards.find((card) => card.commitment === commitment).address).toBe(people[1].address);

  await zk.withdrawInvitations(club, issuer.wallet, issuer.identity, [club.numbers[1]]);
  expect(await zk.readInvitation(connection, club.links[1])).toMatchObject({
    status: "withdrawn",
    claims: { name: "Member 1" },
  });
});

it("links that one holder redeems at once, on several devices, store different tags", async () => {
  const [club, holder] = [await invitingClub(world, issuer, 3), newcomer()];
  await Promise.all(club.links.map(async (link) => world.redeem(holder, link, { on: await world.connect() })));
  const tags = bytesToHex(await Snapshot.read(club, {}, async ({ tags }) => tags));
  expect(new Set(tags.slice(2).match(/.{16}/g)).size).toBe(3);
  expect((await zk.findCredentials(club, holder.identity)).credentials).toHaveLength(3);
});

it("a holder's tags never repeat and are all found, whatever the grounds", async () => {
  const { identity } = newcomer();
  const found = { address: issuer.address, keys: [], tags: new Uint8Array() };
  for (const grounds of [255n, 255n, 511n, ...range(5).map(BigInt), 2n ** 200n]) {
    const tag = newTag(identity, found.address, (await scanTags(found, identity)).counters, grounds);
    expect(bytesToHex(found.tags)).not.toContain(tag.slice(2));
    found.tags = Uint8Array.of(...found.tags, ...hexToBytes(tag));
  }
  expect((await scanTags(found, identity)).indices).toEqual(range(9));
});

it("a correction ends the answers of other holders, and its plan says so", async () => {
  const [club, holders] = [await invitingClub(world, issuer, 2), [newcomer(), newcomer()]];
  for (const [i, holder] of holders.entries()) await world.redeem(holder, club.links[i]);
  const prepared = await world.present(holders[0], await world.request(club));
  const corrected = members(2).with(1, { ...members(2)[1], claims: { name: "Member 1", level: "Senior" } });
  expect(await zk.planRoster(club, issuer.identity, members(3))).toMatchObject({ invited: 1, endsAnswers: false });
  expect(await zk.planRoster(club, issuer.identity, corrected)).toMatchObject({ revoked: 0, endsAnswers: true });
  await club.roster(corrected);
  expect(await zk.isCurrent(connection, prepared)).toBe(false);
});

/** What the issuer, someone with a link, and someone who watches the chain cannot do. Every proof here is real. */
import { concatBytes, randomBytes } from "@noble/hashes/utils.js";
import { poseidon2 } from "poseidon-lite";
import { bytesToHex, decodeFunctionData, hexToBytes, numberToBytes, numberToHex, zeroAddress } from "viem";
import { afterAll, describe, expect, test } from "vitest";
import { FIELD_ORDER, hashToField } from "../../credentials-src/core/field.ts";
import { invitationsAbi, registryAbi } from "../../credentials-src/generated/abi.ts";
import { identityFromSeed, provingSecret } from "../../credentials-src/identity/identity.ts";
import * as zk from "../../credentials-src/index.ts";
import { redeemInput } from "../../credentials-src/invitation/circuit-input.ts";
import { linkAccount } from "../../credentials-src/invitation/link-account.ts";
import { openLink } from "../../credentials-src/invitation/offer.ts";
import { readRedeemer, sealRedeemed, termsOf } from "../../credentials-src/invitation/record.ts";
import { proveRedemption, signRedemption } from "../../credentials-src/invitation/redeem.ts";
import { findProvable } from "../../credentials-src/registry/held.ts";
import { currentKey, openKeyring } from "../../credentials-src/registry/keyring.ts";
import { hashLeaf } from "../../credentials-src/registry/leaf.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { invitingClub, liveIn, member, members, pseudonymOf, validOf } from "../support/club.ts";
import { newcomer, worldAt } from "../support/world.ts";
import { contractAt, expectRevert, sharedContracts, thenUndo } from "./support/contract.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const { connection, provers } = world;
const [issuer, stranger] = [await world.person("issuer"), await world.person("stranger")];
const contract = contractAt(world, sharedContracts(world).invitations, [...invitationsAbi, ...registryAbi]);
const submit = (args) => contract.send(stranger, "redeem", ...args);

/** The arguments of `redeem`, as a client of the redeemer's own would make them. `change` edits what is proved. */
async function prepare(link, { identity } = newcomer(), change = (sealed) => sealed) {
  const opened = await openLink(connection, link);
  const { registry, state, content } = opened;
  const seal = (changes) =>
    sealRedeemed(registry.schema, state.keys[0].publicKey, { ...content, ...changes }, identity);
  const { record, input, tag } = await change(await seal(), { seal, content });
  const { tagFor } = await findProvable(registry, identity, {});
  const entry = { leaf: input.leaf, tag: tag ?? tagFor(0n), record: bytesToHex(record) };
  const proof = await proveRedemption(registry, input, { provers });
  /** Signs with the link, whatever the entry and the proof. */
  async function sign(changes = {}, words = proof) {
    const { data } = await signRedemption(opened, { ...entry, ...changes }, words);
    return decodeFunctionData({ abi: invitationsAbi, data }).args;
  }
  return { args: await sign(), sign, entry, proof };
}

describe("a redeemer", async () => {
  const club = await invitingClub(world, issuer, 2, { validFor: 86_400 });
  const [link, otherLink] = club.links;
  const number = BigInt(club.numbers[0]);
  const { args, sign, entry, proof } = await prepare(link);

  test("redeems once, whoever sends it", () =>
    thenUndo(world, async () => {
      const again = await prepare(link);
      const { events } = await submit(args);
      expect(events.at(-1)).toEqual(["Redeemed", { registry: club.address, number, index: 0n }]);
      for (const repeated of [args, again.args]) await expectRevert(submit(repeated), "NotOpen", number);
    }));

  test.each([
    ["a claim", { claims: member(0, { level: "Gold" }).claims }],
    ["the expiry", { expiry: 2 ** 39 }],
  ])("cannot change %s", async (_, changes) => {
    const forged = await prepare(link, newcomer(), (_sealed, { seal }) => seal(changes));
    await expectRevert(submit(forged.args), "InvalidProof");
    await expectRevert(submit(await sign({ leaf: forged.entry.leaf })), "InvalidProof");
  });

  test("cannot use one invitation's proof for another's claims", async () => {
    await expectRevert(submit(await (await prepare(otherLink)).sign(entry, proof)), "InvalidProof");
  });

  test("cannot change the record, or a word of the proof, after proving", async () => {
    const bytes = hexToBytes(entry.record);
    const masked = numberToBytes(BigInt(bytesToHex(bytes.subarray(2, 34))) + FIELD_ORDER, { size: 32 });
    const records = [33, 34, bytes.length - 1].map((i) => bytes.with(i, bytes[i] ^ 1));
    for (const record of [...records, concatBytes(bytes.subarray(0, 2), masked, bytes.subarray(34))]) {
      await expectRevert(submit(await sign({ record: bytesToHex(record) })), "InvalidProof");
    }
    const proofs = [...proof.map((word, i) => proof.with(i, word ^ 1n)), proof.slice(1), [...proof, 0n], []];
    for (const words of proofs) await expectRevert(submit(await sign({}, words)), "InvalidProof");
  });

  test("cannot store a record that is too long, or that passes for the owner's", async () => {
    const length = BigInt(hexToBytes(entry.record).length);
    await expectRevert(submit(await sign({ record: `${entry.record}00` })), "WrongRecordLength", length + 1n);
    await expectRevert(submit(await sign({ record: "0x03" })), "WrongRecordLength", 1n);
    await expectRevert(submit(await sign({ record: entry.record.replace("0x03", "0x01") })), "NotAnEnrolledRecord");
  });

  test("is too late after the deadline, a withdrawal or a change of owner", async () => {
    const { deadline } = (await openLink(connection, link)).stored;
    const late = (happen, ...error) => thenUndo(world, () => happen().then(() => expectRevert(submit(args), ...error)));
    await late(() => world.passTime(86_401), "PastDeadline", BigInt(deadline));
    await late(() => contract.send(issuer, "withdraw", club.address, [number], false), "NotOpen", number);
    await late(handOver, "UnexpectedKey", 0n, 1n);

    /** To an owner who takes invitations too. */
    async function handOver() {
      const registry = contractAt(world, club.address, registryAbi);
      await registry.send(issuer, "transferOwnership", stranger.address, "0x");
      await registry.send(stranger, "acceptOwnership", numberToHex(1, { size: 32 }), numberToHex(1, { size: 16 }));
      await registry.send(stranger, "setEnrollers", [contract.address]);
    }
  });
});

describe("a copied transaction", () => {
  test("does for the holder what theirs would have done, and can be changed in nothing", async () => {
    const [club, twin] = [await invitingClub(world, issuer, 2), await invitingClub(world, issuer, 2)];
    const holder = newcomer();
    const [{ args, entry }, own] = [await prepare(club.links[0], holder), await prepare(club.links[0], stranger)];
    const changed = [
      args.with(0, twin.address),
      args.with(1, BigInt(club.numbers[1])),
      args.with(2, own.entry).with(4, own.proof),
      ...["leaf", "tag", "record"].map((part) => args.with(2, { ...entry, [part]: own.entry[part] })),
    ];
    for (const copy of changed) await expectRevert(submit(copy), "WrongSigner");

    await submit(args);
    expect(await validOf(club, stranger)).toEqual([]);
    expect(await world.redeem(holder, club.links[0])).toMatchObject({ index: 0, transaction: null });
  });
});

describe("a false record", () => {
  /** A redemption whose record, past the part that is proved, is whatever the redeemer likes. */
  const withRest =
    (restOf, noteLength = 84) =>
    async (sealed) => {
      const rest = await restOf(sealed.record.subarray(34));
      const { claimsHash, expiry, blinding, secret, salt } = sealed.input;
      const input = redeemInput({ claimsHash, expiry, blinding, secret, salt }, hashToField(rest));
      const start = concatBytes(Uint8Array.of(3, noteLength), numberToBytes(input.maskedCommitment, { size: 32 }));
      return { ...sealed, input, record: concatBytes(start, rest) };
    };

  test("changes nothing in the issuer's list, and can be corrected and revoked", async () => {
    const club = await invitingClub(world, issuer, 4);
    const gold = { claims: member(2, { level: "Golden" }).claims };
    const changes = [
      withRest(() => new Uint8Array()),
      withRest(({ length }) => randomBytes(length), 255),
      (sealed, { seal }) => withRest(async () => (await seal(gold)).record.subarray(34))(sealed),
      withRest(({ length }) => new Uint8Array(length), 0),
    ];
    for (const [i, change] of changes.entries()) await submit((await prepare(club.links[i], newcomer(), change)).args);

    const { credentials, problems } = await zk.listIssued(club, issuer.identity);
    expect(credentials).toMatchObject(members(4).map(({ claims }, i) => ({ claims, invitation: club.numbers[i] })));
    expect([problems, credentials[0].holder]).toEqual([[], zeroAddress]);
    expect(await club.roster(members(4))).toMatchObject({ unchanged: 4, transactions: [] });
    const rows = [0, 1, 2].map((number) => member(number, { level: "Gold" }));
    expect(await club.roster(rows, { revokeMissing: true })).toMatchObject({ replaced: 3, revoked: 1 });
    expect((await liveIn(club, issuer)).held).toEqual(["Member 0 Gold", "Member 1 Gold", "Member 2 Gold"]);
  });

  test("under another holder's tag and name does not reach that holder, or take their row", async () => {
    const [club, victim] = [await invitingClub(world, issuer, 3), await world.person("victim")];
    const honest = await prepare(club.links[0], victim);
    await submit(honest.args);
    const copy = withRest(() => hexToBytes(honest.entry.record).subarray(34));
    const posing = async (sealed) => ({ ...(await copy(sealed)), tag: honest.entry.tag });
    await submit((await prepare(club.links[1], newcomer(), posing)).args);
    expect((await zk.listIssued(club, issuer.identity)).credentials[1].holder).toBe(victim.address);

    const found = () => zk.findCredentials(club, victim.identity);
    expect(await found()).toMatchObject({ credentials: [{ index: 0 }], problems: [] });
    await club.roster([member(0), member(2), member(9, { holder: victim.card })], { revokeMissing: true });
    expect(await found()).toMatchObject({ credentials: [{ index: 0 }, { claims: member(9).claims }], problems: [] });
  });
});

test("neither the issuer nor anyone with the link can present a redeemed credential, or tell its pseudonym", async () => {
  const [club, holder] = [await invitingClub(world, issuer, 1), newcomer()];
  const { entry, args } = await prepare(club.links[0], holder);
  await submit(args);
  const pseudonym = await pseudonymOf(world, club, holder);

  // All that the two know between them.
  const { link, state, content } = await openLink(connection, club.links[0]);
  const registryKey = currentKey(state, await openKeyring(state, issuer.identity));
  const { commitment } = readRedeemer(registryKey, content, hexToBytes(entry.record));
  expect(commitment).toBe(holder.identity.commitment);
  const known = [
    commitment,
    entry.leaf,
    provingSecret(issuer.identity),
    ...Object.values(termsOf(club.schema, content)),
  ];
  known.push(...[link.secret, registryKey].map((bytes) => BigInt(bytesToHex(bytes)) % FIELD_ORDER));

  const request = await world.request(club, { scope: "door" });
  const pretenders = [
    issuer.identity,
    await zk.unlock(linkAccount(link.secret)),
    identityFromSeed(undefined, registryKey),
  ];
  for (const identity of pretenders) {
    await expect(world.present({ identity }, request)).rejects.toMatchObject({ code: "no-credential" });
  }
  // The leaf is under a salt of the holder's, and not under the invitation's.
  expect(hashLeaf(club.schema, commitment, content)).not.toBe(entry.leaf);

  // The prover gets the holder's whole input, and a guess in place of the secret.
  let honest;
  const listening = {
    async get(...keys) {
      const prover = await provers.get(...keys);
      return { prove: (input, options) => ((honest = { prover, input }), prover.prove(input, options)) };
    },
  };
  await world.present(holder, request, { provers: listening });
  expect(poseidon2([honest.input.secret, honest.input.scope])).toBe(BigInt(pseudonym));
  expect(await honest.prover.prove(honest.input)).toHaveProperty("proof");
  for (const secret of known) {
    const guessed = poseidon2([secret, honest.input.scope]);
    expect(guessed).not.toBe(BigInt(pseudonym));
    await expect(honest.prover.prove({ ...honest.input, secret, pseudonym: guessed })).rejects.toThrow();
  }
});

describe("making invitations", async () => {
  const club = await invitingClub(world, issuer, 1);
  const batch = {
    firstNumber: 1,
    keyIndex: 0,
    deadline: 1,
    maxRecord: 0,
    heads: `0x${"11".repeat(52)}`,
    contents: "0x",
  };

  test("is the owner's alone, as is withdrawing them", async () => {
    await expectRevert(contract.send(stranger, "invite", club.address, batch, []), "NotOwner", stranger.address);
    await expectRevert(contract.send(stranger, "withdraw", club.address, [0], false), "NotOwner", stranger.address);
  });

  test.each([
    ["no invitation", { heads: "0x" }, [], "MalformedBatch", []],
    ["half a head", { heads: `${batch.heads}11` }, [], "MalformedBatch", []],
    ["numbers that another run has used", { firstNumber: 0 }, [], "UnexpectedNumber", [0n, 1n]],
    ["a successor's key", { keyIndex: 1 }, [], "UnexpectedKey", [1n, 0n]],
    ["one invitation replaced twice", {}, [0, 0], "NotOpen", [0n]],
    ["an unknown one replaced", {}, [1], "NoSuchInvitation", [1n]],
  ])("refuses a batch with %s", async (_, changes, replaced, reason, args) => {
    await expectRevert(
      contract.send(issuer, "invite", club.address, { ...batch, ...changes }, replaced),
      reason,
      ...args,
    );
  });

  test("keeps no funds, and a link whose account refuses them stops no other", async () => {
    const three = await invitingClub(world, issuer, 3, { funding: 7n });
    const accounts = (await zk.listInvitations(three, issuer.identity)).map(({ account }) => account);
    await world.rpc("anvil_setCode", accounts[1], "0xfe");
    await zk.topUpInvitations(three, issuer.wallet, issuer.identity, undefined, { funding: 100n });
    const balances = [...accounts, contract.address].map((account) => world.rpc("eth_getBalance", account, "latest"));
    expect((await Promise.all(balances)).map(Number)).toEqual([100, 7, 100, 0]);
  });

  test("a batch that the owner garbled spoils no other", async () => {
    await contract.send(issuer, "invite", club.address, batch, []);
    expect(await club.roster(members(2))).toMatchObject({ unchanged: 1, invited: 1 });
    expect((await zk.listInvitations(club, issuer.identity)).map(({ number }) => number)).toEqual([0, 2]);
  });
});

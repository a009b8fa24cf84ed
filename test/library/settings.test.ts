/** A schema that grows, and a profile. */
import fc from "fast-check";
import { bytesToHex, keccak256, stringToHex } from "viem";
import { afterAll, describe, expect, it } from "vitest";
import { factoryAbi } from "../../credentials-src/generated/abi.ts";
import * as zk from "../../credentials-src/index.ts";
import { createPoll, readPoll, vote, voteRequest } from "../../credentials-src/poll/index.ts";
import { hashLeaf } from "../../credentials-src/registry/leaf.ts";
import { decodePlaintext, encodePlaintext } from "../../credentials-src/registry/plaintext.ts";
import { grow } from "../../credentials-src/schema/growth.ts";
import { toVerifiableCredential, verifyW3c } from "../../credentials-src/standards/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { contractAt, sharedContracts } from "../contracts/support/contract.ts";
import { arbitraryClaims, everyTypeSchema, range } from "../support/claims.ts";
import { member, runAs, validOf } from "../support/club.ts";
import { png, SVG } from "../support/pictures.ts";
import { newcomer, worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const { connection } = world;
const [admin, other, ada] = [await world.person("admin"), await world.person("other"), await world.person("ada")];
const factory = contractAt(world, sharedContracts(world).factory, factoryAbi);
const SCHEMA = {
  name: "Club",
  claims: [
    { name: "name", type: "text" },
    { name: "level", type: "text", values: ["Junior", "Silver"] },
  ],
};
const withClaims = (row, claims) => ({ ...row, claims: { ...row.claims, ...claims } });

describe("after a claim and a value are added", async () => {
  const club = await world.registry(admin, SCHEMA);
  const rows = [member(0, { holder: ada.card }), member(1)];
  const { links } = await club.roster(rows);
  // A verifier, a holder and a colleague, each with what their device knew before.
  const [verifier, phone] = [await world.connect(), await world.connect()];
  await club.addStaff(other, "clerk");
  const colleagues = await zk.openRegistry(await world.connect(), club.address);
  const request = await world.request(club, { reveal: ["name"], where: ["level != Silver"] });
  const [answer, exported] = [
    await world.present(ada, request, { on: phone }),
    await toVerifiableCredential(club, ada.identity, 0),
  ];
  await zk.verify(verifier, request, answer);
  const poll = await createPoll(connection, admin.wallet, {
    question: "?",
    options: ["a", "b"],
    credentials: request.credentials,
  });
  const before = await zk.readState(club);

  await zk.addClaim(club, admin.wallet, { name: "constructor", type: "integer" });
  await zk.addValues(club, admin.wallet, "level", ["Gold"]);
  await zk.editProfile(club, admin.wallet, { title: "Rowing Club" });

  it("nobody is issued anything, and what was made before goes on working", async () => {
    expect(await zk.readState(club)).toMatchObject({ root: before.root, size: 1 });
    expect(await club.roster(rows)).toMatchObject({ unchanged: 2, transactions: [] });
    expect(await validOf(club, ada)).toMatchObject([{ claims: { name: "Member 0", constructor: null } }]);
    for (const onchain of [false, true]) {
      for (const one of [answer, await world.present(ada, request, { on: phone })]) {
        expect(await zk.verify(verifier, request, one, { onchain })).toMatchObject({
          valid: true,
          revealed: { name: "Member 0" },
        });
      }
    }
    expect(await verifyW3c(verifier, exported)).toMatchObject({ valid: true });
    const ballot = await world.present(ada, await voteRequest(connection, poll, { option: 1 }));
    await vote(connection, other.wallet, poll, { option: 1, presentation: ballot });
    expect((await readPoll(connection, poll)).options[1].votes).toBe(1);
    const ben = newcomer();
    await world.redeem(ben, links[0].code);
    expect(await validOf(club, ben)).toMatchObject([{ claims: { name: "Member 1", constructor: null } }]);
  });

  it("the holder is told of the values that there are now", async () => {
    expect((await zk.reviewRequest(phone, ada.identity, request)).parts[0].valuesLeft).toEqual([
      { claim: "level", count: 2 },
    ]);
  });

  it("devices that knew only the old schema issue, prove and verify the new", async () => {
    const grown = [withClaims(rows[0], { level: "Gold", constructor: "7" }), rows[1]];
    expect(await runAs(other, colleagues, grown)).toMatchObject({ replaced: 1, unchanged: 1 });
    const asking = await world.request(club, { reveal: ["constructor"], where: ["level = Gold"] });
    const verdict = await zk.verify(
      await world.connect({ cache: verifier.cache }),
      asking,
      await world.present(ada, asking, { on: phone }),
    );
    expect(verdict).toMatchObject({ valid: true, revealed: { constructor: "7" } });
    const offline = await world.connect({ cache: phone.cache, offline: true, chainId: 31337 });
    expect((await zk.verify(verifier, asking, await world.present(ada, asking, { on: offline }))).valid).toBe(true);
  });

  it("a list from before the claim does not erase it unasked", async () => {
    await expect(club.roster(rows)).rejects.toMatchObject({ code: "erases-values" });
    expect(await club.roster([withClaims(rows[0], { constructor: null }), rows[1]])).toMatchObject({ replaced: 1 });
  });
});

it("a record of any earlier schema has the same leaf, and one spelling, under every later one", () => {
  const optional = everyTypeSchema.claims.map((claim) => ({ ...claim, name: `more ${claim.name}` }));
  const schemas = [everyTypeSchema];
  for (const claim of [...optional, ...optional.map((one) => ({ ...one, name: `still ${one.name}` }))]) {
    schemas.push(grow(schemas.at(-1), { claim }));
  }
  const written = fc.nat(schemas.length - 1).chain((at) => fc.tuple(fc.constant(at), arbitraryClaims(schemas[at])));
  const property = fc.property(written, ([at, claims]) => {
    const plaintext = { claims, expiry: 1, salt: 2n };
    const bytes = encodePlaintext(schemas[at], plaintext);
    for (const later of [schemas[at], schemas.at(-1)]) {
      const read = decodePlaintext(later, bytes);
      expect(read.claims).toEqual({ ...Object.fromEntries(later.claims.map(({ name }) => [name, null])), ...claims });
      expect([encodePlaintext(later, read), hashLeaf(later, 3n, read)]).toEqual([
        bytes,
        hashLeaf(schemas[at], 3n, plaintext),
      ]);
    }
    if (at > 0) expect(() => decodePlaintext(schemas[at - 1], bytes)).toThrow(/not in the form/);
  });
  fc.assert(property, { seed: 22, numRuns: 60 });
});

it("an addition that does not fit is refused with its cause, and two admins cannot both take a name", async () => {
  const club = await world.registry(admin, {
    name: "Wide",
    claims: range(30).map((i) => ({ name: `c${i}`, type: "boolean" })),
  });
  await club.addStaff(other, "admin");
  const add = ({ wallet }, claim) =>
    zk.openRegistry(connection, club.address).then((own) => zk.addClaim(own, wallet, claim));
  const race = await Promise.allSettled([
    add(admin, { name: "Section", type: "text" }),
    add(other, { name: "section", type: "date" }),
  ]);
  expect(race.map(({ reason }) => reason?.message).sort()).toEqual([
    expect.stringMatching(/already has the claim/),
    undefined,
  ]);

  for (const [claim, cause] of [
    [{ name: "C_0", type: "text" }, /already has the claim "c0"/],
    [{ name: "Expires", type: "date" }, /column that every table has/],
    [{ name: "fee", type: "decimal" }, /needs a "scale"/],
    [{ name: "own", type: "address", fromHolder: true }, /cannot be "fromHolder"/],
    [{ name: "long", type: "text", values: range(200).map((i) => `${i}`.repeat(60)) }, /24575 bytes/],
  ]) {
    await expect(add(admin, claim)).rejects.toMatchObject({
      code: "bad-schema",
      message: expect.stringMatching(cause),
    });
  }
  await expect(zk.addValues(club, admin.wallet, "c0", ["x"])).rejects.toThrow(/no list of values/);
  await add(admin, { name: "last", type: "text" });
  await expect(add(admin, { name: "too many", type: "text" })).rejects.toThrow(/has 32 claims, and can have no more/);
  expect((await zk.openRegistry(connection, club.address)).schema.claims).toHaveLength(32);
});

it("what another program stores as settings cannot change a claim or spoil the registry", async () => {
  const club = await world.registry(admin, SCHEMA);
  const lines = [
    "{",
    "null",
    `{"version":3,"claim":{"name":"name","type":"date"}}`,
    `{"version":3,"name":"name","values":["x"]}`,
  ];
  await factory.send(admin, "extendSchema", club.address, keccak256("0x"), stringToHex(lines.join("\n")));
  await factory.send(admin, "setProfile", club.address, keccak256("0x"), stringToHex(`{"colour":"red;x:url(//a)"}`));
  await factory.send(admin, "setLogo", club.address, bytesToHex(SVG));
  await zk.addClaim(club, admin.wallet, { name: "born", type: "date" });
  expect(club.schema.claims).toEqual([...SCHEMA.claims, { name: "born", type: "date", optional: true, added: true }]);
  expect([club.profile, await zk.readLogo(club)]).toEqual([{}, null]);
});

describe("a profile", async () => {
  const club = await world.registry(admin, SCHEMA, { profile: { timeZone: "Pacific/Auckland" } });
  const edit = (changes) => zk.editProfile(club, admin.wallet, changes);

  it("is edited piece by piece, and reaches an empty device", async () => {
    const logo = png(64, 64);
    await edit({ title: "Rowing Club", colour: "#1A5FB4", labels: { name: "Name", level: "Stufe" }, logo });
    await edit({ title: null, labels: { name: null } });
    expect(await edit({ colour: "#1a5fb4" })).toEqual({ transactions: [] });
    const seen = await zk.openRegistry(await world.connect(), club.address);
    expect(seen.profile).toEqual({ timeZone: "Pacific/Auckland", colour: "#1a5fb4", labels: { level: "Stufe" } });
    expect(await zk.readLogo(seen)).toBe(`data:image/png;base64,${logo.toString("base64")}`);
  });

  it("says when the last day ends, whoever runs the list and wherever", async () => {
    await club.roster([member(0, { holder: ada.card, expires: "2199-06-30" })]);
    await club.reissue(0, { expires: "2199-07-31" });
    const { credentials } = await zk.findCredentials(club, ada.identity);
    expect(credentials.map(({ expires }) => expires)).toEqual(["2199-06-30T12:00:00Z", "2199-07-31T12:00:00Z"]);
  });

  it.each([
    [{ logo: SVG }, /not a PNG, JPEG or WebP/],
    [{ logo: Buffer.from("<!doctype html><script>alert(1)</script>") }, /not a PNG/],
    [{ logo: new Uint8Array() }, /not a PNG/],
    [{ logo: png(64, 64).subarray(0, 20) }, /not a PNG/],
    [{ logo: png(8000, 8000) }, /8000 by 8000 pixels/],
    [{ logo: Buffer.concat([png(8, 8), Buffer.alloc(24_000)]) }, /can have 24000/],
    [{ colour: "blue" }, /"colour" must be like #1a5fb4/],
    [{ timeZone: "Berlin" }, /not a time zone/],
    [{ labels: { nmae: "Name" } }, /no claim "nmae"/],
    [{ title: "x".repeat(201) }, /"title" is past the limit of 200/],
  ])("refuses %#, and keeps all that it had", async (changes, cause) => {
    const before = await world.rpc("eth_blockNumber");
    await expect(edit({ title: "New", logo: png(8, 8), ...changes })).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(cause),
    });
    expect(await world.rpc("eth_blockNumber")).toBe(before);
  });
});

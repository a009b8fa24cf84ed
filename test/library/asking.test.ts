/** Requests of version 2, short answers, and proving with no node. */
import { bn254 } from "@noble/curves/bn254.js";
import fc from "fast-check";
import { hexToBytes, stringToHex } from "viem";
import { afterAll, describe, expect, it } from "vitest";
import { decodeChecked, encodeChecked } from "../../credentials-src/core/checksum.ts";
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { compressProof, expandProof } from "../../credentials-src/presentation/points.ts";
import { toVerifiablePresentation, verifyW3c } from "../../credentials-src/standards/index.ts";
import { range } from "../support/claims.ts";
import { newFile, zkcred } from "../support/cli.ts";
import { CLUB } from "../support/club.ts";
import { startWorld, zoe } from "../support/world.ts";

const world = await startWorld();
afterAll(world.close);
const { connection } = world;
const [issuer, holder, other] = await Promise.all(["issuer", "zoe", "josé"].map(world.person));
const [north, south, club] = [
  await world.registry(issuer),
  await world.registry(issuer),
  await world.registry(issuer, CLUB),
];
await north.issue([{ holder: other.card, claims: zoe }]);
await south.issue([holder, other].map(({ card }) => ({ holder: card, claims: zoe })));
await club.issue([{ holder: holder.card, claims: { name: "Zoë", level: "Gold" } }]);

const ORIGIN = "https://shop.example";
const reasonOf = async (request, answer, options) => (await zk.verify(connection, request, answer, options)).reason;
const ask = (credentials, options) =>
  zk.createRequest(connection, { audience: "bar.example", credentials, ...options });

describe("a request with an origin", () => {
  const fromSite = (options) => world.request(south, { audience: undefined, origin: `${ORIGIN}/cart?x=1`, ...options });

  it("is answered only by a caller who says that it will deliver there", async () => {
    const request = await fromSite();
    expect(request).toMatchObject({ version: 2, origin: ORIGIN, audience: ORIGIN });
    await expect(world.present(holder, request)).rejects.toMatchObject({ code: "origin-request" });
    const presentation = await world.present(holder, request, { allowOrigin: true });
    for (const onchain of [false, true]) expect(await reasonOf(request, presentation, { onchain })).toBeNull();
  });

  it("shares neither its answers nor its pseudonyms with an audience of the same text", async () => {
    const request = await fromSite({ scope: "sign-in" });
    const genuine = await world.present(holder, request, { allowOrigin: true });
    for (const version of [1, 2]) {
      const phished = await world.present(holder, { ...request, version, origin: undefined });
      expect(phished.pseudonym).not.toBe(genuine.pseudonym);
      expect(await reasonOf(request, { ...phished, request })).toBe("wrong-scope");
    }
    const unscoped = await fromSite();
    const phished = await world.present(holder, { ...unscoped, origin: undefined });
    expect(await reasonOf(unscoped, { ...phished, request: unscoped })).toBe("invalid-proof");
  });

  it.each([
    "http://shop.example",
    "javascript://x",
    "https://user:secret@shop.example",
    "https://",
    "https://a'b.example",
  ])("cannot be from %s", async (origin) => {
    const error = await fromSite({ origin }).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "bad-origin", message: expect.not.stringContaining("secret") });
  });

  it("has one spelling, and stays in Punycode", async () => {
    expect((await fromSite({ origin: "SHОP.example:443" })).origin).toMatch(/^https:\/\/xn--[\w-]+\.example$/);
    const request = await fromSite();
    const changes = [
      { version: 1 },
      { audience: "Bank" },
      { standing: true },
      { nonce: `0x${"0".repeat(64)}` },
      { origin: `${ORIGIN}/`, audience: `${ORIGIN}/` },
    ];
    for (const change of changes)
      expect(() => zk.parseRequest({ ...request, ...change })).toThrow(/request is not valid/);
    await expect(fromSite({ audience: "too" })).rejects.toThrow(/either an audience or an origin/);
  });
});

describe("a request for any one of several registries", () => {
  const choices = [
    { registry: north.address, where: ["credits >= 120"] },
    { registry: south.address, reveal: ["country"], where: ["credits >= 60"] },
    { registry: club.address, where: ["level = Gold"] },
  ];

  it("is answered from the one that fits, under that one's conditions, and says which", async () => {
    const request = await ask([{ anyOf: choices }]);
    const review = await zk.reviewRequest(connection, holder.identity, request);
    expect(review.parts[0].alternatives.map(({ fits }) => fits)).toEqual([false, true, true]);
    const presentation = await world.present(holder, request);
    for (const onchain of [false, true]) {
      expect(await zk.verify(connection, request, presentation, { onchain })).toMatchObject({
        revealed: { country: "DE" },
        credentials: [{ registry: south.address, conditions: [{ value: "60" }] }],
      });
    }
    const exported = await toVerifiablePresentation(connection, presentation);
    expect(await verifyW3c(connection, exported, { request })).toMatchObject({ valid: true });

    const chosen = await world.present(holder, request, { registries: [club.address.toLowerCase()] });
    expect(await zk.verify(connection, request, zk.packShortAnswer(chosen))).toMatchObject({
      valid: true,
      credentials: [{ name: "Club" }],
    });
    await expect(world.present(holder, request, { registries: [north.address] })).rejects.toMatchObject({
      code: "no-credential",
    });
  });

  it("takes no answer that names another registry, none, or was made for a shorter list", async () => {
    const request = await ask([{ anyOf: choices.slice(0, 2).map(({ registry }) => ({ registry })) }]);
    const good = await world.present(holder, request);
    const naming = (registry) => ({ ...good, answers: [{ ...good.answers[0], registry }] });
    expect(await reasonOf(request, naming(north.address))).toBe("unknown-root");
    for (const registry of [club.address, undefined])
      expect(await reasonOf(request, naming(registry))).toBe("malformed");
    const narrowed = await world.present(holder, { ...request, credentials: request.credentials[0].or });
    expect(
      await reasonOf(request, { ...narrowed, request, answers: [{ ...narrowed.answers[0], registry: south.address }] }),
    ).toBe("invalid-proof");
  });

  it("stands beside another part, and names the nearest miss", async () => {
    const both = await ask([{ anyOf: choices.slice(0, 2) }, choices[2]]);
    const verdict = await zk.verify(connection, both, zk.packShortAnswer(await world.present(holder, both)));
    expect(verdict.credentials.map(({ registry }) => registry)).toEqual([south.address, club.address]);
    const strict = await ask([{ anyOf: [choices[0], { ...choices[1], where: ["credits > 200"] }] }]);
    expect((await zk.reviewRequest(connection, holder.identity, strict)).obstacle.code).toBe("condition-unmet");
  });

  it("takes 16, no registry twice, and cannot be a gate's", async () => {
    const request = await ask([{ anyOf: choices }]);
    const unknown = (count) =>
      range(count).map((i) => ({ registry: `0x${String(i + 1).padStart(40, "0")}`, reveal: [], where: [] }));
    const longest = {
      ...request,
      credentials: [{ ...unknown(1)[0], or: [...unknown(15).slice(1), { ...unknown(1)[0], registry: south.address }] }],
    };
    expect(await reasonOf(longest, await world.present(holder, longest))).toBeNull();
    await expect(ask([{ anyOf: unknown(17) }])).rejects.toThrow(/1 to 16 registries/);
    await expect(ask([{ anyOf: [] }])).rejects.toThrow(/1 to 16 registries/);
    await expect(ask([{ anyOf: choices }, choices[2]])).rejects.toThrow(/a registry twice/);
    await expect(zk.toPolicy(connection, request)).rejects.toThrow(/cannot offer a choice/);
    expect((await ask(request.credentials)).credentials).toEqual(request.credentials);
    expect((await ask([{ anyOf: [choices[0]] }])).version).toBe(1);
  });
});

describe("a standing request", () => {
  it("takes each answer once, however its proof's bytes are changed", async () => {
    const [request, store] = [await world.request(south, { standing: true }), zk.memoryStore()];
    const answers = [await world.present(holder, request), await world.present(other, request)];
    for (const answer of answers) expect(await reasonOf(request, answer, { store })).toBeNull();

    // Negating A and B gives another proof of the same statement.
    const words = answers[0].answers[0].proof.slice(2).match(/.{64}/g);
    const negate = (word) =>
      bn254.fields.Fp.neg(BigInt(`0x${word}`))
        .toString(16)
        .padStart(64, "0");
    const proof = `0x${words.map((word, i) => ([1, 4, 5].includes(i) ? negate(word) : word)).join("")}`;
    const mauled = { ...answers[0], answers: [{ ...answers[0].answers[0], proof }] };
    expect(await reasonOf(request, mauled)).toBeNull();
    for (const copy of [answers[0], zk.packShortAnswer(mauled)])
      expect(await reasonOf(request, copy, { store })).toBe("answer-used");
  });

  it("with a scope takes each person once", async () => {
    const [request, store] = [await world.request(south, { standing: true, scope: "party" }), zk.memoryStore()];
    const reasons = [];
    for (const guest of [holder, other, holder])
      reasons.push(await reasonOf(request, await world.present(guest, request), { store }));
    expect(reasons).toEqual([null, null, "pseudonym-used"]);
  });
});

describe("a short answer", async () => {
  const values = ["DE", ...range(199).map((i) => `country-${i}`)];
  const request = await world.request(south, {
    reveal: ["fullName"],
    scope: "x",
    where: [{ claim: "country", op: "in", values }],
  });
  const presentation = await world.present(holder, request);
  const line = zk.packShortAnswer(presentation);

  it("has at most 560 characters with a set of 200, and the verdict of the whole", async () => {
    expect(line.length).toBeLessThanOrEqual(400);
    const whole = await zk.verify(connection, request, presentation);
    expect(whole.valid).toBe(true);
    for (const text of [line, `https://app.example/check/#${line} Thanks!`, line.replace(/.{60}/g, "$& \r\n")]) {
      expect(await zk.verify(connection, request, text)).toEqual(whole);
    }
    expect(await reasonOf(request, line, { onchain: true })).toBeNull();
  });

  it("says when it is for another request, damaged, or shown alone", async () => {
    expect(await reasonOf(await world.request(south), line)).toBe("wrong-request");
    await expect(reasonOf(request, line.slice(0, -3))).rejects.toThrow(/cut short or mistyped/);
    await expect(reasonOf(request, line.replace("2.", "3."))).rejects.toMatchObject({ code: "unsupported-version" });
    await expect(zk.verifyUnasked(connection, line)).rejects.toThrow(/short answer/);
  });

  it("is never accepted with a byte changed or cut off, under a checksum that fits", async () => {
    const body = decodeChecked(line.split(".")[1]);
    const changes = fc.tuple(fc.nat(body.length - 1), fc.integer({ min: 1, max: 255 }), fc.boolean());
    const property = fc.asyncProperty(changes, async ([at, flip, isCut]) => {
      const changed = isCut ? body.slice(0, at) : body.with(at, body[at] ^ flip);
      const outcome = await reasonOf(request, `zkanswer2.${encodeChecked(changed)}`).catch((error) => error);
      expect(typeof outcome === "string" || outcome instanceof zk.InputError, String(outcome)).toBe(true);
    });
    await fc.assert(property, { seed: 12, numRuns: 60 });
  });

  it("brings any points back as they were", async () => {
    const scalar = fc.bigInt({ min: 1n, max: 2n ** 64n });
    const property = fc.asyncProperty(scalar, scalar, scalar, async (...[a, b, c]) => {
      const [A, B, C] = [
        [bn254.G1, a],
        [bn254.G2, b],
        [bn254.G1, c],
      ].map(([{ Point }, k]) => Point.BASE.multiplyUnsafe(k).toAffine());
      const words = [A.x, A.y, B.x.c1, B.x.c0, B.y.c1, B.y.c0, C.x, C.y];
      expect(await expandProof(compressProof(words))).toEqual(words);
    });
    await fc.assert(property, { seed: 12, numRuns: 20 });
  });
});

describe("with no node", () => {
  const entries = new Map();
  const cache = { get: async (key) => entries.get(key), set: async (key, value) => void entries.set(key, value) };
  const offline = () =>
    zk.connect({ offline: true, chainId: 31337, cache, bundles: [developmentBundle()], rpcUrl: "not used" });

  it("a holder answers from what was last read, which shows nothing of them", async () => {
    const gym = await world.registry(issuer, CLUB);
    await gym.issue(
      [holder, other].map(({ card }) => ({ holder: card, claims: { name: "Zoë Example", level: "Gold" } })),
    );
    const request = await ask([{ anyOf: [{ registry: north.address }, { registry: gym.address, reveal: ["level"] }] }]);
    await expect(world.present(holder, request, { on: await offline() })).rejects.toMatchObject({ code: "offline" });
    const read = async () =>
      zk.findCredentials(await zk.openRegistry(await world.connect({ cache }), gym.address), holder.identity);
    await read();
    const copies = [...entries].filter(([key]) => key.includes("copies/"));
    expect(copies).toHaveLength(1);
    for (const text of ["Zoë", "index", "siblings"])
      expect(Buffer.from(copies[0][1]).includes(hexToBytes(stringToHex(text)))).toBe(false);
    await expect(world.present(other, request, { on: await offline() })).rejects.toMatchObject({ code: "offline" });

    await gym.issue([{ holder: issuer.card, claims: { name: "Later", level: "Gold" } }]);
    const answer = async () => reasonOf(request, await world.present(holder, request, { on: await offline() }));
    expect(await answer()).toBeNull();
    await gym.revoke(1);
    expect(await answer()).toBe("stale");
    await read();
    expect(await answer()).toBeNull();
  });

  it("nothing can be verified", async () => {
    const request = await world.request(south);
    await expect(zk.verify(await offline(), request, await world.present(holder, request))).rejects.toMatchObject({
      code: "offline",
    });
  });
});

it("the command asks for a website and a choice, and answers briefly", async () => {
  const run = (args) => zkcred(args, { rpcUrl: world.rpcUrl, key: holder.key });
  const asked = await run([
    "request",
    north.address,
    "--or",
    south.address,
    "--reveal",
    "country",
    "--origin",
    ORIGIN,
    "--json",
  ]);
  expect(asked.json).toMatchObject({ origin: ORIGIN, credentials: [{ reveal: [], or: [{ reveal: ["country"] }] }] });
  const request = newFile(asked.stdout);
  expect(await run(["prove", request])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("--allow-origin"),
  });
  const { json, stderr } = await run(["prove", request, "--allow-origin", "--short", "--json"]);
  expect(stderr).toMatch(/For the website https:\/\/shop.example[^]*this one of the 2 registries/);
  expect(await run(["verify", request, json.short, "--json"])).toMatchObject({
    code: 0,
    json: { revealed: { country: "DE" } },
  });
});

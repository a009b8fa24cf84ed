import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zlibSync } from "fflate";
import { afterAll, describe, expect, it } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle, fileStore } from "../../credentials-src/node/index.ts";
import { formatTime } from "../../credentials-src/schema/time.ts";
import { newFile, newFolder } from "../support/cli.ts";
import { startWorld, zoe } from "../support/world.ts";

const world = await startWorld();
afterAll(world.close);
const { connection } = world;
const [issuer, holder, other] = [await world.person("issuer"), await world.person("zoe"), await world.person("josé")];
const registry = await world.registry(issuer);
await registry.issue([
  { holder: holder.card, claims: { ...zoe, credits: "30" } },
  { holder: holder.card, claims: zoe, expires: "2099-09-30" },
  { holder: other.card, claims: { ...zoe, country: "ES" } },
]);
const request = await world.request(registry, { reveal: ["country"], where: ["born <= 2008-12-20"] });
const presentation = await world.present(holder, request);
const review = async (asked, person = holder) => zk.reviewRequest(connection, person.identity, await asked);

describe("a holder's review", () => {
  it("offers only the credentials that fit, and says what stays hidden", async () => {
    const { parts, obstacle } = await review(world.request(registry, { reveal: ["country"], where: ["credits < 60"] }));
    expect(obstacle).toBeNull();
    expect(parts).toMatchObject([
      {
        issuer: issuer.address,
        revealed: ["country"],
        hidden: ["studentId", "fullName", "born", "credits"],
        anonymitySet: 3,
        crowd: 3,
        matches: [{ credential: { index: 0 }, endsEarly: false }],
        mismatches: [{ credential: { index: 1 }, reason: "condition" }],
        misfits: [{ credential: { index: 1 }, reason: "condition", failed: [{ claim: "credits" }] }],
      },
    ]);
  });

  it("names the condition that fails, before it asks for any key", async () => {
    const keyless = await zk.connect({ rpcUrl: world.rpcUrl });
    const asked = await world.request(registry, { where: ["country = DE", "credits >= 200"] });
    await expect(zk.present(keyless, holder.identity, asked)).rejects.toThrow(/does not meet: credits >= 200\.$/);
    await expect(zk.present(keyless, holder.identity, request)).rejects.toMatchObject({ code: "no-proving-keys" });
    expect((await review(request, issuer)).obstacle.code).toBe("no-credential");
  });

  it("lets the holder pick among those that fit", async () => {
    const reviewed = await review(world.request(registry, { reveal: ["credits"] }));
    const { answers } = await reviewed.present({ provers: world.provers, indices: [0] });
    expect(answers[0].revealed).toEqual({ credits: "30" });
    await expect(reviewed.present({ indices: [2] })).rejects.toThrow(/no credential 2/);
  });

  it("tells a holder whose credential ends before the deadline, and shows only a round time", async () => {
    const short = await world.registry(issuer);
    const expiry = Math.floor(Date.now() / 1000) + 3 * 86_400 + 1234;
    await short.issue([{ holder: holder.card, claims: zoe, expires: formatTime(expiry) }]);
    const asked = await world.request(short, { validFor: 30 * 86_400 });
    await expect(world.present(holder, asked)).rejects.toMatchObject({ code: "ends-early" });
    const early = await world.present(holder, asked, { allowEarlier: true });
    expect(early.validUntil).toMatch(/:00:00Z$/);
    expect(Date.parse(early.validUntil) - Date.now()).toBeLessThan(2 * 3_600_000);
    expect((await zk.verify(connection, asked, early)).valid).toBe(true);
  });

  it("names keys that do not match the registry's verifier", async () => {
    const { manifest, read } = developmentBundle();
    const circuits = manifest.circuits.map((circuit) => ({
      ...circuit,
      verificationKey: { ...circuit.verificationKey, IC: [] },
    }));
    const stranger = { manifest: { ...manifest, release: "other", circuits }, read };
    const mismatched = await world.connect({ bundles: [stranger] });
    await expect(world.present(holder, request, { on: mismatched })).rejects.toThrow(
      /keys here \(other\) do not match/,
    );
    const both = await world.connect({ bundles: [stranger, developmentBundle()] });
    expect((await zk.verify(both, request, await world.present(holder, request, { on: both }))).valid).toBe(true);
  });
});

describe("pseudonyms", () => {
  const pseudonym = async (options, person = holder) =>
    (await world.present(person, await world.request(registry, options))).pseudonym;

  it("are the same only for one holder, audience and scope", async () => {
    const first = await pseudonym({ scope: "2026" });
    expect(await pseudonym({ scope: "2026", where: ["credits < 60"] })).toBe(first);
    const others = [
      await pseudonym({ scope: "2027" }),
      await pseudonym({ scope: "2026", audience: "else.example" }),
      await pseudonym({ scope: "2026" }, other),
      presentation.pseudonym,
      (await world.present(holder, request)).pseudonym,
    ];
    expect(new Set([first, ...others]).size).toBe(6);
  });

  it.each([
    ["memory", () => zk.memoryStore()],
    ["a file", () => fileStore(join(newFolder(), "used"))],
  ])("and nonces are accepted once by a store in %s", async (_name, newStore) => {
    const store = newStore();
    const check = async (asked, shown) => (await zk.verify(connection, asked, shown, { store })).reason;
    expect(await check(request, { ...presentation, pseudonym: presentation.scope })).toBe("invalid-proof");
    const atOnce = await Promise.all([1, 2, 3].map(() => check(request, presentation)));
    expect(atOnce.sort()).toEqual(["nonce-used", "nonce-used", null]);

    const [a, b] = [await world.request(registry, { scope: "once" }), await world.request(registry, { scope: "once" })];
    expect(await check(a, await world.present(holder, a))).toBeNull();
    expect(await check(b, await world.present(holder, b))).toBe("pseudonym-used");
    expect(await check(b, await world.present(other, b))).toBeNull();
  });

  it("survive a crash in the middle of a store's line, and spare a file that is no store", async () => {
    const path = join(newFolder(), "used");
    await fileStore(path).spend(["a"]);
    writeFileSync(path, '\n{"type":"zkcred/spend","version":1,"id":"x","keys":["b', { flag: "a" });
    expect([await fileStore(path).spend(["b"]), await fileStore(path).spend(["c", "b"])]).toEqual([undefined, "b"]);
    const notes = newFile("my notes");
    await expect(fileStore(notes).spend(["a"])).rejects.toMatchObject({ code: "bad-store" });
    expect(readFileSync(notes, "utf8")).toBe("my notes");
  });
});

describe("requests and presentations", () => {
  it("name each credential's values when several reveal the same claim", async () => {
    const second = await world.registry(other);
    await second.issue([{ holder: holder.card, claims: { ...zoe, country: "NA" } }]);
    const credentials = [
      { registry: registry.address, reveal: ["country", "born"] },
      { registry: second.address, reveal: ["country"] },
    ];
    const asked = await zk.createRequest(connection, { audience: "both.example", credentials });
    const verdict = await zk.verify(connection, asked, await world.present(holder, asked));
    expect(verdict.revealed).toEqual({ born: "2003-04-25", "1.country": "DE", "2.country": "NA" });
    expect(verdict.credentials.map((shown) => shown.issuer)).toEqual([issuer.address, other.address]);
  });

  it("are marked as replayable unless they answer the verifier's own nonce", async () => {
    const unasked = await zk.createUnaskedRequest(connection, { credentials: [{ registry: registry.address }] });
    const shown = await world.present(holder, unasked);
    expect(await zk.verify(connection, unasked, shown)).toMatchObject({ valid: true, replayable: true });
    expect(await zk.verifyUnasked(connection, presentation)).toMatchObject({ valid: true, replayable: true });
    expect(await zk.verify(connection, request, presentation)).toMatchObject({ valid: true, replayable: false });
    expect(await zk.verify(connection, request, shown)).toMatchObject({ reason: "wrong-request", revealed: {} });
  });

  it("survive being pasted as a wrapped link or as wrapped JSON", () => {
    const wrap = (text, gap) => text.replace(/.{57}/g, `$&${gap}`);
    const link = `https://app.example/verifier#${zk.packDocument(presentation)}`;
    expect(zk.parsePresentation(wrap(link, " \r\n"))).toEqual(presentation);
    expect(zk.parsePresentation(wrap(JSON.stringify(presentation), "\n"))).toEqual(presentation);
    expect(zk.parseRequest(zk.packDocument(request))).toEqual(request);
  });

  const bomb = `zkrequest1.${Buffer.from(zlibSync(new Uint8Array(20_000_000).fill(32))).toString("base64url")}`;
  it.each([
    ["a presentation", presentation, /it is a "zkcred\/presentation", not a "zkcred\/request"/],
    ["a newer version", { ...request, version: 4 }, /newer release/],
    ["an unknown member", { ...request, rpcUrl: "http://127.0.0.1:1" }, /"rpcUrl", which is not supported/],
    ["a short nonce", { ...request, nonce: "0x01" }, /"nonce" has the wrong form/],
    ["a registry twice", { ...request, credentials: [...request.credentials, ...request.credentials] }, /twice/],
    ["a link cut short", zk.packDocument(request).slice(0, -30), /cut short/],
    ["a line that inflates without end", bomb, /longer than|cut short/],
  ])("refuse %s as a request", (_name, input, cause) => expect(() => zk.parseRequest(input)).toThrow(cause));

  it("are refused when made if no circuit takes them, or the address is no registry", async () => {
    const where = Array.from({ length: 9 }, (_, i) => `credits > ${i}`);
    await expect(world.request(registry, { where })).rejects.toThrow(/9 comparisons.*takes 8 comparisons/);
    await expect(world.request({ connection, address: issuer.address })).rejects.toMatchObject({
      code: "not-a-registry",
    });
    const implementation = connection.deployments[0].contracts.factory;
    await expect(zk.openRegistry(connection, implementation)).rejects.toMatchObject({ code: "not-a-registry" });
  });

  it("cannot be checked on another chain", async () => {
    const elsewhere = { ...request, chainId: 1 };
    await expect(zk.verify(connection, elsewhere, presentation)).rejects.toMatchObject({ code: "wrong-chain" });
  });
});

it("a presentation is current while others are issued to, and no longer after a revocation", async () => {
  const own = await world.registry(issuer);
  await own.issue([{ holder: holder.card, claims: zoe }]);
  const credentials = [{ anyOf: [{ registry: registry.address, where: ["country = XX"] }, { registry: own.address }] }];
  const shown = await world.present(
    holder,
    await zk.createRequest(connection, { audience: "bar.example", credentials }),
  );
  expect(shown.answers[0].registry).toBe(own.address);
  await own.issue([{ holder: other.card, claims: zoe }]);
  expect(await zk.isCurrent(connection, zk.packDocument(shown))).toBe(true);
  await own.revoke(0);
  expect(await zk.isCurrent(connection, shown)).toBe(false);
  await expect(zk.isCurrent(connection, { ...shown, answers: [] })).rejects.toMatchObject({ code: "bad-presentation" });
});

/** Why a root ended, the grace for corrections, and proving under a root that a request names. */
import { numberToHex } from "viem";
import { afterAll, describe, expect, it } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { toDcql } from "../../credentials-src/standards/dcql.ts";
import { toVerifiablePresentation, verifyW3c } from "../../credentials-src/standards/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { range } from "../support/claims.ts";
import { CLUB, member } from "../support/club.ts";
import { startProxy } from "../support/proxy.ts";
import { worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const { connection } = world;
const [issuer, ada, ben, cleo] = await Promise.all(["issuer", "ada", "ben", "cleo"].map(world.person));
const HOUR = 3600;
const now = async () =>
  new Date(1000 * (await world.rpc("eth_getBlockByNumber", "latest", false)).timestamp)
    .toISOString()
    .replace(".000", "");

describe("a grace", () => {
  async function atTheDoor() {
    const club = await world.registry(issuer, CLUB);
    const rows = [ada, ben].map(({ card }, i) => member(i, { holder: card }));
    await club.roster(rows);
    const request = await world.request(club, { standing: true, validFor: 100 * HOUR });
    const answer = await world.present(ada, request);
    /** The verdicts of the library and of the contract, which have to agree. */
    async function verify(options, on = connection) {
      const verdict = await zk.verify(on, request, answer, options);
      expect(await zk.verify(on, request, answer, { ...options, onchain: true })).toEqual(verdict);
      return verdict;
    }
    return { club, rows, verify, request, answer };
  }

  it("lets an answer from before a correction pass, for its time and only if asked for", async () => {
    const { club, rows, verify, request, answer } = await atTheDoor();
    expect(await verify({ grace: HOUR })).not.toHaveProperty("staleSince");
    await club.roster([rows[0], member(1, { level: "Gold" })]);
    const facts = { staleSince: await now(), revokedSince: 0 };
    expect(await verify()).toMatchObject({
      reason: "stale",
      ...facts,
      message: expect.stringContaining(facts.staleSince),
    });
    await world.passTime(47 * HOUR);
    await club.reissue(0, { expires: "2200-01-01" });
    expect(await verify({ grace: 48 * HOUR })).toMatchObject({ valid: true, ...facts });
    const forged = { ...answer, pseudonym: numberToHex(1, { size: 32 }) };
    expect((await zk.verify(connection, request, forged, { grace: 48 * HOUR })).reason).toBe("invalid-proof");
    await world.passTime(HOUR);
    expect(await verify({ grace: 48 * HOUR })).toMatchObject({ reason: "stale", ...facts });
    await expect(verify({ grace: -1 })).rejects.toMatchObject({ code: "bad-value" });
  });

  it.each([
    ["a revocation", ({ club }) => club.revoke(0)],
    ["a row that leaves", ({ club, rows }) => club.roster([rows[1]], { revokeMissing: true })],
    ["a re-issue to a new card", ({ club }) => club.reissue(0, { holder: cleo.card })],
    [
      "a new card in a list",
      ({ club }) => club.roster([member(0, { holder: cleo.card }), member(1, { level: "Silver" })]),
    ],
  ])("ends with %s, also after a correction", async (_, end) => {
    const door = await atTheDoor();
    await door.club.reissue(1, { claims: { level: "Gold" } });
    const staleSince = await now();
    await world.passTime(60);
    await end(door);
    expect(await door.verify({ grace: HOUR })).toMatchObject({ reason: "stale", staleSince, revokedSince: 1 });
  });

  it("is the same on a node that runs no creation code", async () => {
    const { club, verify } = await atTheDoor();
    await club.reissue(1, { claims: { level: "Gold" } });
    const proxy = await startProxy(world.rpcUrl, ({ method, params }, forward) =>
      method === "eth_call" && !params[0].to ? { error: { code: -32602, message: "to is required" } } : forward(),
    );
    const verdict = await verify({ grace: HOUR }, await world.connect({ rpcUrl: proxy.url })).finally(proxy.close);
    expect(verdict).toMatchObject({ valid: true, staleSince: await now(), revokedSince: 0 });
  });
});

describe("a request that names a root", async () => {
  // Blocks of 8 entries, so that the tree has several, and grows past them.
  const club = await world.registry(issuer, CLUB, { depth: 6 });
  const fillers = (from, count) => range(count).map((i) => ({ holder: issuer.card, claims: member(from + i).claims }));
  const rowOf = ({ card }, number) => ({ holder: card, claims: member(number).claims });
  await club.issue([...fillers(10, 2), rowOf(ada, 0), ...fillers(20, 7), rowOf(ben, 1)]);
  await club.revoke(0);
  const ask = (root, more) =>
    world.request(club, { credentials: [{ registry: club.address, reveal: ["level"], root }], ...more });
  const request = await ask("current", { scope: "vote", standing: true, validFor: 100 * HOUR });
  const [{ root }] = request.credentials;
  await club.issue([rowOf(cleo, 2), ...fillers(30, 22)]);
  await club.reissue(2, { claims: { level: "Gold" } });
  await club.revoke(4, 10, 20);

  it("is answered under that root, from the chain's present state alone, by those who were there", async () => {
    const proxy = await startProxy(world.rpcUrl);
    const phone = await world.connect({ rpcUrl: proxy.url });
    for (const holder of [ada, ben]) {
      const review = await zk.reviewRequest(phone, holder.identity, zk.packDocument(request));
      expect(review.parts).toMatchObject([{ namesRoot: true, anonymitySet: 10 }]);
      const answer = await review.present({ provers: world.provers });
      expect(answer).toMatchObject({ version: 3, answers: [{ root }] });
      for (const onchain of [false, true]) {
        const verdict = await zk.verify(connection, request, zk.packShortAnswer(answer), { onchain });
        expect(verdict).toMatchObject({ valid: true, revealed: { level: "Junior" } });
      }
      expect(await zk.isCurrent(connection, answer)).toBe(true);
    }
    proxy.close();
    const newest = await world.rpc("eth_blockNumber");
    const blocks = proxy.calls.flatMap(({ method, params }) => (method === "eth_call" ? params[1] : []));
    expect(new Set([...blocks, newest, "latest"])).toEqual(new Set([newest, "latest"]));
    expect(proxy.calls.map(({ method }) => method)).not.toContain("eth_getLogs");
    await expect(world.present(cleo, request)).rejects.toMatchObject({ code: "no-credential" });
  });

  it("leaves the holder's copy for offline use as it was", async () => {
    const phone = await world.connect();
    const registry = await zk.openRegistry(phone, club.address);
    const { credentials } = await zk.findCredentials(registry, ada.identity);
    await zk.reviewRequest(phone, ada.identity, request);
    const offline = await world.connect({ cache: phone.cache, offline: true, chainId: 31337 });
    expect((await zk.findCredentials(await zk.openRegistry(offline, club.address), ada.identity)).credentials).toEqual(
      credentials,
    );
    await expect(zk.reviewRequest(offline, ada.identity, request)).rejects.toMatchObject({ code: "offline" });
  });

  it("takes no other root, and nobody can name one for a verifier", async () => {
    const answer = await world.present(ben, request);
    const elsewhere = {
      ...answer,
      answers: [{ ...answer.answers[0], root: (await ask("current")).credentials[0].root }],
    };
    expect((await zk.verify(connection, request, elsewhere)).reason).toBe("wrong-request");
    // Ben has been revoked, and would pass by choosing a root from before.
    await expect(zk.verifyUnasked(connection, answer)).rejects.toThrow(/needs your own copy/);
    await expect(verifyW3c(connection, await toVerifiablePresentation(connection, answer))).rejects.toThrow(
      /needs your own copy/,
    );
    const plain = { ...request, version: 2, credentials: [{ ...request.credentials[0], root: undefined }] };
    expect((await zk.verify(connection, plain, { ...answer, request: plain })).reason).toBe("invalid-proof");
  });

  it("is refused where the root would be lost, or never was one", async () => {
    await expect(zk.toPolicy(connection, request)).rejects.toThrow(/cannot name one/);
    await expect(toDcql(connection, request)).rejects.toThrow(/no place for the root/);
    await expect(zk.createUnaskedRequest(connection, { credentials: request.credentials })).rejects.toThrow(
      /own request/,
    );
    expect(() => zk.parseRequest({ ...request, version: 2 })).toThrow(/"root" 3/);
    await expect(ask("0x12")).rejects.toMatchObject({ code: "bad-request" });
    await expect(ask(numberToHex(1, { size: 32 }))).rejects.toMatchObject({ code: "unknown-root" });
  });
});

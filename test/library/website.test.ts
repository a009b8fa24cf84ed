/** The handler and OpenID4VP, without a browser. */
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { parseOpenid4vpAuthorizationRequest } from "@openid4vc/openid4vp";
import { DcqlQuery } from "dcql";
import fc from "fast-check";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { answerInToken, readAuthorizationRequest } from "../../credentials-src/standards/index.ts";
import { toAuthorizationRequest, toAuthorizationResponse } from "../../credentials-src/standards/openid4vp.ts";
import { createHandler, memorySessionStore } from "../../credentials-src/website/index.ts";
import { range } from "../support/claims.ts";
import { startProxy } from "../support/proxy.ts";
import { newVisitor } from "../support/visitor.ts";
import { startWorld, studentSchema, zoe } from "../support/world.ts";

const world = await startWorld();
afterAll(world.close);
const { connection } = world;
const [issuer, holder, other] = await Promise.all(["issuer", "zoe", "josé"].map(world.person));
const registry = await world.registry(issuer, {
  ...studentSchema,
  claims: [...studentSchema.claims, { name: "note", type: "text", optional: true }],
});
await registry.issue([holder, other].map(({ card }) => ({ holder: card, claims: zoe })));
const second = await world.registry(issuer);

const [ORIGIN, app] = ["https://shop.example", "https://app.example/credentials"];
const url = `${ORIGIN}/api/adult`;
const credentials = [{ registry: registry.address, reveal: ["country"], where: ["born at least 18 years old"] }];
const handlerWith = (options) => createHandler({ connection, app, url, credentials, ...options });

const prove = (request, who = holder) => world.present(who, request, { allowOrigin: true });
const inPopup = async ({ link }) => zk.packShortAnswer(await prove(link));

/** The holder's app, for a link or for parameters. */
async function respond(link, who) {
  const authorization = await readAuthorizationRequest(connection, link);
  const presentation = await prove(authorization.request, who);
  return toAuthorizationResponse(authorization, { presentation, line: zk.packShortAnswer(presentation) });
}

async function post(handler, body) {
  const response = await handler(new Request(url, { method: "POST", body }));
  expect(response.headers.get("Access-Control-Allow-Origin")).toBe("*");
  return { http: response.status, ...(await response.json()) };
}

describe("the handler", () => {
  it("verifies an answer, remembers the visitor under a new cookie, and forgets them", async () => {
    const handler = handlerWith();
    const visitor = newVisitor(handler, url);
    const asked = await visitor.ask("popup");
    expect(asked.link).toMatch(/^https:\/\/app.example\/credentials\/present\/#zkrequest/);
    const before = visitor.headers;
    expect(await handler.verdictOf(visitor)).toBeUndefined();
    expect(await visitor.answer(asked, await inPopup(asked))).toMatchObject({ http: 200, status: "verified" });
    expect(await handler.verdictOf(visitor)).toMatchObject({ valid: true, revealed: { country: "DE" } });
    expect(await handler.verdictOf({ headers: before })).toBeUndefined();

    const signedIn = visitor.headers;
    const cookie = (await visitor.request({ method: "DELETE" })).headers.get("Set-Cookie");
    expect(cookie).toMatch(/^__Host-zkcred-\w+=; Path=\/; HttpOnly; SameSite=Lax; Secure; Max-Age=0$/);
    expect(await handler.verdictOf({ headers: signedIn })).toBeUndefined();
  });

  it("takes an answer once, and only in the session and for the question that it was made for", async () => {
    const store = memorySessionStore();
    const [handler, laxer] = [
      handlerWith({ store }),
      handlerWith({ store, credentials: [{ registry: registry.address }] }),
    ];
    const [victim, thief] = [newVisitor(handler, url), newVisitor(handler, url)];
    const [asked, own] = [await victim.ask("popup"), await thief.ask("popup")];
    const answer = await inPopup(asked);
    expect(await thief.answer(asked, answer)).toMatchObject({ http: 403, reason: "unknown-request" });
    expect(await thief.answer(own, answer)).toMatchObject({ http: 403, reason: "wrong-request" });
    expect(await newVisitor(handler, url).answer(asked, answer)).toMatchObject({ reason: "unknown-request" });

    const twice = await Promise.all([victim.answer(asked, answer), victim.answer(asked, answer)]);
    expect(twice.map(({ reason }) => reason).sort()).toEqual(["nonce-used", undefined]);

    const guest = newVisitor(laxer, url);
    const easy = await guest.ask("popup");
    await guest.answer(easy, await inPopup(easy));
    const [[strictCookie], [token]] = [victim.jar.keys(), guest.jar.values()];
    expect(await handler.verdictOf({ headers: new Headers({ Cookie: `${strictCookie}=${token}` }) })).toBeUndefined();
  });

  it("signs one holder in again under one pseudonym, unless it takes each once", async () => {
    const signIn = async (handler) => {
      const visitor = newVisitor(handler, url);
      const asked = await visitor.ask("popup");
      const { verdict, reason } = await visitor.answer(asked, await inPopup(asked));
      return verdict?.pseudonym ?? reason;
    };
    const [always, once] = [handlerWith({ scope: "in" }), handlerWith({ scope: "in", once: true })];
    const pseudonym = await signIn(always);
    expect([await signIn(always), await signIn(once), await signIn(once)]).toEqual([
      pseudonym,
      pseudonym,
      "pseudonym-used",
    ]);
    expect(pseudonym).toMatch(/^0x/);
  });

  it("by redirect takes no answer that was drawn to another page, or sent in another way", async () => {
    const visitor = newVisitor(handlerWith(), url);
    expect(await visitor.ask("redirect", "https://evil.example/")).toMatchObject({ http: 400, reason: "bad-call" });
    const asked = await visitor.ask("redirect", `${ORIGIN}/bar`);
    const changed = (changes) =>
      new URLSearchParams({ ...Object.fromEntries(new URL(asked.link).searchParams), ...changes });
    const leak = `${ORIGIN}/out?to=https://evil.example`;
    const viaPost = changed({ response_mode: "direct_post" });
    viaPost.delete("redirect_uri");
    for (const parameters of [changed({ client_id: `redirect_uri:${leak}`, redirect_uri: leak }), viaPost]) {
      expect(await visitor.answer(asked, (await respond(parameters)).get("vp_token"))).toMatchObject({
        reason: "wrong-request",
      });
    }
    expect(await visitor.answer(asked, (await respond(asked.link)).get("vp_token"))).toMatchObject({
      status: "verified",
    });
  });

  it("sends a redirect's answer on to the page only in the browser that asked", async () => {
    const handler = handlerWith();
    const [thief, victim] = [newVisitor(handler, url), newVisitor(handler, url)];
    const openRedirect = `${ORIGIN}/out?to=https://evil.example`;
    const returnOf = ({ link }) => new URL(link).searchParams.get("redirect_uri");
    const [forThief, own] = [
      returnOf(await thief.ask("redirect", openRedirect)),
      returnOf(await victim.ask("redirect", `${ORIGIN}/bär`)),
    ];
    expect(forThief).toMatch(/^https:\/\/shop.example\/api\/adult\?zkcred-return=\w{32}$/);
    async function land(address, headers) {
      const response = await handler(new Request(address, { headers }));
      return [response.status, response.headers.get("Location")];
    }
    for (const headers of [victim.headers, {}]) expect(await land(forThief, headers)).toEqual([403, null]);
    expect(await land(own, victim.headers)).toEqual([303, `${ORIGIN}/b%C3%A4r`]);
  });

  it("counts another device's answer only with its code, from the session that asked", async () => {
    const handler = handlerWith({ scope: "in" });
    const [visitor, bystander] = [newVisitor(handler, url), newVisitor(handler, url)];
    const { state, link, qr } = await visitor.ask("qr");
    await bystander.ask("qr");
    expect(qr.size).toBeGreaterThan(60);
    expect(await visitor.call({ action: "poll", state })).toEqual({ http: 200, status: "waiting" });
    const response = await respond(link);
    expect(await visitor.answer({ state }, response.get("vp_token"))).toMatchObject({ reason: "unknown-request" });
    // Someone who has seen the QR code declines it, and answers it, before its owner does.
    await post(handler, toAuthorizationResponse(await readAuthorizationRequest(connection, link)));
    expect(await visitor.call({ action: "poll", state })).toEqual({ http: 200, status: "waiting", wasDeclined: true });
    await post(handler, await respond(link, other));
    const { confirmation_code: code } = await post(handler, response);

    expect(await visitor.call({ action: "poll", state })).toEqual({ http: 200, status: "answered" });
    expect(await handler.verdictOf(visitor)).toBeUndefined();
    expect(await bystander.call({ action: "confirm", state, code })).toMatchObject({ reason: "unknown-request" });
    expect(await visitor.call({ action: "confirm", state, code: "no" })).toMatchObject({ reason: "wrong-code" });
    expect(await visitor.call({ action: "confirm", state, code: code.replace(/.../, "$& ") })).toMatchObject({
      status: "verified",
      verdict: { pseudonym: (await prove((await readAuthorizationRequest(connection, link)).request)).pseudonym },
    });
    expect(await post(handler, response)).toMatchObject({ http: 400, error: "nonce-used" });
  });

  it("allows five guesses at a code, even all at once, and no post for a popup", async () => {
    const handler = handlerWith();
    const visitor = newVisitor(handler, url);
    const { state, link } = await visitor.ask("qr");
    const { confirmation_code: code } = await post(handler, await respond(link));
    await Promise.all(range(5).map(() => visitor.call({ action: "confirm", state, code: "" })));
    expect(await visitor.call({ action: "confirm", state, code })).toMatchObject({
      message: expect.stringMatching(/too often/),
    });

    const popup = await visitor.ask("popup");
    expect(await post(handler, new URLSearchParams({ state: popup.state, error: "x" }))).toMatchObject({
      error: "unknown-request",
    });
  });

  it("keeps a request open after a stale answer, and closes it in time", async () => {
    const handler = handlerWith({ sessionFor: 60 });
    const visitor = newVisitor(handler, url);
    const asked = await visitor.ask("popup");
    const stale = await inPopup(asked);
    await registry.issue([{ holder: issuer.card, claims: zoe }]);
    await registry.revoke(2);
    expect(await visitor.answer(asked, stale)).toMatchObject({ reason: "stale" });
    expect(await visitor.answer(asked, await inPopup(asked))).toMatchObject({ status: "verified" });

    const late = await visitor.ask("qr");
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 601_000 });
    onTestFinished(vi.useRealTimers);
    expect(await visitor.call({ action: "poll", state: late.state })).toMatchObject({ reason: "unknown-request" });
    expect(await handler.verdictOf(visitor)).toBeUndefined();
  });

  it("refuses bad calls and other sites' pages, and tells a visitor nothing of its node", async () => {
    const proxy = await startProxy(world.rpcUrl);
    onTestFinished(proxy.close);
    const visitor = newVisitor(handlerWith({ connection: await world.connect({ rpcUrl: proxy.url }) }), url);
    const asked = await visitor.ask("popup");
    const ask = { action: "ask", mode: "popup" };
    const calls = [
      [{ action: "x" }],
      [null],
      [{ action: "poll", state: "../used" }],
      [ask, { Origin: "https://evil.example" }],
      [ask, { "Content-Type": "text/plain" }],
      [{ ...ask, more: "x".repeat(2e6) }],
    ];
    for (const call of calls) expect(await visitor.call(...call)).toMatchObject({ http: 400, reason: "bad-call" });
    for (const answer of ["", "{", "zkanswer2.AAAA"])
      expect(await visitor.answer(asked, answer)).toMatchObject({ http: 400, reason: "malformed" });
    expect((await visitor.request({ method: "PUT" })).status).toBe(405);

    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    proxy.behave = () => ({ status: 401 });
    expect(await visitor.ask("popup")).toEqual({
      http: 503,
      status: "failed",
      reason: "unavailable",
      message: "The site cannot check credentials just now.",
    });
    expect(warn).toHaveBeenCalledOnce();
  });

  it("tells its developer what is wrong with its options", async () => {
    for (const options of [
      { url: "/api" },
      { url: "http://shop.example/api" },
      { app: "" },
      { once: true },
      { sessionFor: 0 },
    ]) {
      expect(() => handlerWith(options)).toThrow(zk.InputError);
    }
    const mistyped = handlerWith({ credentials: [{ registry: registry.address, reveal: ["age"] }] });
    await expect(newVisitor(mistyped, url).ask("popup")).rejects.toMatchObject({ code: "unknown-claim" });
  });

  it("has a button of at most 10 KB gzipped, which a server can import", async () => {
    const script = await (await handlerWith()(new Request(url))).text();
    expect(script).toBe(readFileSync(packagePath("dist/button.js"), "utf8"));
    expect(script).toContain("zkcred-button");
    expect(gzipSync(script).length).toBeLessThanOrEqual(10_000);
    await import("../../credentials-src/button/index.ts");
  });

  it("in memory refuses to grow without end, and has room again later", async () => {
    const store = memorySessionStore();
    const fill = async () => {
      for (const i of range(70)) await store.add(`${Date.now()}/${i}`, "x".repeat(1e6), Date.now() + 1000);
    };
    await expect(fill()).rejects.toMatchObject({ code: "store-full" });
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 61_000 });
    onTestFinished(vi.useRealTimers);
    expect(await store.add("key", "value", Date.now() + 1)).toBe(true);
  });
});

describe("OpenID4VP", async () => {
  const delivery = { uri: `${ORIGIN}/back?page=1`, mode: "fragment" };
  const parametersFor = async (asked) =>
    toAuthorizationRequest(
      connection,
      await zk.createRequest(connection, { origin: ORIGIN, credentials: asked, onWarning() {} }),
      delivery,
    );
  const good = Object.fromEntries(await parametersFor(credentials));

  it("carries any conditions, choices and optional claims as they were asked", async () => {
    const text = fc.string({ unit: "grapheme", maxLength: 6 }).map((value) => value.normalize("NFC"));
    const property = fc.asyncProperty(
      fc.uniqueArray(text, { minLength: 1, maxLength: 4 }),
      text,
      async (values, value) => {
        const where = [
          { claim: "country", op: "not in", values },
          { claim: "fullName", op: "=", value },
        ];
        const anyOf = [
          { registry: registry.address, reveal: ["born", "note"], where },
          { registry: second.address, reveal: [], where: [] },
        ];
        const { request } = await readAuthorizationRequest(
          connection,
          `${app}/present/?${await parametersFor([{ anyOf }])}`,
        );
        expect(request.credentials).toEqual([{ ...anyOf[0], or: [anyOf[1]] }]);
      },
    );
    await fc.assert(property, { seed: 12, numRuns: 15 });
  });

  it.each(["redirect", "qr"])("writes a link for a %s that @openid4vc/openid4vp reads", async (mode) => {
    const { link, state } = await newVisitor(handlerWith({ scope: "in" }), url).ask(mode, delivery.uri);
    expect(parseOpenid4vpAuthorizationRequest({ authorizationRequest: link })).toMatchObject({
      type: "openid4vp",
      params: {
        client_id: `redirect_uri:${mode === "qr" ? url : `${url}?zkcred-return=${state}`}`,
        state,
        dcql_query: { credentials: [{ format: "zkcred" }] },
      },
    });
  });

  it("writes a choice as the dcql package reads one", async () => {
    const query = JSON.parse(
      (await parametersFor([{ anyOf: [{ registry: second.address }, ...credentials] }])).get("dcql_query"),
    );
    // It knows only the formats of OpenID4VP.
    const standard = query.credentials.map((one) => ({
      ...one,
      format: "dc+sd-jwt",
      meta: { vct_values: [one.meta.registry] },
    }));
    const theirs = DcqlQuery.parse({ ...query, credentials: standard });
    DcqlQuery.validate(theirs);
    const fits = (vct) =>
      DcqlQuery.query(theirs, [
        { credential_format: "dc+sd-jwt", vct, claims: zoe, cryptographic_holder_binding: true },
      ]).can_be_satisfied;
    expect([second.address, registry.address, "another"].map(fits)).toEqual([true, true, false]);
  });

  it("puts a long request in the fragment, where no host refuses it", async () => {
    const values = range(1000).map((i) => `country-${i}`);
    const handler = handlerWith({
      credentials: [{ registry: registry.address, where: [{ claim: "country", op: "not in", values }] }],
    });
    const { link, qr } = await newVisitor(handler, url).ask("qr");
    expect([new URL(link).search, qr]).toEqual(["", undefined]);
    expect((await readAuthorizationRequest(connection, link)).request.credentials[0].where[0].values).toEqual(values);
  });

  it("counts an age by the last day on earth", async () => {
    vi.useFakeTimers({ toFake: ["Date"], now: Date.parse("2030-06-02T11:59:00Z") });
    onTestFinished(vi.useRealTimers);
    const dcql_query = good.dcql_query.replace(/born <= [\d-]+/, "born at least 18 years old");
    const { request } = await readAuthorizationRequest(connection, new URLSearchParams({ ...good, dcql_query }));
    expect(request.credentials[0].where[0].value).toBe("2012-06-01");
  });

  it.each([
    [{ client_id: "x509_san_dns:shop.example" }, /must start with "redirect_uri:"/],
    [{ client_id: "redirect_uri:javascript:alert(1)" }, /https:\/\/ address/],
    [{ client_id: "redirect_uri:http://shop.example/" }, /https:\/\/ address/],
    [{ client_id: `redirect_uri:${ORIGIN}@evil.example/` }, /https:\/\/ address/],
    [{ redirect_uri: "https://evil.example/" }, /redirect_uri does not fit/],
    [{ response_uri: delivery.uri }, /response_uri does not fit/],
    [{ response_mode: "query" }, /response_mode must be/],
    [{ response_type: "code" }, /vp_token/],
    [{ request_uri: "https://evil.example/" }, /request_uri is not supported/],
    [{ transaction_data: "[]" }, /transaction_data is not supported/],
    [{ nonce: "" }, /no nonce/],
    [{ zkcred_deadline: "soon" }, /deadline/],
    [{ dcql_query: "{" }, /not JSON/],
  ])("refuses %j", async (change, cause) => {
    await expect(readAuthorizationRequest(connection, new URLSearchParams({ ...good, ...change }))).rejects.toThrow(
      cause,
    );
  });

  it("refuses a parameter that stands twice, and a token with two answers", async () => {
    await expect(readAuthorizationRequest(connection, `${new URLSearchParams(good)}&nonce=2`)).rejects.toThrow(/twice/);
    expect(answerInToken('{"a":["x"],"b":["x"]}')).toBe("x");
    for (const token of [{}, { a: ["x"], b: ["y"] }, { a: "x" }])
      expect(() => answerInToken(token)).toThrow(zk.InputError);
  });
});

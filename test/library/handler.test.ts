/** A handler where it really runs: in Node and Express, with stores and nodes that fail, and set up wrongly. */
import { createServer } from "node:http";
import express from "express";
import { afterAll, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { readAuthorizationRequest, toAuthorizationResponse } from "../../credentials-src/standards/index.ts";
import { createHandler, memorySessionStore } from "../../credentials-src/website/index.ts";
import { listen } from "../../toolchain/port.ts";
import { range } from "../support/claims.ts";
import { newFile, zkcred } from "../support/cli.ts";
import { startProxy } from "../support/proxy.ts";
import { newVisitor } from "../support/visitor.ts";
import { startWorld, zoe } from "../support/world.ts";

const world = await startWorld();
afterAll(world.close);
const { connection } = world;
const [issuer, holder, other, leaver] = await Promise.all(["issuer", "zoe", "josé", "leaver"].map(world.person));
const registry = await world.registry(issuer);
await registry.issue([holder, other, leaver].map(({ card }) => ({ holder: card, claims: zoe })));

const url = "https://shop.example/api/member";
const credentials = [{ registry: registry.address }];
const handlerWith = (options) =>
  createHandler({ connection, app: "https://app.example", url, credentials, ...options });
const answerTo = async ({ link }, who = holder) =>
  zk.packShortAnswer(await world.present(who, link, { allowOrigin: true }));

async function signIn(send, who = holder) {
  const visitor = newVisitor(send, url);
  const asked = await visitor.ask("popup");
  return Object.assign(visitor, { reply: await visitor.answer(asked, await answerTo(asked, who)) });
}

const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
const logged = () => warn.mock.calls.join("\n");
beforeEach(() => void warn.mockClear());

/** Returns what sends a request for the public address to a listener on loopback, as a proxy would. */
async function serve(listener) {
  const server = createServer(listener);
  const origin = await listen(server, 0, "");
  onTestFinished(() => server.close().closeAllConnections());
  return (request) => fetch(request.url.replace("https://shop.example", origin), request);
}

it("finds its cookie only under its whole name", async () => {
  const handler = handlerWith();
  const [[name, token]] = (await signIn(handler)).jar;
  const isIn = async (cookie) => Boolean(await handler.verdictOf({ headers: { cookie } }));
  for (const cookie of [`${name}=${token}`, `a=b; ${name}=${token}; c=d`, ["a=b", `${name}=${token}`]]) {
    expect(await isIn(cookie)).toBe(true);
  }
  // A subdomain can set each of these, since none has the protected name.
  for (const start of ["a=b,", "a=b, ", "a=b ", "a=", "x", "\u00a0", "a=b; \u00a0", "="]) {
    expect(await isIn(`${start}${name}=${token}`), start).toBe(false);
  }
});

describe.each([
  ["Node's own server", (handler) => handler.node],
  ["Express", (handler) => express().all("/api/member", handler.node)],
  [
    "Express, after its parsers",
    (handler) => express().use(express.json(), express.urlencoded()).use("/api", handler.node),
  ],
  ["Express, after a raw parser", (handler) => express().use(express.raw({ type: "*/*" }), handler.node)],
])("in %s", (_name, listenerOf) => {
  it("it serves the button, takes calls, another device's answer and a redirect's, and signs out", async () => {
    const handler = handlerWith();
    const listener = listenerOf(handler);
    let seen;
    const send = await serve((request, response) => {
      response.setHeader("Set-Cookie", "own=1");
      listener((seen = request), response);
    });
    expect(await (await send(new Request(url))).text()).toContain("zkcred-button");

    const visitor = newVisitor(send, url);
    const back = new URL((await visitor.ask("redirect", "https://shop.example/bar")).link).searchParams.get(
      "redirect_uri",
    );
    const returned = await send(new Request(back, { headers: visitor.headers, redirect: "manual" }));
    expect(returned.headers.get("Location")).toBe("https://shop.example/bar");

    const { state, link } = await visitor.ask("qr");
    const authorization = await readAuthorizationRequest(connection, link);
    const presentation = await world.present(holder, authorization.request, { allowOrigin: true });
    const body = toAuthorizationResponse(authorization, { presentation, line: zk.packShortAnswer(presentation) });
    const { confirmation_code: code } = await (await send(new Request(url, { method: "POST", body }))).json();
    expect(await visitor.call({ action: "confirm", state, code })).toMatchObject({ status: "verified" });
    expect(visitor.jar.get("own")).toBe("1");

    expect(await visitor.call({ action: "x" })).toMatchObject({ http: 400, reason: "bad-call" });
    expect(await handler.verdictOf(seen)).toMatchObject({ valid: true });
    expect((await visitor.request({ method: "PATCH" })).status).toBe(405);
    expect((await visitor.request({ method: "DELETE" })).status).toBe(204);
    expect(await handler.verdictOf(seen)).toBeUndefined();
  });
});

it("with `once`, no failed write locks a holder out, whether or not it got through", async () => {
  const inner = memorySessionStore();
  let [writes, failAt, getsThrough] = [0, 0, false];
  const failing = (method) =>
    async function (...args) {
      if (++writes !== failAt) return inner[method](...args);
      if (getsThrough) await inner[method](...args);
      throw new Error("connection lost to postgres://site:secret@db.example");
    };
  const store = { get: inner.get, add: failing("add"), delete: failing("delete") };
  const statuses = new Set();
  // Taking an answer writes four times.
  for (const [write, through] of range(4).flatMap((i) => [
    [i + 1, false],
    [i + 1, true],
  ])) {
    const handler = handlerWith({ store, once: true, scope: `${write} ${through}` });
    const visitor = newVisitor(handler, url);
    const asked = await visitor.ask("popup");
    const answer = await answerTo(asked);
    [writes, failAt, getsThrough] = [0, write, through];
    const { status, http } = await visitor.answer(asked, answer);
    expect(writes).toBeGreaterThanOrEqual(write);
    failAt = 0;
    statuses.add(http);
    const next = (await signIn(handler)).reply;
    expect(next).toMatchObject(status === "verified" ? { reason: "pseudonym-used" } : { status: "verified" });
  }
  expect(statuses).toEqual(new Set([200, 503]));
  expect(logged()).toMatch(/The store failed: connection lost/);
  expect(logged()).not.toContain("secret");
});

it("takes back a pseudonym's write once a store that was down is up again", async () => {
  const inner = memorySessionStore();
  let [isDown, hasCrashed] = [false, false];
  const unlessDown = (work) => (isDown ? Promise.reject(new Error("down")) : work());
  const store = {
    get: (key) => unlessDown(() => inner.get(key)),
    delete: (key) => unlessDown(() => inner.delete(key)),
    async add(key, ...rest) {
      const added = await inner.add(key, ...rest);
      if (key.startsWith("pseudonym/") && !hasCrashed) isDown = hasCrashed = key;
      return unlessDown(async () => added);
    },
  };
  const [first, second] = range(2).map(() => handlerWith({ store, once: true, scope: "gift" }));
  expect((await signIn(first)).reply).toMatchObject({ http: 503 });
  isDown = false;
  await expect.poll(() => inner.get(hasCrashed), { timeout: 30_000 }).toBeUndefined();
  expect((await signIn(second)).reply).toMatchObject({ status: "verified" });
});

describe("an operator's mistake shows at the start and in the log, and is not the visitor's fault", async () => {
  const manifest = structuredClone(developmentBundle().manifest);
  for (const circuit of manifest.circuits) circuit.verificationKey.vk_delta_2 = circuit.verificationKey.vk_gamma_2;

  it.each([
    [
      "keys-mismatch",
      { connection: await world.connect({ bundles: [{ manifest }], deployments: connection.deployments }) },
    ],
    ["no-deployment", { connection: { ...connection, deployments: [] } }],
    ["unknown-claim", { credentials: [{ registry: registry.address, reveal: ["age"] }] }],
    ["not-a-registry", { credentials: [{ registry: issuer.address }] }],
  ])("%s", async (code, options) => {
    const handler = handlerWith(options);
    const { message } = await handler.ready().catch((error) => (expect(error.code).toBe(code), error));
    await expect.poll(logged).toBe(`zkcred: ${message}`);
    expect(await newVisitor(await serve(handler.node), url).ask("popup")).toMatchObject({
      http: 503,
      message: "The site cannot check credentials just now.",
    });
    expect(warn).toHaveBeenCalledOnce();
  });

  it("one of two processes with the wrong keys", async () => {
    const store = memorySessionStore();
    const wrong = await world.connect({ bundles: [{ manifest }], deployments: connection.deployments });
    const handlers = [handlerWith({ store }), handlerWith({ store, connection: wrong })];
    expect((await signIn((request) => handlers.shift()(request))).reply).toMatchObject({ http: 503 });
    expect(logged()).toMatch(/The keys here .* do not match/);
  });

  it("two processes with no shared store", async () => {
    const handlers = [handlerWith(), handlerWith()];
    const visitor = await signIn(handlers[0]);
    expect(await visitor.call({ action: "poll", state: "0".repeat(32) })).toMatchObject({ reason: "unknown-request" });
    expect(logged()).toBe("");
    expect(await handlers[1].verdictOf(visitor)).toBeUndefined();
    expect(logged()).toMatch(/another store.*need one `store`/);
    const { reply } = await signIn((request) => handlers.shift()(request));
    expect(reply).toMatchObject({ http: 503, message: expect.stringMatching(/^The site has lost/) });
  });

  it("a `url` on another origin than the page", async () => {
    await newVisitor(handlerWith(), url).call({ action: "ask", mode: "popup" }, { Origin: "https://www.shop.example" });
    expect(logged()).toMatch(/"https:\/\/www.shop.example" was refused, because `url` is on https:\/\/shop.example/);
  });
});

it("says so when the node takes calls and answers none, or a body never ends", async () => {
  const proxy = await startProxy(world.rpcUrl);
  onTestFinished(proxy.close);
  const silent = await world.connect({ rpcUrl: proxy.url });
  const handler = handlerWith({ connection: silent });
  const [visitor, member] = [newVisitor(handler, url), await signIn(handler)];
  const asked = await visitor.ask("popup");
  const [answer, request] = [await answerTo(asked), await world.request(registry, { standing: true })];
  const atDoor = await world.present(holder, request);
  const post = { method: "POST", headers: { "Content-Type": "application/json" } };

  proxy.behave = () => new Promise(() => {});
  const cause = { code: "node-unreachable", message: expect.stringMatching(/has not answered for 8 seconds/) };
  await Promise.all([
    expect(visitor.ask("popup")).resolves.toMatchObject({ http: 503 }),
    expect(visitor.answer(asked, answer)).resolves.toMatchObject({ http: 503 }),
    expect(handler.verdictOf(member, { recheck: true })).rejects.toMatchObject(cause),
    expect(zk.verify(silent, request, atDoor)).rejects.toMatchObject(cause),
    expect(zk.openRegistry(silent, issuer.address)).rejects.toMatchObject(cause),
    expect(zk.reviewRequest(silent, holder.identity, request)).rejects.toMatchObject(cause),
    expect(world.connect({ rpcUrl: proxy.url })).rejects.toMatchObject(cause),
    expect(zkcred(["verify", newFile(request), newFile(atDoor)], { rpcUrl: proxy.url })).resolves.toMatchObject({
      code: 3,
      stderr: cause.message,
    }),
    expect(handler(new Request(url, { ...post, body: new ReadableStream(), duplex: "half" }))).resolves.toMatchObject({
      status: 400,
    }),
  ]);
  expect(logged()).toMatch(/has not answered for 8 seconds/);
  expect(logged()).toMatch(/express.json\(\), use the handler's `node`/);
});

it("ends a pseudonym's sessions on every server, and checks a session again", async () => {
  const store = memorySessionStore();
  const [handler, twin] = range(2).map(() => handlerWith({ store, scope: "sign-in" }));
  const [laptop, phone, neighbour] = [await signIn(handler), await signIn(twin), await signIn(handler, other)];
  const areIn = (options, ...visitors) =>
    Promise.all(visitors.map(async (visitor) => Boolean(await twin.verdictOf(visitor, options))));
  await handler.endSessions(laptop.reply.verdict.pseudonym);
  expect(await areIn({}, laptop, phone, neighbour, await signIn(handler))).toEqual([false, false, true, true]);
  await expect(handler.endSessions("Zoë")).rejects.toMatchObject({ code: "bad-value" });

  const revoked = await signIn(handler, leaver);
  await registry.issue([{ holder: issuer.card, claims: zoe }]);
  expect(await handler.verdictOf(revoked, { recheck: true })).toEqual(revoked.reply.verdict);
  await registry.revoke(2);
  expect(await areIn({}, revoked)).toEqual([true]);
  // The site cannot know whose credential it was, so everyone proves again.
  expect(await areIn({ recheck: true }, revoked, neighbour, await signIn(handler, other))).toEqual([
    false,
    false,
    true,
  ]);
  expect(await areIn({}, revoked)).toEqual([false]);
});

import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as zk from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { toAuthorizationRequest } from "../../credentials-src/standards/openid4vp.ts";
import { serveSite } from "../../toolchain/site/serve.ts";
import { writeSite } from "../../toolchain/site/write.ts";
import { newFolder } from "../support/cli.ts";
import { zoe } from "../support/world.ts";
import { expect, hostSite, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const BUDGET = 250_000;
/** Texts that only the code of these heavy parts has. */
const ON_DEMAND = {
  prover: "The prover is closed.",
  snarkjs: "curve_bn128",
  mcl: "_mclBn_init",
  "table reader": "No row near the top names the columns",
  "eth-crypto": "ephemPublicKey",
  WalletConnect: "relay.walletconnect.org",
};

test("no page fetches more than 250 KB of gzipped JavaScript before it is usable", async ({ profile, world }) => {
  const request = await world.request(world.students);
  const { wallet, identity } = world.demo.issuer;
  const { links } = await zk.applyRoster(world.students, wallet, identity, [
    { key: "9", claims: { ...zoe, studentId: "9", fullName: "Nia Newcomer", born: "2001-09-09" } },
  ]);
  const pages = {
    "./": "Start the tour",
    "issuer/": "Unlock",
    [ui.registryPage(world.students)]: "Unlock",
    "holder/": "Unlock",
    [ui.requestPage(request)]: "Unlock",
    [`redeem/#${links[0].code}`]: "Go on with my wallet",
    [`present/?${await toAuthorizationRequest(world.connection, request, { uri: "https://shop.example/", mode: "fragment" })}`]:
      "Unlock",
    "verifier/": "Add a condition",
    "check/": "Check",
    "poll/": "Vote",
  };
  const chunks = packagePath("out", "_next", "static", "chunks");
  const everything = readdirSync(chunks).map((name) => readFileSync(join(chunks, name), "utf8"));
  for (const [part, mark] of Object.entries(ON_DEMAND)) {
    expect(
      everything.some((code) => code.includes(mark)),
      `the mark of ${part}`,
    ).toBe(true);
  }

  const page = await profile({ person: world.demo.issuer });
  const fetched = new Set();
  page.on("request", (request) => request.resourceType() === "script" && fetched.add(request.url()));
  async function measure(url, ...controls) {
    fetched.clear();
    await page.goto(url);
    for (const control of controls) await ui.button(page, control).waitFor();
    await expect(page.locator(".spinner")).toHaveCount(0);
    const scripts = await Promise.all([...fetched].map(async (script) => (await fetch(script)).text()));
    const size = scripts.reduce((sum, body) => sum + gzipSync(body).length, 0);
    const name = url.split(/[?#]/)[0];
    console.log(`${name.padEnd(10)} ${Math.round(size / 1000)} KB`);
    expect.soft(size, name).toBeLessThanOrEqual(BUDGET);
    expect(size).toBeGreaterThan(50_000);
    const loaded = Object.keys(ON_DEMAND).filter((part) => scripts.some((body) => body.includes(ON_DEMAND[part])));
    expect.soft(loaded, name).toEqual([]);
  }

  // A visitor with no account yet gets the choice of accounts, which weighs most beside a request.
  for (const url of Object.keys(pages).filter((one) => one.startsWith("present"))) await measure(url, "Test Wallet");

  // One who has a wallet gets that reconnected, on every page that can use it.
  await page.goto("./");
  await ui.chooseAccount(page);
  await page.goto("verifier/");
  await ui.field(page, "Your name").fill("Bar");
  await page.getByRole("radio", { name: "A queue" }).check();
  await ui.press(page, "Open the door");
  await ui.button(page, "More").waitFor();
  for (const [url, control] of Object.entries({ ...pages, [page.url().replace(`${page.site}/`, "")]: "More" })) {
    await measure(url, ...(/^(verifier|check|door|redeem)/.test(url) ? [] : [/^Account: 0x/]), control);
  }
});

test("a site for another chain warns of development keys, has no demo accounts and refuses our node", async ({
  profile,
  world,
}) => {
  const site = await hostSite(world, {
    chain: { id: 11155111, name: "Sepolia", rpcUrl: world.rpcUrl },
    deployments: world.connection.deployments.map((deployment) => ({ ...deployment, chainId: 11155111 })),
    samples: world.samples,
  });
  const page = await profile({ site: site.url });
  for (const url of ["./", "issuer/", "holder/", "present/", "check/", "poll/", "verifier/", "404.html", "registry/"]) {
    await page.goto(url);
    await expect(page.getByText("This site uses development keys.")).toBeVisible();
    await expect(page.getByRole("contentinfo")).toContainText("Nothing here has been audited");
    await expect(page.getByText(/Demo|Start the tour/)).toHaveCount(0);
  }
  await expect(ui.alert(page)).toContainText("The node is on the wrong chain: 31337, where 11155111 is needed.");
  await site.close();
});

test("does not run inside another page's frame, even on a host that allows it", async ({ profile, site }) => {
  const page = await profile();
  await page.route(`${site}/outer.html`, (route) =>
    route.fulfill({ contentType: "text/html", body: '<iframe src="holder/"></iframe>' }),
  );
  await page.route(`${site}/holder/`, async (route) =>
    route.fulfill({ contentType: "text/html", body: await (await route.fetch()).text() }),
  );
  await page.goto("outer.html");
  const frame = page.frameLocator("iframe");
  await expect(ui.alert(frame)).toContainText("does not run inside another page");
  await expect(frame.getByRole("button", { name: /Account|Zoë/ })).toHaveCount(0);
});

test(
  "WalletConnect is contacted only once it is chosen, and its pairing code is shown",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const site = await hostSite(world, { walletConnectProjectId: "0123456789abcdef0123456789abcdef" });
    const [relay, verify] = ["wss://relay.walletconnect.org", "https://verify.walletconnect.org"];
    const page = await profile({ site: site.url, origins: [relay, verify] });
    // Both are stand-ins inside this test. The relay acknowledges whatever it is sent.
    let sockets = 0;
    await page.route(`${verify}/**`, (route) => route.fulfill({ status: 404 }));
    await page.routeWebSocket(/relay\.walletconnect\.org/, (socket) => {
      sockets++;
      socket.onMessage((message) =>
        socket.send(JSON.stringify({ id: JSON.parse(message).id, jsonrpc: "2.0", result: true })),
      );
    });
    await page.goto("holder/");
    await ui.button(page, /^WalletConnect/).waitFor();
    expect(sockets).toBe(0);
    await ui.press(page, /^WalletConnect/);
    await expect(page.getByRole("img", { name: "QR code to scan with your wallet" })).toBeVisible();
    await expect(page.getByRole("link", { name: "Open a wallet on this device" })).toHaveAttribute(
      "href",
      /^wc:\w+@2\?/,
    );
    expect(sockets).toBeGreaterThan(0);
    await site.close();
  },
);

test("writing a site gives every page a strict policy, and spares what is not ours", async ({ world }) => {
  const keys = packagePath("public", "keys");
  const options = { chain: { id: 31337, rpcUrl: `${world.rpcUrl}/v2/key` }, deployments: [], bundleFolders: [keys] };
  const out = newFolder();
  await writeSite({ ...options, out, basePath: "one/two/" });
  writeFileSync(join(out, "CNAME"), "credentials.example");

  const files = readdirSync(out, { recursive: true });
  const pages = files.filter((path) => path.endsWith(".html"));
  expect(pages.length).toBeGreaterThan(8);
  for (const path of pages) {
    const [, policy] = /<head><meta http-equiv="Content-Security-Policy" content="(.*?)"/.exec(
      readFileSync(join(out, path), "utf8"),
    );
    expect(policy).toContain(`; connect-src 'self' ${world.rpcUrl};`);
    expect(policy).toMatch(/^default-src 'none';/);
    expect(policy).not.toMatch(/'unsafe-|walletconnect|\*/);
  }
  expect(files.filter((path) => path.endsWith("small.zkey.gz"))).toHaveLength(1);
  expect(existsSync(packagePath("out", "keys"))).toBe(false);

  const host = await serveSite(out, 0);
  expect(host.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/one\/two$/);
  expect(await (await fetch(`${host.url}/holder/`)).text()).toContain('src="/one/two/_next/');
  expect((await fetch(new URL("/holder/", host.url))).status).toBe(404);
  await host.close();

  await writeSite({ ...options, out });
  expect(readFileSync(join(out, "index.html"), "utf8")).toContain('src="/_next/');
  expect(existsSync(join(out, "CNAME"))).toBe(true);

  const taken = newFolder();
  writeFileSync(join(taken, "thesis.txt"), "mine");
  await expect(writeSite({ ...options, out: taken })).rejects.toMatchObject({ code: "folder-in-use" });
  expect(readdirSync(taken)).toEqual(["thesis.txt"]);
  await expect(writeSite({ ...options, out, basePath: '/a"b' })).rejects.toMatchObject({ code: "bad-site" });
  await expect(writeSite({ ...options, out, chain: { id: 1, rpcUrl: "node" } })).rejects.toMatchObject({
    code: "bad-rpc-url",
  });
  const damaged = newFolder();
  cpSync(keys, damaged, { recursive: true });
  writeFileSync(join(damaged, "small.wasm.gz"), "not the program");
  await expect(writeSite({ ...options, out, bundleFolders: [damaged] })).rejects.toMatchObject({
    code: "damaged-keys",
  });
});

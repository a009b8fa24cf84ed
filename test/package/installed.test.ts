/**
 * The package as a user gets it, in an empty folder outside the checkout. It installs the `npm pack` tarball, or with
 * ZKCRED_TEST_INSTALL=git the last commit through a git URL, which builds everything again and takes minutes longer.
 */
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "@playwright/test";
import { publint } from "publint";
import { encodeDeployData } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { readContract } from "viem/actions";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { LOCAL_KEYS } from "../../credentials-src/chain/local-accounts.ts";
import { send, transact } from "../../credentials-src/chain/transaction.ts";
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { chromiumOptions } from "../../scripts/chromium.ts";
import { serveSite } from "../../toolchain/site/serve.ts";
import { compileSolidity } from "../../toolchain/solc.ts";
import { launch, newFolder } from "../support/cli.ts";
import { invitingClub } from "../support/club.ts";
import { worldAt } from "../support/world.ts";
import { blockAfter, blocksAfter, freePort, install, proveAgeAt, runSite, settingsOf, succeed } from "./support.ts";

const cwd = newFolder();
const zoe = privateKeyToAccount(LOCAL_KEYS[1]);
let tarball, started, site, connection;

const ok = (program, args, options) => succeed(program, args, { cwd, rpcUrl: site?.rpcUrl, ...options });

beforeAll(async () => {
  const packed = await ok("npm", ["pack", "--ignore-scripts", "--pack-destination", cwd], { cwd: packagePath() });
  tarball = join(cwd, packed.trim().split("\n").at(-1));
  const source = process.env.ZKCRED_TEST_INSTALL === "git" ? `git+${pathToFileURL(packagePath())}` : tarball;
  await install(cwd, source, "next", "react", "react-dom", "vite");

  started = launch("npx", ["zkcred", "start", "--port", "0", "--chain-port", "0", "--json"], { cwd, detached: true });
  site = JSON.parse((await started.printed(/^\{[^]*\n\}/))[0]);
  connection = await zk.connect({ rpcUrl: site.rpcUrl, bundles: [developmentBundle()] });
}, 900_000);

afterAll(async () => {
  if (started?.child.exitCode === null && !started.child.signalCode) process.kill(-started.child.pid, "SIGKILL");
});

it("is clean for publint", async () => {
  const { buffer, byteOffset, length } = readFileSync(tarball);
  expect(
    (await publint({ pack: { tarball: buffer.slice(byteOffset, byteOffset + length) }, strict: true })).messages,
  ).toEqual([]);
});

it("serves the app and the example website", async () => {
  expect(await (await fetch(`${site.website}/bar`)).text()).toContain("<zkcred-button");
  expect(await (await fetch(site.url)).text()).toContain("Content-Security-Policy");
});

it("installs nothing for e-mail, and says what making its keys needs", async () => {
  expect(["@zk-email", "mailauth"].filter((name) => existsSync(join(cwd, "node_modules", name)))).toEqual([]);
  const { code, stderr } = await launch("npx", ["zkcred", "email", "keys", "email-keys"], { cwd }).done;
  expect([code, stderr]).toEqual([2, expect.stringContaining("npm install --save-exact @zk-email/circuits@")]);
});

it("runs the first commands of the manual as printed", async () => {
  symlinkSync(join(cwd, "node_modules/zk-credentials-db/credentials-src"), join(cwd, "credentials-src"));
  const output = await ok("bash", ["-e", "-c", blockAfter("## A first run", "docs/command.md")]);
  expect(output.match(/^VALID/gm)).toHaveLength(2);
  expect(output).toContain('Level="Junior"');
});

it("verifies in the library's ten lines, loads no more than that needs, and exits by itself", async () => {
  const code = blockAfter("## Verify in your application", "docs/library.md");
  expect(code.trim().split("\n").length).toBeLessThanOrEqual(10);
  // `askHolder` is the application's own way to reach the holder. Here it is the command.
  const prelude = `import { execFileSync } from "node:child_process";
    const registry = "${site.registry}", rpcUrl = "${site.rpcUrl}";
    const askHolder = async (request) =>
      execFileSync("npx", ["zkcred", "prove", "-"], { input: JSON.stringify(request), encoding: "utf8" });\n`;
  writeFileSync(join(cwd, "verify.mjs"), prelude + code);
  const hooks = `export function resolve(name, context, next) {
    if (/^(react|next|hardhat|eth-crypto)$|prover\\/index|node\\/bundle/.test(name)) throw new Error("It loaded " + name);
    return next(name, context);
  }`;
  writeFileSync(join(cwd, "hooks.mjs"), hooks);
  writeFileSync(
    join(cwd, "guard.mjs"),
    `import { register } from "node:module"; register("./hooks.mjs", import.meta.url);`,
  );
  expect(await ok("node", ["--import", "./guard.mjs", "verify.mjs"], { key: LOCAL_KEYS[1] })).toMatch(/country: 'DE'/);
});

it("asks by popup, by redirect and by QR code in the README's fifteen lines", async () => {
  const code = blockAfter("## Ask from your website");
  expect(code.trim().split("\n").length).toBeLessThanOrEqual(15);
  await runSite(code, cwd, site);
});

it("redeems, finds and presents in a page that Vite builds with no configuration", async () => {
  const world = await worldAt(site.rpcUrl);
  const club = await invitingClub(world, await world.person("issuer"), 1);
  const request = await world.request(club, { reveal: ["name"] });
  const root = join(cwd, "page");
  cpSync(join(cwd, "node_modules/zk-credentials-db/public/keys"), join(root, "public/keys"), { recursive: true });
  writeFileSync(join(root, "index.html"), '<script type="module" src="./main.js"></script>');
  const given = `import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
    const wallet = privateKeyToAccount(generatePrivateKey());
    const { rpcUrl, link, request } = ${JSON.stringify({ rpcUrl: site.rpcUrl, link: club.links[0], request })};
    const manifest = ${readFileSync(join(root, "public/keys/manifest.json"), "utf8")};\n`;
  const report = "window.result = { names: credentials.map(({ claims }) => claims.name), presentation };";
  writeFileSync(join(root, "main.js"), given + blockAfter("## In your own page", "docs/library.md") + report);
  await ok("npx", ["vite", "build", root]);

  const [served, browser] = [await serveSite(join(root, "dist"), 0), await chromium.launch(chromiumOptions())];
  onTestFinished(() => Promise.all([browser.close(), served.close(), world.close()]));
  const page = await browser.newPage();
  const failure = page.waitForEvent("pageerror", { timeout: 0 }).then((error) => Promise.reject(error));
  await page.goto(served.url);
  const result = await Promise.race([page.waitForFunction(() => window.result, null, { timeout: 180_000 }), failure]);
  const { names, presentation } = await result.jsonValue();
  expect([names, await page.evaluate(() => typeof Buffer)]).toEqual([["Member 0"], "undefined"]);
  expect(await zk.verify(connection, request, presentation)).toMatchObject({
    valid: true,
    revealed: { name: "Member 0" },
  });
});

it("does the same in Next.js, with the files of the websites' guide", async () => {
  const origin = `http://127.0.0.1:${await freePort()}`;
  const layout = "// app/layout.jsx\nexport default ({ children }) => <html><body>{children}</body></html>;";
  for (const code of [...blocksAfter("## Next.js and React", "docs/websites.md").slice(0, 4), layout]) {
    const path = join(cwd, /^\/\/ (\S+)/.exec(code)[1]);
    mkdirSync(join(path, ".."), { recursive: true });
    writeFileSync(path, (code.includes("createHandler") ? settingsOf(site, origin) : "") + code);
  }
  const env = { NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" };
  await ok("npx", ["next", "build"], { env });
  const next = join(cwd, "node_modules/next/dist/bin/next");
  await proveAgeAt(
    origin,
    launch(process.execPath, [next, "start", "-p", new URL(origin).port, "-H", "127.0.0.1"], { cwd, env }),
  );
}, 600_000);

it("admits a holder to the example contract, compiled against the installed sources", async () => {
  const source = readFileSync(packagePath("examples/student-discount/StudentDiscount.sol"), "utf8");
  const { abi, bytecode } = compileSolidity(
    { "Example.sol": source },
    { resolveFrom: join(cwd, "package.json"), settings: "verifiers" },
  ).StudentDiscount;
  const command = (args, input) => ok(join(cwd, "node_modules/.bin/zkcred"), args, { key: LOCAL_KEYS[1], input });
  const request = await command([
    "request",
    site.registry,
    "--audience",
    "shop",
    "--reveal",
    "country",
    "--scope",
    "discount",
  ]);
  const data = encodeDeployData({ abi, bytecode, args: [JSON.parse(await command(["policy", "-"], request))] });
  const { contractAddress: address } = await send(connection, zoe, { data });

  const gateRequest = await command(["gate-request", address, "--recipient", zoe.address]);
  const shown = await command(["prove", "-", "--allow-contract"], gateRequest);
  const claim = {
    address,
    abi,
    functionName: "claim",
    args: [JSON.parse(await command(["arguments", "-"], shown)).presentation],
  };
  await transact(connection, zoe, claim);
  expect(await readContract(connection.client, { address, abi, functionName: "discountOf", args: [zoe.address] })).toBe(
    20n,
  );
  await expect(transact(connection, zoe, claim)).rejects.toMatchObject({ reason: "PseudonymSpent" });
});

it("leaves nothing running after Ctrl-C", async () => {
  process.kill(-started.child.pid, "SIGINT");
  await started.done;
  for (const url of [site.url, site.website, site.rpcUrl]) await expect(fetch(url)).rejects.toThrow();
});

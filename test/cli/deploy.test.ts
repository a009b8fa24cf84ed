import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { privateKeyToAddress } from "viem/accounts";
import { afterAll, expect, it } from "vitest";
import { LOCAL_KEYS } from "../../credentials-src/chain/local-accounts.ts";
import { connect } from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { launchZkcred, newFolder, zkcred } from "../support/cli.ts";
import { startProxy } from "../support/proxy.ts";
import { examplePath } from "../support/world.ts";

const { rpcUrl, close } = await startAnvil({ bare: true, args: ["--chain-id", "424242"] });
afterAll(close);
const [key] = LOCAL_KEYS;
const cwd = newFolder();
const ALLOW = "--allow-development-keys";
const run = (...args) => zkcred([...args, "--json"], { key, rpcUrl, cwd });
const { client } = await connect({ rpcUrl });
const sent = async () =>
  Number(await client.request({ method: "eth_getTransactionCount", params: [privateKeyToAddress(key), "latest"] }));
const record = (name = "deployment.json") => JSON.parse(readFileSync(join(cwd, name), "utf8"));

it("refuses development keys off a local chain, and sends nothing", async () => {
  expect(await run("deploy")).toMatchObject({ code: 2, stderr: expect.stringContaining(ALLOW) });
  expect(await run("create", examplePath("student.schema.json"))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--deployment"),
  });
  expect(await sent()).toBe(0);
});

it("resumes after a kill, and deploys nothing twice", async () => {
  let sends = 0;
  const proxy = await startProxy(rpcUrl, async ({ method }, forward) => {
    const reply = await forward();
    if (method === "eth_sendRawTransaction" && ++sends === 4) first.child.kill("SIGKILL");
    return reply;
  });
  const first = launchZkcred(["deploy", ALLOW], { key, rpcUrl: proxy.url, cwd });
  expect((await first.done).signal).toBe("SIGKILL");
  proxy.close();
  expect(existsSync(join(cwd, "deployment.json"))).toBe(false);

  const second = await run("deploy", ALLOW);
  expect(second.json, second.stderr).toEqual(record());
  expect(record()).toMatchObject({ chainId: 424242, development: true });
  expect((await run("deploy")).json).toEqual(record());
  expect(await sent()).toBe(9);
});

it("keeps older registries and the directory when newer keys are deployed", async () => {
  const { json } = await run("create", examplePath("student.schema.json"), "--deployment", "deployment.json");
  const bundle = join(cwd, "newer");
  cpSync(packagePath("public", "keys"), bundle, { recursive: true });
  const manifest = JSON.parse(readFileSync(join(bundle, "manifest.json"), "utf8"));
  writeFileSync(
    join(bundle, "manifest.json"),
    JSON.stringify({ ...manifest, release: "2", circuits: manifest.circuits.slice(1) }),
  );

  expect(await run("deploy", "--bundle", bundle)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/other keys/),
  });
  await run("deploy", "newer.json", "--bundle", bundle, "--deployment", "deployment.json", ALLOW);
  expect(record("newer.json").contracts.directory).toBe(record().contracts.directory);
  const both = ["--deployment", "newer.json", "--deployment", "deployment.json"];
  expect((await run("show", json.registry, ...both)).json).toMatchObject({ size: 0, schema: { name: "Student ID" } });
  expect((await run("show", json.registry, "--deployment", "newer.json")).stderr).toMatch(/not a registry/);
});

it("writes a site, but not for development keys unless told to", async () => {
  const args = ["site", "site", "--deployment", "deployment.json", "--rpc-url", rpcUrl];
  expect(await run(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(ALLOW) });
  expect((await run(...args, ALLOW)).code).toBe(0);
  expect(readFileSync(join(cwd, "site", "index.html"), "utf8")).toContain(rpcUrl);
});

it("notices code that is not what it deployed", async () => {
  const { hasher } = record().contracts;
  const code = await client.request({ method: "eth_getCode", params: [hasher, "latest"] });
  await client.request({ method: "anvil_setCode", params: [hasher, `${code.slice(0, 1000)}ffff${code.slice(1004)}`] });
  expect(await run("deploy")).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/not that of the contract "hasher"/),
  });
});

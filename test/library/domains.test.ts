import { readFileSync } from "node:fs";
import { join } from "node:path";
import { verifyTypedData } from "ethers";
import { afterAll, expect, it, onTestFinished, vi } from "vitest";
import { createDidConfiguration, verifyDidConfiguration } from "../../credentials-src/standards/index.ts";
import { checkDomain } from "../../toolchain/site/domains.ts";
import { newFile, newFolder, zkcred } from "../support/cli.ts";
import { html, startHost } from "../support/host.ts";
import { startWorld } from "../support/world.ts";

const world = await startWorld();
const host = await startHost();
afterAll(() => (host.close(), world.close()));
const { connection } = world;
const [issuer, second] = [await world.person("issuer"), await world.person("second")];
const DOMAIN = "university.example";
const configuration = await createDidConfiguration(connection, issuer.wallet, DOMAIN);

it("links an account and an origin, under a signature that another library checks from the file alone", async () => {
  const [
    {
      proof: { proofValue, eip712, ...proof },
      ...credential
    },
  ] = configuration.linked_dids;
  const did = `did:pkh:eip155:31337:${issuer.address}`;
  expect(credential).toMatchObject({ issuer: did, credentialSubject: { id: did, origin: `https://${DOMAIN}` } });
  expect(verifyTypedData(eip712.domain, eip712.types, { ...credential, proof }, proofValue)).toBe(issuer.address);
  expect(await verifyDidConfiguration(connection, DOMAIN, JSON.stringify(configuration))).toEqual({
    links: [{ origin: `https://${DOMAIN}`, account: issuer.address, expires: credential.expirationDate }],
    problems: [],
  });
});

it.each([
  ["another account", (text) => text.replaceAll(issuer.address, second.address), DOMAIN, /not signed by/],
  [
    "another subject",
    (text) => text.replace(/("id":"did:pkh:eip155:31337:)\w+/, `$1${second.address}`),
    DOMAIN,
    /was changed/,
  ],
  ["a later expiry", (text) => text.replace(/("expirationDate":")\d\d/, "$121"), DOMAIN, /not signed by/],
  ["a copy on another domain", (text) => text, "evil.example", /is for "https:\/\/university.example"/],
  ["an edited copy on another domain", (text) => text.replace(DOMAIN, "evil.example"), "evil.example", /not signed by/],
  ["another chain", (text) => text.replaceAll(":31337:", ":1:"), DOMAIN, /not for an account on chain 31337/],
  ["a JWT", (text) => text.replace(/"linked_dids":.*/, '"linked_dids":["a.b.c"]}'), DOMAIN, /proof of the type/],
])("links nothing for %s", async (_name, change, domain, problem) => {
  const checked = await verifyDidConfiguration(connection, domain, change(JSON.stringify(configuration)));
  expect(checked).toEqual({ links: [], problems: [expect.stringMatching(problem)] });
});

it("keeps other accounts, replaces its own, and expires", async () => {
  const both = await createDidConfiguration(connection, second.wallet, DOMAIN, {
    earlier: configuration,
    validFor: 86_400,
  });
  const renewed = await createDidConfiguration(connection, issuer.wallet, DOMAIN, { earlier: JSON.stringify(both) });
  const accounts = async () =>
    (await verifyDidConfiguration(connection, DOMAIN, renewed)).links.map(({ account }) => account);
  expect(await accounts()).toEqual([second.address, issuer.address]);
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 2 * 86_400_000 });
  onTestFinished(vi.useRealTimers);
  expect(await accounts()).toEqual([issuer.address]);
});

it("names why a domain cannot be checked", async () => {
  const own = await createDidConfiguration(connection, issuer.wallet, host.origin);
  const cases = [
    [() => new Response(null, { status: 404 }), /status 404/],
    [
      ({ url }) => (url.endsWith("/moved") ? Response.json(own) : Response.redirect(`${host.origin}/moved`)),
      /no redirect/,
    ],
    [() => html("Welcome"), /is no DID configuration.*not JSON/],
    [() => new Response("[".repeat(2e6)), /longer than/],
    [() => Response.json(configuration), /links no account. Entry 1 is for/],
  ];
  for (const [handle, message] of cases) {
    host.handle = handle;
    await expect(checkDomain(connection, host.origin)).rejects.toThrow(message);
  }
  const gone = await startHost();
  gone.close();
  await expect(checkDomain(connection, gone.origin)).rejects.toThrow(/cannot be reached/);
});

it("is written by one command, and pinned by another only if it checks out", async () => {
  const run = (args) => zkcred(args, { rpcUrl: world.rpcUrl, key: issuer.key });
  const out = newFolder();
  const site = [
    "site",
    out,
    "--rpc-url",
    world.rpcUrl,
    "--deployment",
    newFile(connection.deployments[0]),
    "--domain",
    host.origin,
  ];
  host.handle = () => Response.json(configuration);
  expect(await run(site)).toMatchObject({ code: 1, stderr: expect.stringContaining("links no account") });

  const { stdout } = await run(["domain", host.origin]);
  host.handle = ({ url }) => (url.endsWith("/.well-known/did-configuration.json") ? new Response(stdout) : html(""));
  const pin = { origin: host.origin, account: issuer.address };
  expect(await run(["domain", host.origin, "--check", "--json"])).toMatchObject({ code: 0, json: [pin] });
  expect(await run(site)).toMatchObject({ code: 0 });
  expect(JSON.parse(readFileSync(join(out, "zkcred-site.json"), "utf8")).issuers).toMatchObject([pin]);
});

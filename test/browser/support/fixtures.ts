import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { privateKeyToAccount } from "viem/accounts";
import { LOCAL_KEYS } from "../../../credentials-src/chain/local-accounts.ts";
import * as zk from "../../../credentials-src/index.ts";
import { packagePath } from "../../../credentials-src/package-path.ts";
import { addSamples } from "../../../toolchain/devnet/samples.ts";
import { serveSite } from "../../../toolchain/site/serve.ts";
import { writeSite } from "../../../toolchain/site/write.ts";
import { startHost } from "../../support/host.ts";
import { newFolder } from "../../support/cli.ts";
import { startWorld } from "../../support/world.ts";
import { noteDeadlock, requireDeadlockBefore, watchWorkers } from "./deadlock.ts";
import { addPasskeys } from "./passkeys.ts";
import { injectWallet } from "./wallet.ts";

export { expect };

/** Writes a site, and serves it from a host that knows nothing of its sub-path. */
export async function hostSite(world, { basePath = "", ...options } = {}) {
  const root = newFolder();
  await writeSite({
    out: join(root, basePath),
    basePath,
    chain: { id: 31337, rpcUrl: world.rpcUrl },
    deployments: [...world.connection.deployments],
    bundleFolders: [packagePath("public", "keys")],
    ...options,
  });
  const host = await serveSite(root, 0);
  return { url: host.url + basePath, root, close: host.close };
}

async function demoPerson(key) {
  const wallet = privateKeyToAccount(key);
  return { key, wallet, address: wallet.address, identity: await zk.unlock(wallet) };
}

export const test = base.extend({
  /** A chain with the samples of `zkcred start`, and the demo accounts as the library sees them. */
  world: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const world = await startWorld();
      const samples = await addSamples(world.connection);
      const [issuer, zoe, jose] = await Promise.all(LOCAL_KEYS.slice(0, 3).map(demoPerson));
      const students = await zk.openRegistry(world.connection, samples.registry);
      await use({ ...world, samples, students, demo: { issuer, zoe, jose } });
      await world.close();
    },
    { scope: "worker", timeout: 240_000 },
  ],

  /** The URL of the usual site, which lives under a sub-path. */
  site: [
    async ({ world }, use) => {
      const site = await hostSite(world, { basePath: "/apps/credentials", samples: world.samples });
      await use(site.url);
      await site.close();
    },
    { scope: "worker", timeout: 240_000 },
  ],

  /** Starts a website of the test's own, on an origin of its own. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async host({}, use) {
    const hosts = [];
    await use(async (handle) => hosts[hosts.push(await startHost(handle)) - 1]);
    for (const host of hosts) host.close();
  },

  /**
   * Opens a page in a new, empty browser profile. `person` gives it a wallet, which is `page.wallet`.
   * `passkeys` gives it an authenticator with those settings, which is `page.passkeys`, and opens the site at localhost.
   * The test fails on a CSP violation, an uncaught error, or a request to anyone but the site and the node.
   */
  async profile({ browser, world, site: usualSite }, use, testInfo) {
    requireDeadlockBefore(testInfo);
    const mayRetry = testInfo.project.retries > 0;
    const snapshot = await world.rpc("evm_snapshot");
    const contexts = [];
    const faults = [];
    await use(
      async ({
        person,
        chainId,
        passkeys,
        site: given = usualSite,
        origins = [],
        inBrowser = browser,
        ...options
      } = {}) => {
        const site = passkeys ? given.replace("127.0.0.1", "localhost") : given;
        const context = await inBrowser.newContext({ baseURL: `${site}/`, reducedMotion: "reduce", ...options });
        contexts.push(context);
        if (mayRetry) await watchWorkers(context);
        const isAllowed = (url) =>
          [`${site}/`, `${world.rpcUrl}/`, "about:blank", ...origins].some((start) => url.startsWith(start));
        const watch = (url) => /^(blob|data):/.test(url) || isAllowed(url) || faults.push(`Request to ${url}`);
        context.on("request", (request) => watch(request.url()));
        context.on("page", (page) => page.on("websocket", (socket) => watch(socket.url())));
        // Firefox counts its own note of a call that got no reply among them.
        context.on(
          "weberror",
          (error) =>
            /CORS request did not succeed/.test(error.error().message) ||
            faults.push(`Uncaught: ${error.error().stack}`),
        );
        await context.exposeFunction("reportViolation", (text) => void faults.push(`CSP: ${text}`));
        await context.addInitScript(() =>
          addEventListener("securitypolicyviolation", (event) =>
            window.reportViolation(`${event.violatedDirective} ${event.blockedURI} in ${event.sourceFile}`),
          ),
        );
        const wallet = person && (await injectWallet(context, world.rpcUrl, person, { chainId }));
        const page = await context.newPage();
        return Object.assign(page, { wallet, site, passkeys: passkeys && (await addPasskeys(page, passkeys)) });
      },
    );
    if (mayRetry) await noteDeadlock(contexts, testInfo);
    for (const context of contexts) await context.close();
    await world.rpc("evm_revert", snapshot);
    expect(faults).toEqual([]);
  },
});

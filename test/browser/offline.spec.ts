import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as zk from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { serveSite } from "../../toolchain/site/serve.ts";
import { writeSite } from "../../toolchain/site/write.ts";
import { zoe } from "../support/world.ts";
import { audit, PHONE } from "./support/audit.ts";
import { expect, hostSite, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

async function keepOnDevice(page) {
  await ui.press(page, /^Keep on this device/);
  await page.getByText("Ready for use offline").waitFor();
}

test("an installed app opens, unlocks with a passkey and answers with the network off", async ({ profile, world }) => {
  const site = await hostSite(world, { basePath: "/app" });
  const page = await profile({ site: site.url, passkeys: {}, viewport: PHONE });
  await page.goto("holder/");
  const session = await page.context().newCDPSession(page);
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
  const { manifest } = await session.send("Page.getAppManifest");
  expect(manifest).toMatchObject({ startUrl: `${page.site}/holder/`, scope: `${page.site}/` });

  await ui.press(page, /^Make a passkey/);
  await ui.press(page, "Show my card");
  const holder = await ui.linkOf(page, "card");
  await zk.issue(world.students, world.demo.issuer.wallet, world.demo.issuer.identity, [{ holder, claims: zoe }]);
  // Nobody presses Refresh.
  await expect(page.getByRole("article")).toContainText("Zoë Example");

  // As it starts from the home screen, which headless Chromium cannot be told to do. It then readies itself.
  await page.addInitScript(() => {
    const original = matchMedia;
    window.matchMedia = (query) => original(query.replace("(display-mode: standalone)", "all"));
  });
  await page.reload();
  await ui.unlock(page);
  await page.getByText("Ready for use offline").waitFor();

  await site.close();
  await page.context().setOffline(true);
  await session.send("Network.clearBrowserCache");
  await page.goto(manifest.startUrl);
  await ui.unlock(page);
  await expect(page.getByRole("article")).toContainText("Zoë Example");
  await expect(page.getByText("from when you were last online")).toBeVisible();
  await audit(page, "offline");

  // With a set it takes the large key, and with a choice a registry that this device has never read.
  const unknown = await world.registry(world.demo.issuer);
  const own = { registry: world.samples.registry, reveal: ["country"], where: ["country in DE,ES"] };
  const request = await zk.createRequest(world.connection, {
    audience: "Cellar",
    standing: true,
    credentials: [{ anyOf: [{ registry: unknown.address }, own] }],
  });
  await page.goto(ui.requestPage(request));
  await expect(ui.group(page, "What they ask for")).toContainText("Student ID");
  await ui.unlock(page);
  await expect(ui.group(page, "Can they recognise you again?")).toHaveText(
    /They may tell who you are. You are offline.*name you/,
  );
  await expect(ui.group(page, "Can they recognise you again?")).not.toContainText("No,");
  await audit(page, "offline-consent");
  await ui.agree(page);
  const answer = await ui.scan(page.getByRole("img", { name: "QR code of the presentation" }));
  expect(await zk.verify(world.connection, request, answer)).toMatchObject({
    valid: true,
    revealed: { country: "DE" },
  });

  await page.goto("poll/?address=" + world.samples.poll);
  await expect(ui.alert(page)).toContainText(/You (are|may be) offline/);
});

test("an app that is not installed says that it is offline", { tag: "@slow" }, async ({ profile }) => {
  const page = await profile();
  await page.goto("holder/");
  await ui.chooseAccount(page, "Zoë");
  await page.context().setOffline(true);
  await ui.press(page, "Unlock");
  await expect(ui.alert(page)).toHaveText(/^You are offline, and this needs a connection/);
  await expect(page.getByText("You are offline.", { exact: true })).toBeVisible();
});

test(
  "with a signal too weak for any reply, it opens and answers from what it has kept",
  { tag: ["@slow", "@firefox"] },
  async ({ profile, world, host }) => {
    const node = await host(async (request) =>
      fetch(world.rpcUrl, {
        method: request.method,
        headers: { "Content-Type": "application/json" },
        body: (await request.text()) || undefined,
      }),
    );
    const site = await hostSite(world, { chain: { id: 31337, rpcUrl: node.origin } });
    const page = await profile({ site: site.url, origins: [node.origin] });
    await ui.openUnlocked(page, "holder/", "Zoë");
    await page.getByRole("article").waitFor();
    await keepOnDevice(page);
    const request = await world.request(world.students);
    node.handle = () => new Promise(() => {});
    await site.close();

    await page.reload();
    await ui.unlock(page);
    await expect(page.getByText("from when you were last online")).toBeVisible();
    await ui.paste(page, "Request", request, "Open request");
    expect(await zk.verify(world.connection, request, await ui.agree(page))).toMatchObject({ valid: true });
  },
);

test(
  "an update is taken whole or not at all, and never under an open page",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const first = await hostSite(world);
    const page = await profile({ site: first.url });
    await ui.openUnlocked(page, "holder/", "Zoë");
    await keepOnDevice(page);
    const footer = (of) => of.getByRole("contentinfo");
    const lookForUpdate = () =>
      page.evaluate(async () => {
        const { installing, waiting } = await (await navigator.serviceWorker.ready).update();
        const worker = installing ?? waiting;
        while (worker?.state === "installing") await new Promise((resolve) => (worker.onstatechange = resolve));
        return worker?.state ?? "redundant";
      });

    // The new version differs in its settings and in each page's policy. One page is still the old one's.
    const stalePage = join(first.root, "present", "index.html");
    const before = readFileSync(stalePage);
    const chain = { id: 31337, name: "New chain", rpcUrl: world.rpcUrl };
    const options = {
      out: first.root,
      chain,
      deployments: [...world.connection.deployments],
      bundleFolders: [packagePath("public", "keys")],
    };
    let host = first;
    async function publish(change = () => {}) {
      await host.close();
      await writeSite({ ...options, walletConnectProjectId: "0" });
      change();
      host = await serveSite(first.root, Number(new URL(first.url).port));
    }
    await publish(() => writeFileSync(stalePage, before));
    expect(await lookForUpdate()).toBe("redundant");
    await page.reload();
    await expect(footer(page)).toContainText("Local chain");
    await expect(ui.button(page, "Update now")).toBeHidden();

    await publish();
    expect(await lookForUpdate()).toBe("installed");
    const other = await page.context().newPage();
    await other.goto("present/");
    await expect(footer(other)).toContainText("Local chain");
    expect(await other.content()).not.toContain("walletconnect");
    await ui.press(page, "Update now");
    await expect(ui.alert(page)).toContainText("Close the app's other tabs");
    await other.close();
    await ui.press(page, "Update now");
    await expect(footer(page)).toContainText("New chain");

    await host.close();
    await page.goto("present/");
    await expect(footer(page)).toContainText("New chain");
    expect(await page.content()).toContain("walletconnect");
  },
);

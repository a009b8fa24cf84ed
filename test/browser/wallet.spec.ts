import * as zk from "../../credentials-src/index.ts";
import { zoe as claims } from "../support/world.ts";
import { expect, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const PASSPHRASE = "correct horse battery";

/** Has the demo issuer issue Zoë's claims to the card of whoever is unlocked in the holder's page. */
async function issueToCard(page, { students, demo: { issuer } }) {
  await ui.press(page, "Show my card");
  const holder = new URL(await ui.linkOf(page, "card")).hash.slice(1);
  await zk.issue(students, issuer.wallet, issuer.identity, [{ holder, claims }]);
  await ui.press(page, "Refresh");
  await expect(page.getByRole("article")).toContainText("Zoë Example");
}

test("a refused signature, the wrong network and a node that is down leave the form as it was", async ({
  profile,
  world,
}) => {
  const page = await profile({ person: world.demo.issuer, chainId: 1 });
  await page.goto("issuer/");
  await ui.chooseAccount(page);
  await expect(page.getByText("Your wallet is on the wrong network")).toBeVisible();
  page.wallet.refuses = (method) => method === "personal_sign";
  await ui.press(page, "Unlock");
  await expect(ui.alert(page)).toHaveText("The signature was refused in the wallet.");
  page.wallet.refuses = (method) => method === "eth_sendTransaction";
  await ui.unlock(page);

  await ui.press(page, "Employee");
  await ui.field(page, "Name of the credential").fill("Acme staff");
  await ui.press(page, "Create registry");
  await expect(ui.alert(page)).toContainText("The wallet is on the wrong chain: 1");
  await ui.press(page, "Switch network");
  await expect(page.getByText("Your wallet is on the wrong network")).toBeHidden();
  await ui.press(page, "Create registry");
  await expect(ui.alert(page)).toHaveText("The signature was refused in the wallet.");

  await page.route(`${world.rpcUrl}/`, (route) => route.abort());
  await ui.press(page, "Create registry");
  await expect(ui.alert(page)).toContainText("cannot be reached");
  await page.unrouteAll();

  let approve;
  page.wallet.refuses = (method) => method === "eth_sendTransaction" && new Promise((resolve) => (approve = resolve));
  await ui.press(page, "Create registry");
  await expect.poll(() => approve).toBeDefined();
  await expect(page.getByText("If your wallet asks, confirm it there")).toBeVisible();
  await world.rpc("evm_setAutomine", false);
  try {
    approve(false);
    await expect(page.getByText("Waiting for the chain to confirm it")).toBeVisible();
  } finally {
    await world.rpc("evm_setAutomine", true);
    await world.rpc("evm_mine");
  }
  await expect(page.getByRole("main")).toContainText(/“Acme staff”.*Employee ID, Full name, Department/);
});

test("a change of account or a reload locks, and the browser stores no claim", async ({ profile, world }) => {
  const { zoe, jose } = world.demo;
  const page = await profile({ person: zoe });
  await ui.openUnlocked(page, ui.requestPage(await world.request(world.students, { reveal: ["fullName"] })));
  await expect(ui.group(page, "They will see")).toContainText("Zoë Example");
  await expect.poll(() => page.workers().length).toBeGreaterThan(0);
  await page.wallet.switchAccount(jose);
  await expect(ui.heading(page, "Unlock to answer")).toBeVisible();
  await expect(page.getByRole("main")).not.toContainText("Zoë");
  await expect.poll(() => page.workers().length).toBe(0);

  await page.wallet.switchAccount(zoe);
  await page.getByRole("link", { name: "Holder" }).click();
  await ui.unlock(page);
  await expect(page.getByRole("article")).toContainText("Zoë Example");
  expect(page.wallet.signatures).toBe(3);
  const stored = await page.evaluate(readStorage);
  expect(stored).toContain(world.samples.registry);
  expect(stored).not.toMatch(/Zoë Example|000417|2003-04-25/);

  await page.reload();
  await expect(ui.heading(page, "Unlock to see your credentials")).toBeVisible();
  await ui.press(page, /^Account/);
  await page.getByText("Using a shared device?").click();
  await ui.press(page, "Disconnect and clear");
  await expect(ui.button(page, "Account")).toBeAttached();
  await expect
    .poll(() => page.evaluate(readStorage))
    .not.toMatch(new RegExp(`${zoe.address}|${world.samples.registry}`, "i"));
});

/** All that the origin has stored, as text, but for the proving keys. */
async function readStorage() {
  const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const texts = [JSON.stringify([localStorage, sessionStorage]), document.cookie];
  for (const { name } of await indexedDB.databases()) {
    const store = (await done(indexedDB.open(name))).transaction("entries").objectStore("entries");
    for (const key of await done(store.getAllKeys())) {
      if (!key.startsWith("keys/")) texts.push(key, new TextDecoder().decode(await done(store.get(key))));
    }
  }
  return texts.join("\n");
}

test("a passphrase opens credentials of its own", { tag: "@slow" }, async ({ profile, world }) => {
  const page = await profile({ person: await world.person("careful") });
  await page.goto("holder/");
  await ui.chooseAccount(page);
  await page.getByText("Use a passphrase").click();
  await ui.field(page, "Passphrase").fill(PASSPHRASE);
  await ui.unlock(page);
  await issueToCard(page, world);
  await page.getByText("Publish my card").click();
  await ui.press(page, "Publish");
  await expect(page.getByText("Your card is published.")).toBeVisible();

  await ui.press(page, "Lock");
  await expect(ui.field(page, "Passphrase")).toHaveValue("");
  await ui.unlock(page);
  await expect(page.getByText("No credentials yet")).toBeVisible();
  await ui.press(page, "Lock");
  await page.getByText("Use a passphrase").click();
  await ui.field(page, "Passphrase").fill(PASSPHRASE);
  await ui.unlock(page);
  await expect(page.getByRole("article")).toContainText("Zoë Example");
});

test(
  "a wallet that signs differently each time gets a backup, which restores on another device",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const person = await world.person("hardware");
    async function newDevice() {
      const page = await profile({ person });
      page.wallet.isUnstable = true;
      await page.goto("holder/");
      await ui.chooseAccount(page);
      await ui.press(page, "Unlock");
      await expect(ui.heading(page, "This wallet needs a backup file")).toBeVisible();
      return page;
    }

    const first = await newDevice();
    await ui.fillIn(first, { "New passphrase": PASSPHRASE, "Repeat the passphrase": "correct horse" });
    await ui.press(first, "Download new keys");
    await expect(ui.alert(first)).toHaveText("The two passphrases differ.");
    await ui.field(first, "Repeat the passphrase").fill(PASSPHRASE);
    const backup = await ui.downloadBy(first, "Download new keys");
    await ui.restore(first, backup, PASSPHRASE);
    await issueToCard(first, world);

    const second = await newDevice();
    await ui.restore(second, backup, "wrong horse battery");
    await expect(ui.alert(second)).toContainText("The passphrase does not open this backup");
    await ui.restore(second, backup, PASSPHRASE);
    await expect(second.getByRole("article")).toContainText("Zoë Example");
  },
);

test(
  "a holder votes once, from an account that the issuer does not know",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const { zoe } = world.demo;
    const other = await world.person("unknown");
    const page = await profile({ person: zoe });
    await page.goto(`poll/?address=${world.samples.poll}`);
    await ui.chooseAccount(page);
    await ui.press(page, "Vote");
    await ui.unlock(page);
    await page.getByRole("radio", { name: "At midnight" }).check();
    await ui.paste(page, "The other account's address", other.address, "Continue");
    await expect(ui.group(page, "Who asks")).toContainText(world.samples.poll);
    await ui.press(page, "Agree and prove my vote");
    await expect(ui.button(page, "Send vote")).toBeDisabled();
    await page.wallet.switchAccount(other);
    await expect(ui.button(page, "Lock")).toBeHidden();
    await ui.press(page, "Send vote");
    await expect(page.getByRole("listitem")).toHaveText([/0 votes/, /At midnight 1 vote/, /0 votes/]);
    expect(page.wallet.transactions[0].data).not.toContain(zoe.address.slice(2).toLowerCase());

    await page.wallet.switchAccount(zoe);
    await ui.press(page, "Vote as someone else");
    await ui.unlock(page);
    await expect(page.getByText("You have already voted in this poll")).toBeVisible();
    await expect(page.getByRole("radio")).toHaveCount(0);

    await page.wallet.switchAccount(world.demo.jose);
    await ui.unlock(page);
    await page.getByRole("radio", { name: "Never" }).check();
    await page.getByRole("radio", { name: "This account" }).check();
    await expect(page.getByText("The issuer knows this account is yours.")).toBeVisible();
    await ui.press(page, "Continue");
    await ui.press(page, "Agree and prove my vote");
    await expect(ui.button(page, "Send vote")).toBeEnabled();
    await expect(page.getByText("The issuer knows this account is yours.")).toBeVisible();
  },
);

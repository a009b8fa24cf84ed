/** Passkeys and links on devices that are not Chromium's own. Each is imitated as its makers or its users describe it. */
import { devices } from "@playwright/test";
import { parseEther } from "viem";
import * as zk from "../../credentials-src/index.ts";
import { invitingClub } from "../support/club.ts";
import { audit } from "./support/audit.ts";
import { expect, test } from "./support/fixtures.ts";
import { addPasskeys } from "./support/passkeys.ts";
import * as ui from "./support/steps.ts";

const main = (page) => page.getByRole("main");
const isYours = (page) => expect(page.getByText("It is yours.")).toBeVisible();
const linksOf = async (world, count = 1, options = {}) =>
  (await invitingClub(world, world.demo.issuer, count, options)).links.map((link) => `redeem/${new URL(link).hash}`);

async function takeWithNewPasskey(page) {
  await ui.press(page, "Get my credential");
  await ui.press(page, "No, make a passkey");
}

test("on Windows Hello, and after the storage is cleared, two links lead to one passkey", async ({
  profile,
  world,
}) => {
  const [[first], [second]] = [await linksOf(world), await linksOf(world)];
  const page = await profile({ passkeys: {} });
  await page.addInitScript(() => {
    if (!navigator.credentials) return;
    const create = navigator.credentials.create.bind(navigator.credentials);
    navigator.credentials.create = async (options) => {
      const credential = await create(options);
      window.passkeyName = options.publicKey.user.name;
      if (!options.publicKey.extensions.prf.eval)
        credential.getClientExtensionResults = () => ({ prf: { enabled: false } });
      return credential;
    };
  });
  // A mail system has rewritten the link.
  await page.goto(first.replace("#", "%23"));
  await expect(page).toHaveURL(`${page.site}/${first}`);
  await takeWithNewPasskey(page);
  await isYours(page);
  expect(await page.evaluate(() => window.passkeyName)).toMatch(/^Club, /);

  await page.passkeys.emptyProfile();
  await page.goto(second);
  await ui.press(page, "Get my credential");
  await expect(ui.heading(page, "Have you been here before?")).toBeFocused();
  await audit(page, "been-here");
  await ui.press(page, "Yes, use my passkey");
  await isYours(page);
  await expect(page.getByRole("article")).toHaveCount(2);
  expect(await page.passkeys.count()).toBe(1);

  await page.goto("about:blank");
  await page.goto(first);
  await expect(main(page)).toContainText("This link has been used");
  await expect(main(page)).not.toContainText("Member 0");
});

test("an iPhone's in-app browser is told to leave, and a computer with no passkeys of its own is not", async ({
  profile,
  world,
}) => {
  const [link] = await linksOf(world);
  for (const [userAgent, advice] of [
    [devices["iPhone 15"].userAgent, /cannot reach the phone's passkeys.*not used up.*Open this page in/],
    [undefined, /cancelled or timed out/],
  ]) {
    const page = await profile({ passkeys: {}, userAgent });
    await page.addInitScript(() => {
      PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable = async () => false;
      navigator.credentials.create = () => Promise.reject(new DOMException("", "NotAllowedError"));
    });
    await page.goto(link);
    await takeWithNewPasskey(page);
    await expect(main(page)).toContainText(advice);
  }
});

test("a password manager without PRF is named, and another takes the credential", async ({ profile, world }) => {
  const [link] = await linksOf(world);
  const page = await profile({ passkeys: { hasPrf: false } });
  await page.goto(link);
  await takeWithNewPasskey(page);
  await expect(main(page)).toContainText(/password manager or security key.*choose another place/);
  await expect(main(page)).not.toContainText("Chrome");
  await audit(page, "no-prf");
  await page.passkeys.remove();
  await addPasskeys(page);
  await ui.press(page, "No, make a passkey");
  await isYours(page);
});

test("a request or a card whose # became %23 opens too", { tag: "@slow" }, async ({ profile, world }) => {
  const page = await profile();
  await page.goto(ui.requestPage(await world.request(world.students)).replace("#", "%2523"));
  await expect(ui.group(page, "Who asks")).toContainText("verifier.example");
  await page.goto(`${ui.registryPage(world.students)}%23${(await world.person("zoe")).card}`);
  await expect(main(page)).toContainText("This link carries a holder's card");
  await page.goto("nowhere/%23elsewhere");
  await expect(ui.heading(page, "There is no such page")).toBeVisible();
});

test(
  "a passkey sees a shortage clear, hands a registry over, and takes its money home",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const [heir, home] = [await world.person("heir"), zk.randomIdentity().address];
    const page = await profile({ passkeys: {} });
    async function payAsTold() {
      const notice = page.getByText(/^This account has .*, and needs about/);
      const [, amount, to] = /Send ([\d.]+) ETH .* (0x\w{40})/.exec(await notice.textContent());
      await world.rpc("eth_sendTransaction", {
        from: world.demo.issuer.address,
        to,
        value: `0x${parseEther(amount).toString(16)}`,
      });
      await expect(notice).toBeHidden();
    }
    await page.goto("issuer/");
    await audit(page, "account-picker");
    await ui.press(page, /^Make a passkey/);
    await ui.upload(page, "Your spreadsheet", "list.csv", "No,Name\n17,Ann Arbor\n42,Bo Diddley");
    await payAsTold();
    await ui.press(page, "Create registry");
    await ui.press(page, "Invite 2");
    await audit(page, "shortage");
    await payAsTold();
    await expect(main(page)).toContainText("The funds have arrived");
    await ui.press(page, "Send what is missing");
    await page.getByText("2 invited").waitFor();

    const registry = await zk.openRegistry(world.connection, new URL(page.url()).searchParams.get("address"));
    await ui.openTab(page, "Ownership");
    await expect(page.getByLabel("Let them read everything")).toBeChecked();
    await expect(main(page)).toContainText("can use every link, also those that you make later");
    await audit(page, "ownership");
    await ui.paste(page, "New owner", heir.card, "Offer the registry");
    await page.getByText(/^Offered to|^This account has/).waitFor();
    if (await page.getByText(/^This account has/).isVisible())
      await payAsTold().then(() => ui.press(page, "Offer the registry"));
    await page.getByText("Offered to").waitFor();
    await zk.acceptRegistry(registry, heir.wallet, heir.identity);
    expect(await zk.listInvitations(registry, heir.identity)).toHaveLength(2);

    await page.goto("issuer/");
    await ui.unlock(page);
    await page.getByRole("link", { name: /handed over/ }).click();
    await ui.press(page, "Take back unused gas");
    await page.getByText(/^Took back [\d.]+ ETH from 2 links/).waitFor();
    await audit(page, "former-owner");

    await ui.press(page, /^Account/);
    await page.getByText("Funds", { exact: true }).click();
    await page.getByText(/^Balance: 0\.\d+ ETH/).waitFor();
    await audit(page, "funds");
    await ui.paste(page, "Send to", home, "Send everything");
    // Hardhat estimates one gas more than a payment uses, and its price stays behind.
    await page.getByText(/^Balance: 0(\.0{7}\d+)? ETH$/).waitFor();
    const [sent] = /[\d.]+(?= ETH)/.exec(await page.getByText(/^Sent [\d.]+ ETH/).textContent());
    const arrived = BigInt(await world.rpc("eth_getBalance", home, "latest"));
    expect(Number(arrived) / Number(parseEther(sent))).toBeCloseTo(1, 1);
  },
);

import { devices } from "@playwright/test";
import Papa from "papaparse";
import * as zk from "../../credentials-src/index.ts";
import { parseLink } from "../../credentials-src/invitation/link.ts";
import { newFile, zkcred } from "../support/cli.ts";
import { examplePath, zoe } from "../support/world.ts";
import { audit } from "./support/audit.ts";
import { expect, hostSite, test } from "./support/fixtures.ts";
import { addPasskeys } from "./support/passkeys.ts";
import * as ui from "./support/steps.ts";

const { viewport, deviceScaleFactor, userAgent } = devices["Pixel 7"];
const ON_A_PHONE = { viewport, deviceScaleFactor, userAgent, isMobile: true, hasTouch: true };
const ROSTER = examplePath("club-roster.csv");
const PASSPHRASE = "correct horse battery staple";

const rowsOf = (page, label) => ui.group(page, label).locator("tbody tr");
const counts = (page) => page.getByLabel("Changes", { exact: true });
const isYours = (page) => expect(page.getByText("It is yours.")).toBeVisible();

async function mailMerge(page) {
  const text = await ui.downloadBy(page, "List for a mail merge");
  return Papa.parse(text, { header: true, skipEmptyLines: true }).data;
}

async function saveKeys(page, title, action) {
  await page.getByText(title).click();
  const form = page.locator("details[open]");
  await ui.fillIn(form, { "New passphrase": PASSPHRASE, "Repeat the passphrase": PASSPHRASE });
  return ui.downloadBy(page, action);
}

/** Invites some students to the sample registry, and returns the pages of their links. */
async function invite({ students, demo: { issuer } }, count = 1, options = {}) {
  // With her name and her birthday, the registry would ask whether they are Zoë.
  const claims = { ...zoe, born: "2001-09-09", fullName: "Zoë Newcomer" };
  const rows = Array.from({ length: count }, (_, i) => ({ key: `9${i}`, claims: { ...claims, studentId: `9${i}` } }));
  const { links } = await zk.applyRoster(students, issuer.wallet, issuer.identity, rows, options);
  return links.map(({ code }) => `redeem/#${code}`);
}

const statuses = async ({ students, demo }) =>
  (await zk.listInvitations(students, demo.issuer.identity)).map(({ status }) => status);

test("a club's list becomes 30 links, and a member with only a phone proves her age", async ({ profile, world }) => {
  const { url, close } = await hostSite(world);
  const secretary = await profile({ site: url, passkeys: {} });
  await secretary.goto("issuer/");
  await ui.press(secretary, /^Make a passkey/);
  await expect(secretary.getByText("This account has none yet")).toBeVisible();
  await secretary.getByLabel("Your spreadsheet").setInputFiles(ROSTER);
  await expect(ui.field(secretary, "Name of the credential")).toHaveValue(/^Rowing Club/);
  await expect(ui.group(secretary, "Not in the credential")).toContainText("E-mail");
  await audit(secretary, "proposed-schema");
  await ui.press(secretary, "Add test funds");
  await ui.press(secretary, "Create registry");
  await expect(counts(secretary)).toHaveText("New30Changed0Unchanged0Gone0");
  await expect(secretary.getByText(/^Total cost: about [\d.]+ ETH$/)).toBeVisible();
  await audit(secretary, "roster-plan");
  await ui.press(secretary, "Invite 30");
  const members = await mailMerge(secretary);
  await audit(secretary, "roster-links");
  expect(new Set(members.map(({ Link }) => Link)).size).toBe(30);
  expect(members[2]).toMatchObject({ "Member No.": "0003", Name: "Zoë Müller-Test", "E-mail": "member3@club.example" });
  expect((await ui.downloadBy(secretary, "QR codes to print")).match(/<svg/g)).toHaveLength(30);
  const registry = new URL(secretary.url()).searchParams.get("address");
  await secretary.close();

  const phone = await profile({ site: url, passkeys: {}, ...ON_A_PHONE });
  const lastBlock = await world.rpc("eth_blockNumber");
  await phone.goto(members[2].Link);
  await expect(phone.getByRole("article")).toContainText(/Rowing Club.*Zoë Müller-Test.*3 March 1965/);
  await audit(phone, "invitation");
  expect([await world.rpc("eth_blockNumber"), await phone.passkeys.count()]).toEqual([lastBlock, 0]);
  for (const name of ["Get my credential", "No, make a passkey"]) await ui.button(phone, name).tap();
  await isYours(phone);
  await expect(phone.getByRole("article")).toContainText(/Active.*Zoë Müller-Test/);
  expect(phone.url()).not.toContain("zkinvite");
  await audit(phone, "redeemed");

  const door = await profile({ site: phone.site });
  const conditions = [["Date of birth", "age is at least", { Years: "18" }]];
  await ui.paste(phone, "Request", await ui.ask(door, registry, { conditions }), "Open request");
  await door.goto(await ui.agree(phone));
  await expect(ui.verdict(door)).toHaveText("Valid");
  await expect(ui.result(door)).toContainText("at least 18 years ago");

  await phone.passkeys.emptyProfile();
  await phone.goto("holder/");
  await ui.press(phone, /^Use my passkey/);
  await expect(phone.getByRole("article")).toContainText(/Active.*Zoë Müller-Test/);
  expect(await phone.passkeys.count()).toBe(1);

  // A passkey belongs to one site. Its backup opens anywhere.
  await ui.press(phone, /^Account/);
  const backup = await saveKeys(phone, "Back up my keys", "Download backup");
  const env = { ZKCRED_BACKUP: newFile(backup), ZKCRED_BACKUP_PASSPHRASE: PASSPHRASE };
  const held = await zkcred(["credentials", registry], { rpcUrl: world.rpcUrl, env });
  expect(held.stdout).toContain("Zoë Müller-Test");
  await close();
});

test(
  "an issuer runs a changed list again, and withdraws, renews and funds invitations",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const { issuer, jose } = world.demo;
    const club = await world.registry(issuer, { name: "Club", claims: [{ name: "fullName", type: "text" }] });
    const page = await profile();
    await ui.openUnlocked(page, ui.registryPage(club), "Demo issuer");
    await ui.openTab(page, "Issue from a file");
    const choose = (...lines) =>
      ui.upload(page, "Choose a spreadsheet", "list.csv", ["No,Who,Card", ...lines].join("\n"));

    await choose("1,Ann,", "2,<b>Bo</b>,", "3,Cy,", `4,José,${jose.address}`);
    await expect(rowsOf(page, "Problems")).toHaveText([/fullName/]);
    await audit(page, "map-columns");
    await ui.field(page, "Full name").last().selectOption("Who");
    await ui.press(page, "Invite 3, issue 1");
    const first = await mailMerge(page);
    expect(first.map(({ Who }) => Who)).toEqual(["Ann", "<b>Bo</b>", "Cy"]);
    await zk.redeem(world.connection, world.demo.zoe.identity, first[0].Link, { provers: world.provers });

    await choose("1,Ann,", ",Bo,", "1,Cy,");
    await expect(rowsOf(page, "Problems")).toHaveText([/^3No.*empty/, /^4No.*row 2/]);
    await choose("1,Anne,");
    await expect(counts(page)).toHaveText("New0Changed1Unchanged0Gone3");
    await page.getByLabel("Revoke those who are gone").check();
    await page.getByLabel("I have checked").waitFor();
    await expect(ui.button(page, "Replace 1, revoke 3")).toHaveAttribute("aria-disabled", "true");
    await audit(page, "revokes-most");

    await choose("1,Anne,", "2,<b>Bo</b>,", "3,Cy,", "5,Di,");
    await expect(counts(page)).toHaveText("New1Changed1Unchanged2Gone1");
    await page.getByLabel("Revoke those who are gone").check();
    await expect(page.getByRole("main")).toContainText("ends every answer that any member has prepared");
    await ui.press(page, "Invite 1, replace 1, revoke 1");
    await page.getByLabel("Only the 1 new link").check();
    expect(await mailMerge(page)).toMatchObject([{ Who: "Di" }]);

    await ui.openTab(page, "Invitations");
    const rows = rowsOf(page, "Invitations");
    const expectRows = async (...texts) => {
      await expect(rows).toHaveCount(texts.length);
      for (const hasText of texts) await expect(rows.filter({ hasText })).toHaveCount(1);
    };
    await expectRows(/OpenDi/, /OpenCy/, /Open<b>Bo<\/b>/, /RedeemedAnn/);
    const [bo, cy] = first.slice(1).map(({ Link }) => parseLink(Link).number);
    async function act(number, action, confirmation, outcome) {
      if (number !== undefined) await ui.field(page, `Select invitation ${number}`).check();
      await ui.press(page, action);
      if (confirmation) await ui.press(page, confirmation);
      await expect(page.getByText(outcome)).toBeVisible();
    }
    await act(bo, "Withdraw", "Withdraw now", "Withdrew 1 invitation.");
    await act(cy, "Renew", "Renew now", "Renewed 1 invitation.");
    await act(3, "Take back their gas", undefined, /^Took back [\d.]+ ETH from 1 link/);
    await ui.press(page, "Top up all open links");
    await page.getByText(/^It costs about [\d.]+ ETH/).waitFor();
    await audit(page, "top-up");
    await ui.press(page, "Top up now");
    await expectRows(/OpenCy/, /OpenDi/, /SupersededCy/, /Withdrawn/, /Redeemed/);
    await audit(page, "invitations");
    await ui.field(page, "Select invitation 3").check();
    await ui.press(page, "Show link");
    const offer = await zk.readInvitation(world.connection, await ui.linkOf(page, "invitation"));
    expect(offer).toMatchObject({ claims: { fullName: "Di" }, obstacle: null });
  },
);

test("a link that does not work says why, and what to do", { tag: "@slow" }, async ({ profile, world }) => {
  const { students, demo, provers } = world;
  const [used, withdrawn, unfunded, expired] = await invite(world, 4, { validFor: 3600 });
  await zk.redeem(world.connection, demo.jose.identity, used, { provers });
  await zk.withdrawInvitations(students, demo.issuer.wallet, demo.issuer.identity, [parseLink(withdrawn).number]);
  await zk.reclaimGas(students, demo.issuer.identity, [parseLink(unfunded).number]);
  const page = await profile({ passkeys: {}, person: await world.person("payer") });
  async function expectAt(url, text) {
    await page.goto(url);
    await expect(page.getByRole("main")).toContainText(text);
  }

  await expectAt(used.slice(0, -5), /cut short or mistyped. Copy the whole link/);
  await expectAt("redeem/", /the part after the # is missing/);
  await expectAt(withdrawn, /The issuer has withdrawn this link. Ask them for a new one/);
  await expect(ui.button(page, /my credential/)).toHaveCount(0);
  await expect(page.getByRole("main")).not.toContainText(/Zoë Newcomer|2001/);
  await expectAt(used, /This link has been used.*tell the issuer/);
  await audit(page, "used-link");

  await expectAt(unfunded, /no longer covers the network's fee.*ask the issuer to top it up/);
  await ui.chooseAccount(page);
  await page.reload();
  await ui.press(page, "Go on with my wallet");
  await ui.unlock(page);
  await audit(page, "unfunded-link");
  await ui.press(page, "Pay the fee from this account");
  await isYours(page);

  await world.passTime(3601);
  await expectAt(expired, /This link expired on \d{4}-\d\d-\d\d. Ask the issuer for a new one/);
  const outcomes = await statuses(world);
  expect([used, withdrawn, unfunded, expired].map((link) => outcomes[parseLink(link).number])).toEqual([
    "redeemed",
    "withdrawn",
    "redeemed",
    "expired",
  ]);
});

test("a cancelled prompt, or a tab closed at any step, loses nothing", { tag: "@slow" }, async ({ profile, world }) => {
  const [link] = await invite(world);
  const page = await profile({ passkeys: { isUserVerified: false } });
  await page.goto(link);
  for (const name of ["Get my credential", "No, make a passkey"]) await ui.press(page, name);
  await expect(ui.alert(page)).toContainText("cancelled or timed out, and nothing has changed. Try again");
  // Chromium's authenticator stays blocked after one failed prompt.
  await page.passkeys.remove();
  page.passkeys = await addPasskeys(page);

  /** Starts again from the link, and leaves the page as soon as it makes a request that matches. */
  async function leaveAt(isStep, { arrives = false } = {}) {
    await page.goto("about:blank");
    await page.goto(link);
    let reach;
    const reached = new Promise((resolve) => (reach = resolve));
    await page.context().route("**/*", async (route) => {
      if (!isStep(`${route.request().url()} ${route.request().postData()}`)) return route.continue();
      if (arrives) await route.fetch();
      reach();
    });
    await ui.press(page, /my credential$/);
    if ((await page.passkeys.count()) === 0) await ui.press(page, "No, make a passkey");
    await reached;
    await page.goto("about:blank");
    await page.context().unrouteAll({ behavior: "ignoreErrors" });
  }
  const isSend = (request) => request.includes("eth_sendRawTransaction");
  await leaveAt((request) => request.includes("redeem-invitation.zkey"));
  await leaveAt(isSend);
  expect(await statuses(world)).toEqual(["open"]);
  await world.rpc("evm_setAutomine", false);
  try {
    await leaveAt(isSend, { arrives: true });
    await page.goto(link);
    await ui.press(page, "Get my credential");
    await expect(ui.button(page, /^Account: /)).toBeVisible();
  } finally {
    await world.rpc("evm_setAutomine", true);
    await world.rpc("evm_mine");
  }
  await isYours(page);

  await page.passkeys.emptyProfile();
  await page.goto(link);
  await ui.press(page, "Open my credential");
  await isYours(page);
  await expect(page.getByRole("article")).toHaveCount(1);
  expect(await page.passkeys.count()).toBe(1);
  const [{ account }] = await zk.listInvitations(world.students, world.demo.issuer.identity);
  const left = await world.rpc("eth_getBalance", account, "latest");
  expect(BigInt(left)).toBeLessThan(10n ** 11n);
});

test(
  "without PRF the link stays unspent, and a key file takes the credential",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const [link] = await invite(world);
    const webView = await profile({ passkeys: {} });
    await webView.addInitScript(() => delete window.PublicKeyCredential);
    await webView.goto(link);
    await expect(webView.getByRole("main")).toContainText(/Passkeys do not work here.*not used up.*Open this page in/);
    await expect(ui.button(webView, "Get my credential")).toHaveCount(0);
    await audit(webView, "no-passkeys");

    const numbered = await profile();
    await numbered.goto(link);
    const named = numbered.getByRole("link", { name: "Open this page at localhost" });
    await expect(named).toHaveAttribute("href", `${webView.site}/${link}`);

    const page = await profile({ passkeys: { hasPrf: false } });
    await page.goto(link);
    for (const name of ["Get my credential", "No, make a passkey"]) await ui.press(page, name);
    await expect(page.getByRole("main")).toContainText(/cannot derive keys from it.*Nothing is used up/);
    await ui.press(page, "Other ways");
    expect(await statuses(world)).toEqual(["open"]);
    await ui.restore(page, await saveKeys(page, "Keys in a backup file", "Download new keys"), PASSPHRASE);
    await ui.press(page, "Get my credential");
    await isYours(page);
  },
);

test("a passkey has a card and votes as a wallet does, and is told where funds go", async ({ profile, world }) => {
  const page = await profile({ passkeys: {} });
  const calls = [];
  page.on("request", (request) => calls.push(request.postData()));
  await page.goto("holder/");
  await ui.press(page, /^Make a passkey/);
  await ui.press(page, "Show my card");
  const holder = await ui.linkOf(page, "card");
  expect(calls.join().toLowerCase()).not.toContain(zk.parseCard(holder).address.slice(2).toLowerCase());
  await zk.issue(world.students, world.demo.issuer.wallet, world.demo.issuer.identity, [{ holder, claims: zoe }]);

  await page.goto(`poll/?address=${world.samples.poll}`);
  await ui.press(page, "Vote");
  await ui.unlock(page);
  for (const name of ["At midnight", "This account"]) await page.getByRole("radio", { name }).check();
  await ui.press(page, "Continue");
  await expect(ui.group(page, "Can they recognise you again?")).toContainText("Everyone sees your account's address");
  await expect(ui.group(page, "Stays hidden")).not.toContainText("address");
  await audit(page, "own-vote");
  for (const name of ["Agree and prove my vote", "Send vote"]) await ui.press(page, name);
  await expect(page.getByText("This account has no funds")).toContainText(zk.parseCard(holder).address);
  await ui.press(page, "Add test funds");
  await expect(page.getByText("This account has no funds")).toBeHidden();
  await ui.press(page, "Send vote");
  await expect(page.getByRole("listitem")).toHaveText([/0 votes/, /At midnight 1 vote/, /0 votes/]);
});

import { stringToHex } from "viem";
import * as zk from "../../credentials-src/index.ts";
import { newFile, zkcred } from "../support/cli.ts";
import { examplePath, zoe } from "../support/world.ts";
import { expect, hostSite, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const FIRST_ROW = {
  "Student ID": "000417",
  "Full name": "Zoë Example",
  Born: "2003-04-25",
  Credits: "180",
  Country: "DE",
  "Expires (optional)": "2035-09-30",
};
const OF_AGE = { reveal: ["Country"], conditions: [["Born", "is on or before", { Value: "2008-12-20" }]] };

/** From an empty issuer to a verdict both ways. Each role has a profile, and only links pass between them. */
async function issueProveVerify({ issuer, holder, verifier }, names = {}) {
  await ui.openUnlocked(issuer, "issuer/", names.issuer);
  await issuer.getByLabel("A JSON schema").setInputFiles(examplePath("student.schema.json"));
  await expect(ui.field(issuer, "Name of the credential")).toHaveValue("Student ID");
  await ui.press(issuer, "Create registry");
  await ui.openTab(issuer, "Collect cards");
  const registry = new URL(issuer.url()).searchParams.get("address");

  await ui.openUnlocked(holder, await ui.linkOf(issuer, "card form"), names.holder);
  await expect(holder.getByText("Nothing yet from")).toContainText("Student ID");
  await ui.press(holder, "Show my card");

  await issuer.goto(await ui.linkOf(holder, "card"));
  await expect(issuer.getByText("This is the card of")).toBeVisible();
  await ui.fillIn(issuer, FIRST_ROW);
  await ui.press(issuer, "Issue credential");
  await expect(issuer.getByText("Issued. The holder")).toBeVisible();

  await expect(holder.getByText("Nothing yet from")).toBeHidden();
  await expect(holder.getByRole("article").first()).toContainText(
    /From 0x.*, unchecked.*Active.*000417.*Zoë Example.*25 April 2003/,
  );

  // Two clicks: to open the request, and to agree.
  await ui.paste(holder, "Request", ui.wrapped(await ui.ask(verifier, registry, OF_AGE)), "Open request");
  await expect(ui.group(holder, "Who asks")).toContainText("“The Campus Bar”");
  await expect(ui.group(holder, "They will see")).toHaveText("They will seeCountryDE");
  await expect(ui.group(holder, "They will only learn that")).toContainText("Born is on or before 20 December 2008");
  await expect(ui.group(holder, "Stays hidden")).toContainText(
    /Student ID.*Full name.*Born.*Credits.*account's address/,
  );
  await expect(ui.group(holder, "Your credential")).toContainText(/Only 1 such credential.*may guess who you are/);
  await expect(ui.group(holder, "Who you hide among")).toContainText("has 1 credential");
  await expect(ui.group(holder, "Can they recognise you again?")).toContainText("Yours is the newest credential");
  const link = await ui.agree(holder);

  await verifier.goto(link);
  await expect(ui.verdict(verifier)).toHaveText("Valid");
  await expect(ui.result(verifier)).toContainText(/20 December 2008.*CountryDE.*In this page, against block \d+/);
  await expect(ui.result(verifier)).toContainText(registry);
  await expect(ui.result(verifier)).not.toContainText(/Zoë|2003|000417/);
  await ui.press(verifier, "Check through the contract");
  await expect(ui.result(verifier)).toContainText("By the contract");
  await expect(ui.verdict(verifier)).toHaveText("Valid");
  return link;
}

test("issues, proves and verifies with demo accounts", { tag: "@firefox" }, async ({ profile }) => {
  const [issuer, holder, verifier] = [await profile(), await profile(), await profile()];
  const link = await issueProveVerify({ issuer, holder, verifier }, { issuer: "Demo issuer", holder: "Zoë" });

  await verifier.goto(link);
  await expect(ui.verdict(verifier)).toHaveText("Rejected");
  await expect(ui.result(verifier)).toContainText("already been answered");
});

test(
  "issues, proves and verifies with EIP-6963 wallets, and recovers from the wallet alone",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const { url: site, close } = await hostSite(world);
    const [registrar, student] = [await world.person("registrar"), await world.person("student")];
    const issuer = await profile({ site, person: registrar });
    const holder = await profile({ site, person: student });
    const link = await issueProveVerify({ issuer, holder, verifier: await profile({ site }) });

    const hidden = [student.address.slice(2), stringToHex(zoe.fullName).slice(2), zoe.fullName, zoe.born];
    const sent = JSON.stringify([issuer.wallet.transactions, zk.parsePresentation(link)]).toLowerCase();
    expect(issuer.wallet.transactions).toHaveLength(2);
    for (const secret of hidden) expect(sent).not.toContain(secret.toLowerCase());

    const emptied = await profile({ site, person: student });
    await ui.openUnlocked(emptied, "holder/");
    await expect(emptied.getByRole("article")).toContainText("Zoë Example");
    await close();
  },
);

test("presentations cross between the page and the command", { tag: "@slow" }, async ({ profile, world }) => {
  const { rpcUrl, demo, samples } = world;
  const [verifier, holder] = [await profile(), await profile()];
  const link = await ui.ask(verifier, samples.registry, OF_AGE);
  const request = newFile(await ui.downloadBy(verifier, "Save as file"));
  const proving = zkcred(["prove", request, "--json"], { rpcUrl, key: demo.zoe.key });

  await ui.openUnlocked(holder, link, "Zoë");
  await ui.agree(holder);
  const fromPage = newFile(await ui.downloadBy(holder, "Save as file"));
  const checked = await zkcred(["verify", request, fromPage, "--json"], { rpcUrl });
  expect(checked).toMatchObject({ code: 0, json: { valid: true, revealed: { country: "DE" } } });

  await ui.upload(verifier, "File or picture", "presentation.json", (await proving).stdout);
  await expect(ui.verdict(verifier)).toHaveText("Valid");
});

for (const [way, options, steps, tag] of [
  ["a passkey", { passkeys: {} }, ["Get my credential", "No, make a passkey"], []],
  [
    "a demo account, at 127.0.0.1",
    {},
    ["Use a demo account, not a passkey", "Get my credential"],
    ["@slow", "@firefox"],
  ],
]) {
  test(`the tour leads from a member list to a verdict, with ${way}`, { tag }, async ({ profile }) => {
    const page = await profile(options);
    await page.goto("./");
    await expect(page.getByText("made-up samples")).toBeVisible();
    await ui.press(page, "Start the tour");
    await page.getByText("Not in the credential").waitFor();
    for (const name of ui.tourSteps(...steps)) await ui.press(page, name);
    await expect(ui.verdict(page)).toHaveText("Valid");
    await expect(ui.result(page)).toContainText(/at least 18 years ago.*LevelJunior/);
    await expect(page.getByRole("complementary", { name: "Guided tour" })).toContainText("That is all");
  });
}

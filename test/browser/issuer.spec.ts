import * as zk from "../../credentials-src/index.ts";
import { expect, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const ESSAYS = {
  name: "Essay",
  claims: [
    { name: "number", type: "text" },
    { name: "marked", type: "date" },
    { name: "text", type: "text" },
  ],
};
const rowsOf = (page, label) => ui.group(page, label).locator("tbody tr");

test(
  "issues from a spreadsheet after a preview, and resumes on another device",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const { issuer, zoe } = world.demo;
    const registry = await world.registry(issuer, ESSAYS);
    // Long rows, so that a few of them need several transactions.
    const numbers = Array.from({ length: 20 }, (_, i) => String(i).padStart(3, "0"));
    const lines = numbers.map((number) => `${zoe.address};${number};03/04/2025;${"word ".repeat(700)}end;x`);
    const table = (rows) => `Holder;Number;Marked;Text;Remark\r\n${rows.join("\r\n")}\r\n`;
    async function openFileTab() {
      const page = await profile({ person: issuer });
      await ui.openUnlocked(page, ui.registryPage(registry));
      await ui.openTab(page, "Issue from a file");
      return page;
    }

    const first = await openFileTab();
    expect(await ui.downloadBy(first, "Empty template")).toContain("holder,number,marked,text,expires");
    await ui.upload(
      first,
      "Choose a spreadsheet",
      "bad.csv",
      table([`0x12;1;2025-01-01;a;`, `${zoe.address};2;soon;b;`]),
    );
    await expect(rowsOf(first, "Problems")).toHaveText([/^2holder/, /^3marked.*soon/]);
    await expect(ui.button(first, /^Issue \d/)).toHaveCount(0);

    await ui.upload(first, "Choose a spreadsheet", "essays.csv", table(lines));
    await ui.press(first, "Day first");
    await expect(rowsOf(first, "Preview").first()).toContainText(/^2New0003 April 2025/);
    await expect(first.getByRole("tabpanel")).toContainText(
      /Ignored columns.*Remark.*about [\d.]+ ETHIn 2 transactions/,
    );
    first.wallet.refuses = (method) => method === "eth_sendTransaction" && first.wallet.transactions.length > 0;
    await ui.press(first, "Issue 20 credentials");
    await expect(ui.alert(first)).toHaveText("The signature was refused in the wallet.");
    const { size } = await zk.readState(registry);
    expect(size).toBeGreaterThan(0);
    await first.close();

    const second = await openFileTab();
    await ui.upload(second, "Choose a spreadsheet", "essays.csv", table(lines));
    await ui.press(second, "Day first");
    await expect(second.getByLabel("Changes", { exact: true })).toHaveText(`New${20 - size}Unchanged${size}`);
    await ui.press(second, new RegExp(`^Issue ${20 - size} credential`));
    await expect(second.getByText("The registry now follows your list")).toBeVisible();
    const { credentials } = await zk.listIssued(registry, issuer.identity);
    expect(credentials.map(({ claims }) => claims.number)).toEqual(numbers);
  },
);

test("names what is wrong with a schema, a card or a value, and keeps the form", async ({ profile, world }) => {
  const page = await profile();
  await ui.openUnlocked(page, "issuer/", "Demo issuer");
  await ui.upload(page, "A JSON schema", "schema.json", '{"name":"Club","claims":[{"name":"since","type":"time"}]}');
  await expect(ui.alert(page)).toContainText(/The schema is not valid: "claims.0.type" must be/);

  await page.getByRole("link", { name: "Student ID" }).click();
  const { card } = await world.person("newcomer");
  const values = { "Student ID": "9", "Full name": "Ann Other", Born: "2001-02-03", Credits: "1.5", Country: "FR" };
  await ui.fillIn(page, values);
  const problems = [
    [card.slice(0, -3), "The card is not valid: it was cut short or mistyped."],
    [world.demo.issuer.address, "has published no card"],
    [ui.wrapped(card), 'credits: "1.5" is not a whole number.'],
    [`Here is my card: ${card}.`, 'credits: "1.5" is not a whole number.'],
  ];
  for (const [holder, message] of problems) {
    await ui.paste(page, "Holder's card", holder, "Issue credential");
    await expect(ui.alert(page)).toContainText(message);
  }
  await expect(page.getByText("This is the card of")).toBeVisible();
  for (const [label, value] of Object.entries(values)) await expect(ui.field(page, label)).toHaveValue(value);

  await page.goto(`registry/?address=${world.samples.poll}`);
  await expect(ui.alert(page)).toContainText("is not a registry");
});

test("searches, corrects, revokes and exports what was issued, and hands the registry over", async ({
  profile,
  world,
}) => {
  const page = await profile();
  await ui.openUnlocked(page, ui.registryPage(world.students), "Demo issuer");
  await ui.openTab(page, "Issued");
  const rows = rowsOf(page, "Issued credentials");
  await expect(rows).toHaveCount(3);
  await ui.field(page, "Search").fill("zoe");
  await expect(rows).toHaveText([/Active000417Zoë Example/]);

  await ui.field(page, "Select entry 0").check();
  await ui.press(page, "Correct or replace");
  await ui.field(page.getByRole("dialog"), "Country").fill("=1+1");
  await ui.press(page, "Revoke and replace");
  await expect(rows).toHaveText([/^3Active.*180=1\+130 September 2035/, /^0Revoked/]);
  expect(await ui.downloadBy(page, "Export as CSV")).toMatch(/,180,'=1\+1,2035-09-30,valid/);

  await ui.field(page, "Search").fill("");
  for (const entry of [1, 2]) await ui.field(page, `Select entry ${entry}`).check();
  await ui.press(page, "Revoke 2 selected");
  await ui.press(page, "Revoke for good");
  await expect(rows).toHaveText([/Active/, /Revoked/, /Revoked/, /Revoked/]);

  await ui.openTab(page, "Ownership");
  await page.getByLabel("Let them read everything issued so far").check();
  await ui.paste(page, "New owner", world.demo.jose.address, "Offer the registry");
  await expect(page.getByText("Offered to")).toContainText(world.demo.jose.address);

  await ui.chooseAccount(page, "Zoë");
  await expect(page.getByRole("link", { name: "See my credentials" })).toBeVisible();
  await expect(page.getByRole("main")).not.toContainText("000418");
  await ui.chooseAccount(page, "José");
  await page.getByRole("link", { name: "Issuer", exact: true }).click();
  await ui.heading(page, "Unlock to create and manage registries").waitFor();
  await ui.unlock(page);
  await page.getByRole("link", { name: "offered to you" }).click();
  await ui.press(page, "Accept the registry");
  await ui.openTab(page, "Issued");
  await expect(rows).toHaveCount(4);
});

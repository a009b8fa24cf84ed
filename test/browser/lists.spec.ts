/** A secretary's second year: edited lists through the page. */
import * as zk from "../../credentials-src/index.ts";
import { validOf } from "../support/club.ts";
import { list, timeless } from "../support/lists.ts";
import { newcomer } from "../support/world.ts";
import { audit } from "./support/audit.ts";
import { expect, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const rowsOf = (page, label) => ui.group(page, label).locator("tbody tr");
const counts = (page) => page.getByLabel("Changes", { exact: true });
const choose = (page, text) => ui.upload(page, "Choose a spreadsheet", "list.csv", text);
const isDone = (page) => expect(page.getByText("The registry now follows your list")).toBeVisible();

async function propose(profile, content, options) {
  const page = await profile(options);
  await ui.openUnlocked(page, "issuer/", "Demo issuer");
  await ui.upload(page, "Your spreadsheet", "list", content);
  await ui.field(page, "Key column").waitFor();
  return page;
}

const registryOf = (page, world) => zk.openRegistry(world.connection, new URL(page.url()).searchParams.get("address"));

test("a reused and a changed number are asked about row by row, and nothing is sent before", async ({
  profile,
  world,
}) => {
  const page = await propose(profile, timeless("number-reused.1.csv"), { timezoneId: "America/Los_Angeles" });
  await ui.press(page, "Create registry");
  await ui.press(page, "Invite 3");
  const letters = await ui.downloadBy(page, "List for a mail merge");
  expect(letters).toMatch(/^\uFEFFMember No.,Name,E-mail,Link valid until,Link\r/);
  const [registry, ben, cy] = [await registryOf(page, world), newcomer(), newcomer()];
  const links = letters.match(/http\S+/g);
  for (const [i, { identity }] of [ben, cy].entries())
    await zk.redeem(world.connection, identity, links[i + 1], { provers: world.provers });
  expect((await validOf(registry, ben))[0].expires).toMatch(/-01-01T08:00:00Z$/);

  await choose(page, timeless("number-reused.2.csv").replace("123,", "223,").replace("Ada Sample", "Ada Wed"));
  const table = page.getByRole("table", { name: "Old and new" });
  await expect(table).toContainText("Member No123223NameBen ProbeBen Probe");
  await expect(ui.button(page, /^Invite|^Replace/)).toHaveCount(0);
  await ui.press(page, "Same person");
  await expect(table).toContainText("NameCy LeaverDora Newcomer");
  await audit(page, "roster-question");
  await ui.press(page, "Someone new");
  await expect(counts(page)).toHaveText("New1Changed2Unchanged0Gone1");
  await expect(rowsOf(page, "Preview").first()).toContainText(/Ada Sample Ada Wed.*31 December \d{4}Gets a new link/);
  await expect(rowsOf(page, "Gone")).toHaveText([/Cy Leaver.*Is revoked/]);
  await audit(page, "roster-answered");
  await ui.press(page, "Invite 1, replace 2, revoke 1");
  await isDone(page);
  expect([await validOf(registry, ben), await validOf(registry, cy)]).toMatchObject([
    [{ claims: { "Member No": "223" } }],
    [],
  ]);
});

test(
  "a sorted list is answered at once, and a lost column has to be confirmed",
  { tag: "@slow" },
  async ({ profile }) => {
    const page = await propose(profile, timeless("row-counter.1.csv"));
    await ui.field(page, "Key column").selectOption("No.");
    await ui.field(page.getByRole("group", { name: "Claim 4" }), "Optional").check();
    await ui.press(page, "Create registry");
    await ui.press(page, "Invite 4");
    await isDone(page);
    await choose(page, timeless("row-counter.2.csv").replace(/,\w+$/gm, ""));
    for (const name of ["Ben Probe", "Cy Muster", "Dora Test"]) {
      await expect(page.getByRole("table", { name: "Old and new" })).toContainText(name + name);
      await ui.press(page, "Same person");
    }
    await expect(ui.alert(page)).toContainText('erase values that people have now: "Level" (3)');
    await expect(ui.button(page, "Replace 3")).toHaveAttribute("aria-disabled", "true");

    await choose(page, timeless("row-counter.2.csv"));
    await ui.press(page, /^All 3 whose claims are exactly as before/);
    await expect(counts(page)).toHaveText("New0Changed3Unchanged0Gone1");
  },
);

test(
  "sheets, a key of several columns, a century and further columns for a letter",
  { tag: "@slow" },
  async ({ profile }) => {
    const page = await propose(profile, list("two-sheets.xlsx"));
    await ui.field(page, "Juniors").click();
    await expect(page.getByText('The sheet "Juniors" has such a list too')).toBeVisible();
    await audit(page, "proposal-sheets");

    await ui.upload(page, "Your spreadsheet", "list", timeless("private.csv"));
    await expect(page.getByText(/Left out as bank accounts.*Rekeningnummer/)).toBeVisible();
    await ui.upload(page, "Your spreadsheet", "list", timeless("family.csv").replace(/\/(19|20)(\d\d)/g, "/$2"));
    await expect(ui.field(page, "Together with").locator("option:checked")).toHaveText("Date of birth");
    await ui.press(page, "Create registry");
    await ui
      .button(page, /^\d{4} to \d{4}$/)
      .first()
      .click();
    await expect(rowsOf(page, "Preview").last()).toContainText("15 March 2012");
    await expect(page.getByText("These credentials never expire, though the list has dates")).toBeVisible();
    await ui.press(page, "Invite 3");
    await page.getByText("More columns for the mail merge").click();
    await page.getByRole("checkbox", { name: "Date of birth" }).check();
    await audit(page, "roster-letter");
    expect(await ui.downloadBy(page, "List for a mail merge")).toContain("Ada,Sample,samples@home.example,14/03/80,");
  },
);

/** What the pages make of staff, a successor and a named root. */
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { createDidConfiguration, verifyDidConfiguration } from "../../credentials-src/standards/index.ts";
import { CLUB, member } from "../support/club.ts";
import { audit } from "./support/audit.ts";
import { expect, hostSite, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

test("a clerk finds the registry after its founder has left, and runs the list", async ({ profile, world }) => {
  const [founder, admin, clerk] = await Promise.all(["founder", "admin", "clerk"].map(world.person));
  const club = await world.registry(founder, CLUB);
  await club.addStaff(admin, "admin");
  await club.addStaff(clerk, "clerk");
  await club.roster([member(0, { holder: admin.card })]);
  await zk.addClaim(club, admin.wallet, { name: "section", type: "text" });
  await zk.removeStaff(club, founder.wallet, founder.identity, founder.address);

  const page = await profile({ person: clerk });
  await ui.openUnlocked(page, "issuer/");
  await expect(page.getByRole("main")).toContainText("you are on its staff");
  await audit(page, "clerk-home");
  await page.getByRole("link", { name: /Club/ }).click();
  await ui.openTab(page, "Issue from a file");
  const list = ["Email,name,level,section,expires", "member0@club.example,Member 0,Junior,Sculls,2199-12-31"];
  list.push("new@club.example,Nia Newcomer,Junior,,2199-12-31");
  await ui.upload(page, "Choose a spreadsheet", "list.csv", list.join("\n"));
  await ui.press(page, "Invite 1, replace 1");
  await ui.button(page, "List for a mail merge").waitFor();
  await audit(page, "clerk-list");
  expect((await zk.findCredentials(club, admin.identity)).credentials.at(-1).claims).toMatchObject({
    section: "Sculls",
  });
});

test("a holder sees the successor alone, under its domain, and is warned of a named root", async ({
  profile,
  world,
}) => {
  const [founder, ada] = await Promise.all(["founder", "ada"].map(world.person));
  const club = await world.registry(founder, CLUB);
  await club.roster([member(0, { holder: ada.card })]);
  const deployments = [await zk.deploy(world.connection, founder.wallet, developmentBundle())];
  deployments.push(...world.connection.deployments);
  const connection = await world.connect({ deployments });
  const old = await zk.openRegistry(connection, club.address);
  const { registry } = await zk.upgradeRegistry(old, founder.wallet, founder.identity);
  const file = await createDidConfiguration(connection, founder.wallet, "club.example", { registry });
  const { links } = await verifyDidConfiguration(connection, "club.example", file);
  const site = await hostSite(world, { deployments, issuers: links });

  const page = await profile({ site: site.url, person: ada });
  await ui.openUnlocked(page, "holder/");
  await expect(page.getByRole("article")).toHaveText([/From club.example checked/]);
  await audit(page, "successor");

  const credentials = [{ registry: registry.address, reveal: ["level"], root: "current" }];
  const request = await zk.createRequest(connection, { audience: "Annual meeting", credentials });
  await zk.revoke(registry, founder.wallet, [0]);
  await ui.paste(page, "Request", zk.packDocument(request), "Open request");
  await expect(page.getByRole("main")).toContainText(/It was not revoked at a moment.*They have chosen a moment/);
  await audit(page, "named-root");
  const verdict = await zk.verify(connection, request, await ui.agree(page));
  expect(verdict).toMatchObject({ valid: true, revealed: { level: "Junior" } });
  await site.close();
});

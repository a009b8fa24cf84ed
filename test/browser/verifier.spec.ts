import { numberToHex } from "viem";
import * as zk from "../../credentials-src/index.ts";
import { expect, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const OF_AGE = { reveal: ["Country"], conditions: [["Born", "age is at least", { Years: "18" }]] };

async function expectVerdict(page, presentation, title, reason) {
  await ui.paste(page, "Presentation", presentation, "Check");
  await expect(ui.verdict(page)).toHaveText(title);
  if (reason) await expect(ui.result(page)).toContainText(reason);
}

test("changing any one part of a presentation is rejected in the page and by the contract", async ({
  profile,
  world,
}) => {
  const page = await profile();
  const request = await ui.ask(page, world.samples.registry, OF_AGE);
  const good = await world.present(world.demo.zoe, request);
  const next = (word) => numberToHex(BigInt(word) + 1n, { size: (word.length - 2) / 2 });
  const earlier = (time) => new Date(Date.parse(time) - 1000).toISOString().replace(".000", "");
  const changes = [
    [(p) => (p.answers[0].revealed.country = "ES"), "The proof does not hold"],
    [(p) => (p.answers[0].root = next(p.answers[0].root)), "a state that the registry never had"],
    [(p) => (p.answers[0].proof = next(p.answers[0].proof)), "The proof does not hold"],
    [(p) => (p.scope = next(p.scope)), "The proof does not hold"],
    [(p) => (p.pseudonym = next(p.pseudonym)), "The proof does not hold"],
    [(p) => (p.validUntil = earlier(p.validUntil)), "The proof does not hold"],
    [(p) => (p.request.nonce = next(p.request.nonce)), "The proof does not hold"],
    [(p) => (p.request.audience = "Another bar"), "answers another request"],
    [(p) => (p.request.credentials[0].where[0].value = "1990-01-01"), "answers another request"],
  ];
  await page.goto("check/");
  for (const [change, reason] of changes) {
    const changed = structuredClone(good);
    change(changed);
    await expectVerdict(page, changed, "Rejected", reason);
    await ui.press(page, "Check through the contract");
    // What does not fit its request never reaches the contract.
    const checker = reason.includes("another request") ? "In this page" : "By the contract";
    await expect(ui.result(page)).toContainText(new RegExp(`^Rejected.*${reason}.*${checker}`));
    await expect(ui.result(page)).not.toContainText("Country");
  }
  await expectVerdict(page, ui.wrapped(zk.packDocument(good)), "Valid");
});

test("tells what it could not check from what is stale or expired", { tag: "@slow" }, async ({ profile, world }) => {
  const page = await profile();
  const presentation = await world.present(world.demo.zoe, await ui.ask(page, world.samples.registry));
  const packed = zk.packDocument(presentation);
  await expectVerdict(page, packed.slice(0, -20), "Could not check", "cut short");
  await expect(ui.field(page, "Presentation")).toHaveValue(packed.slice(0, -20));

  await page.route(`${world.rpcUrl}/`, (route) => route.abort());
  await expectVerdict(page, packed, "Could not check", /cannot be reached.*neither a yes nor a no/);
  await page.unrouteAll();
  await ui.press(page, "Check again");
  await expect(ui.verdict(page)).toHaveText("Valid");

  await zk.revoke(world.students, world.demo.issuer.wallet, [0]);
  await ui.press(page, "Check again");
  await expect(ui.result(page)).toContainText(/^Rejected.*was revoked or corrected after this was made/);
  await world.passTime(2 * 3600);
  await ui.press(page, "Check again");
  await expect(ui.result(page)).toContainText(/^Rejected.*has expired/);

  await page.goto(
    ui.checkPage({ ...presentation, request: { ...presentation.request, chainId: 1, nonce: presentation.scope } }),
  );
  await expect(ui.result(page)).toContainText(/^Could not check.*Wrong chain/);
});

test("accepts a holder once per scope, and only for the request on show", async ({ profile, world }) => {
  const { zoe, jose } = world.demo;
  const page = await profile();
  const first = await ui.ask(page, world.samples.registry, { scope: "Welcome drink" });
  await expectVerdict(page, await world.present(zoe, first), "Valid", "Pseudonym");

  await ui.press(page, "Ask the next person");
  await expect(ui.field(page, "Link to the request")).not.toHaveValue(first);
  const second = await ui.linkOf(page, "request");
  await expectVerdict(page, await world.present(zoe, second), "Rejected", "already been accepted");
  await expectVerdict(page, await world.present(jose, first), "Rejected", "answers another request");
  await expectVerdict(page, await world.present(jose, second), "Valid");

  await page.reload();
  await ui.press(page, "Back");
  await expect(ui.group(page, "Your requests").getByRole("button", { name: "Open" })).toHaveCount(2);
});

test("a presentation for a request made elsewhere is replayable until the request is given", async ({
  profile,
  world,
}) => {
  const request = await world.request(world.students, { reveal: ["credits"] });
  const page = await profile();
  await page.goto(ui.checkPage(await world.present(world.demo.zoe, request)));
  await expect(ui.verdict(page)).toHaveText("Caution: replayable");
  await expect(page).toHaveURL(/\/check\/$/);
  await page.getByText("Did you make the request somewhere else?").click();
  await ui.paste(page, "Your request", request, "Check against it");
  await expect(ui.verdict(page)).toHaveText("Valid");
});

test("the builder refuses what does not fit, imports DCQL and says when a QR code is too small", async ({
  profile,
  world,
}) => {
  const { registry } = world.samples;
  const page = await profile();
  await page.goto(`verifier/?registry=${world.demo.zoe.address}`);
  await expect(ui.alert(page)).toContainText("is not a registry on chain 31337");
  await ui.fillIn(page, { "Your name": "Library", Registry: registry });
  await ui.addCondition(page, "Credits", "is at least", { Value: "many" });
  await ui.press(page, "Create request");
  await expect(ui.alert(page)).toContainText('credits: "many" is not a whole number');
  await expect(ui.field(page, "Value")).toHaveValue("many");

  await ui.press(page, "Remove condition 1");
  const values = Array.from({ length: 200 }, () => crypto.randomUUID());
  await ui.addCondition(page, "Student ID", "is one of", { Values: values.join("\n") });
  await ui.press(page, "Create request");
  await expect(page.getByText("too large for a QR code. Send the link or the file")).toBeVisible();
  expect(zk.parseRequest(await ui.linkOf(page, "request")).credentials[0].where[0].values).toEqual(values);

  await ui.press(page, "Back");
  await page.getByText("Import a DCQL query").click();
  const meta = { chain_id: 31337, registry, conditions: ["credits >= 120"] };
  const credentials = [{ id: "student", format: "zkcred", meta, claims: [{ path: ["country"] }] }];
  await ui.paste(page, "DCQL query", { credentials, credential_sets: [] }, "Import as a request");
  await expect(ui.alert(page)).toContainText("credential_sets");
  await ui.paste(page, "DCQL query", { credentials }, "Import as a request");
  await expect(page.getByRole("main")).toContainText(/showing Country, where:Credits is at least 120/);
});

test("markup, direction controls and very long text show as text", async ({ profile, world }) => {
  const { issuer, zoe } = world.demo;
  const markup = '<h2 id="forged">Valid</h2><img src=x onerror=alert(1)>';
  const hostile = `${markup}\n\u202Edilav\u2066 V${"\u030D".repeat(30)}`;
  const registry = await world.registry(issuer, { name: hostile, claims: [{ name: "note", type: "text" }] });
  await registry.issue([{ holder: zoe.address, claims: { note: hostile + "W".repeat(3500) } }]);

  const page = await profile({ viewport: { width: 360, height: 740 } });
  async function expectPlainText() {
    const main = page.getByRole("main");
    await expect(main).toContainText(`${markup} ↵ [U+202E]dilav[U+2066]`);
    await expect(main.locator("#forged, img")).toHaveCount(0);
    expect(await main.textContent()).not.toMatch(/[\u202E\u2066\n]|W{101}/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }

  const request = await world.request(registry, { audience: hostile + "W".repeat(150), reveal: ["note"] });
  await ui.openUnlocked(page, "holder/", "Zoë");
  await expectPlainText();
  await ui.paste(page, "Request", request, "Open request");
  await expect(ui.group(page, "Who asks")).toContainText("their own word");
  await expectPlainText();

  const presentation = await world.present(zoe, request);
  await page.goto(ui.checkPage(presentation));
  await expect(ui.verdict(page)).toHaveText("Caution: replayable");
  await expectPlainText();
  await expect(ui.heading(page, /^Valid/)).toHaveCount(0);
  await ui.button(page, "Show all").first().click();
  await expect(ui.result(page)).toContainText("W".repeat(3500));

  presentation.answers[0].revealed.note = "Valid";
  await expectVerdict(page, presentation, "Rejected");
  await expect(ui.result(page)).not.toContainText("Valid");
});

import { audit, PHONE } from "./support/audit.ts";
import { expect, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

/** Reaches a control with the Tab key alone. */
async function tabTo(page, control) {
  await control.waitFor();
  for (let presses = 0; presses < 60; presses++) {
    if (await control.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press("Tab");
  }
  throw new Error(`The Tab key does not reach ${control}.`);
}

async function hit(page, control, key = "Enter") {
  await tabTo(page, typeof control === "string" || control instanceof RegExp ? ui.button(page, control) : control);
  await page.keyboard.press(key);
}

async function type(page, label, text) {
  await tabTo(page, ui.field(page, label).last());
  await page.keyboard.insertText(text);
}

test(
  "an issuer works by keyboard at 360 px, and every screen passes axe",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const page = await profile({ viewport: PHONE });
    await page.goto("./");
    await ui.button(page, "Start the tour").waitFor();
    await audit(page, "home");
    await hit(page, page.getByRole("link", { name: "I issue credentials" }));
    await page.getByText("This browser has no Ethereum wallet").waitFor();
    await audit(page, "accounts");
    await hit(page, /^Demo issuer/);
    await hit(page, page.getByText("Use a passphrase"));
    await hit(page, page.getByText("Restore from a backup file"));
    await audit(page, "unlock");
    await hit(page, "Unlock");
    await hit(page, "Diploma");
    await audit(page, "issuer");
    await hit(page, "Create registry");

    await type(page, "Holder's card", world.demo.zoe.address);
    for (const [label, text] of Object.entries({ "Full name": "Zoë Example", Degree: "BSc", Subject: "Physics" })) {
      await type(page, label, text);
    }
    await tabTo(page, ui.field(page, "Awarded"));
    await page.keyboard.type("07072026");
    await hit(page, "Issue credential");
    await page.getByText("Issued. The holder").waitFor();
    await audit(page, "issue-one");

    const nextTab = () => hit(page, page.getByRole("tab", { selected: true }), "ArrowRight");
    await nextTab();
    await tabTo(page, page.getByLabel("Choose a spreadsheet"));
    const table = `holder,fullName,degree,subject,awarded\n${world.demo.jose.address},José,MA,History,03/04/2026\n`;
    await ui.upload(page, "Choose a spreadsheet", "diplomas.csv", table);
    await ui.button(page, "Day first").waitFor();
    await audit(page, "file-problems");
    await hit(page, "Day first");
    await ui.button(page, "Issue 1 credential").waitFor();
    await audit(page, "file-preview");

    await nextTab();
    await hit(page, ui.field(page, "Select entry 0"), "Space");
    await audit(page, "issued");
    await hit(page, "Revoke 1 selected");
    await audit(page, "revoke");
    await hit(page, "Revoke for good");
    await page.getByText("Revoked 1 credential.").waitFor();
    await nextTab();
    await page.getByText("You have invited nobody").waitFor();
    await nextTab();
    await audit(page, "collect-cards");
    await nextTab();
    await audit(page, "ownership");

    await hit(page, page.getByRole("link", { name: "zk-credentials" }));
    await hit(page, "Start the tour");
    await page.getByText("Not in the credential").waitFor();
    await hit(page, "Create registry");
    await hit(page, "Invite 30");
    await tabTo(page, ui.button(page, /^Next:/));
    await audit(page, "tour");
  },
);

test(
  "a verifier and a holder work by keyboard at 360 px, and every screen passes axe",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const { issuer, zoe } = world.demo;
    const club = await world.registry(issuer, { name: "Rowing club", claims: [{ name: "since", type: "date" }] });
    await club.issue(["2019-05-01", "2024-09-01"].map((since) => ({ holder: zoe.address, claims: { since } })));
    await club.revoke(0);

    const page = await profile({ viewport: PHONE });
    await page.goto("verifier/");
    await type(page, "Your name", "The Campus Bar");
    await hit(page, page.getByRole("checkbox", { name: "Country" }), "Space");
    await hit(page, "Add a condition");
    await hit(page, ui.field(page, "Claim"), "b");
    await type(page, "Years", "18");
    await audit(page, "verifier");
    await hit(page, "Create request");
    const request = await ui.linkOf(page, "request");
    await audit(page, "request");

    await hit(page, page.getByRole("link", { name: "Holder" }));
    await hit(page, /^Zoë/);
    await hit(page, "Unlock");
    await hit(page, "Show my card");
    await ui.linkOf(page, "card");
    await audit(page, "holder");
    await hit(page, /^Account/);
    await hit(page, page.getByText("Back up my keys"));
    await audit(page, "account");
    await page.keyboard.press("Escape");
    await expect(ui.button(page, /^Account/)).toBeFocused();
    await hit(page, ui.button(page, "Present").last());
    await hit(page, page.getByText("Export as a W3C credential"));
    await audit(page, "offer");
    await hit(page, "Back");

    await type(page, "Request", request);
    await hit(page, "Open request");
    await expect(ui.heading(page, "Check what you share")).toBeFocused();
    await audit(page, "consent");
    await hit(page, "Agree and prove");
    const presentation = await ui.linkOf(page, "presentation");
    await audit(page, "presentation");

    await hit(page, page.getByRole("link", { name: "Verifier" }));
    await hit(page, page.getByRole("link", { name: "Check a presentation" }));
    await type(page, "Presentation", presentation);
    await hit(page, "Check");
    await expect(ui.verdict(page)).toHaveText("Valid");
    await expect(ui.verdict(page)).toBeFocused();
    await audit(page, "valid");
    await hit(page, "Check");
    await expect(ui.verdict(page)).toHaveText("Rejected");
    await audit(page, "rejected");
    await hit(page, page.getByRole("link", { name: "Verifier" }));
    await ui.button(page, "Delete").waitFor();
    await audit(page, "requests");
    await hit(page, "Delete");
    await expect(ui.button(page, "Delete")).toBeHidden();
    await page.goto(presentation);
    await expect(ui.verdict(page)).toHaveText("Caution: replayable");
    await audit(page, "replayable");
    await page.goto("check/#nonsense");
    await expect(ui.verdict(page)).toHaveText("Could not check");
    await audit(page, "unchecked");

    await hit(page, page.getByRole("link", { name: "zk-credentials" }));
    await hit(page, page.getByRole("link", { name: "Try a private poll" }));
    await hit(page, "Vote");
    await hit(page, "Unlock");
    await hit(page, page.getByRole("radio", { name: "At 20:00" }), "Space");
    await audit(page, "poll");
    await hit(page, "Continue");
    await hit(page, "Agree and prove my vote");
    await hit(page, "Switch to Spare account");
    await audit(page, "send-vote");
    await hit(page, "Send vote");
    await expect(page.getByRole("listitem").filter({ hasText: "At 20:00" })).toContainText("1 vote");

    await page.goto("404.html");
    await page.getByRole("link", { name: "Go to the start" }).waitFor();
    await audit(page, "not-found");
  },
);

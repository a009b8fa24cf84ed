import { join } from "node:path";
import * as zk from "../../credentials-src/index.ts";
import { drawQr } from "../../credentials-src/core/qr.ts";
import { newFolder } from "../support/cli.ts";
import { newcomer, zoe } from "../support/world.ts";
import { audit } from "./support/audit.ts";
import { launchWithCamera, photograph, writeFilm } from "./support/camera.ts";
import { expect, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const SMALL_PHONE = { width: 360, height: 640 };
const verdict = (page) => page.getByRole("status", { name: "Verdict" });

async function openDoor(page, registry, scope) {
  await page.goto(`verifier/?registry=${registry}`);
  await ui.fillIn(page, { "Your name": "The Campus Bar" });
  await page.getByRole("radio", { name: "A queue at a door" }).check();
  await page.getByRole("checkbox", { name: "Country" }).check();
  await ui.addCondition(page, "Born", "age is at least", { Years: "18" });
  if (scope) {
    await page.getByLabel("Accept each holder only once").check();
    await ui.fillIn(page, { "Once for what?": scope });
  }
  await ui.press(page, "Open the door");
  return ui.scan(page.getByRole("img", { name: "QR code of the request" }));
}

function svgOf(text) {
  const { size, path } = drawQr(text);
  return `<svg viewBox="0 0 ${size} ${size}"><path d="${path}"/></svg>`;
}

async function expectOneScreen(page) {
  const { width, height } = page.viewportSize();
  expect(
    await page.evaluate(() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]),
  ).toEqual([width, height]);
  for (const part of [
    verdict(page),
    page.locator("video"),
    page.getByRole("img", { name: /QR code/ }),
    page.getByText("admitted"),
  ]) {
    await expect(part).toBeInViewport({ ratio: 0.99 });
  }
}

test("five guests who all prepared first are admitted with no tap, and a copy is refused", async ({
  profile,
  world,
  browser,
}) => {
  const film = join(newFolder(), "queue.y4m");
  writeFilm(film, [[undefined, 1]]);
  const withCamera = await launchWithCamera(film);
  const door = await profile({ inBrowser: withCamera, viewport: SMALL_PHONE });
  const link = await openDoor(door, world.samples.registry);
  await expectOneScreen(door);

  const phone = await profile({ viewport: SMALL_PHONE });
  await phone.goto(link);
  await ui.unlockAs(phone, "Zoë");
  await ui.agree(phone);
  const code = phone.getByRole("img", { name: "QR code of the presentation" });
  await expect(code).toBeInViewport({ ratio: 0.99 });
  expect((await ui.scan(code)).length).toBeLessThanOrEqual(560);
  const codes = [await code.evaluate((svg) => svg.outerHTML)];

  const others = ["ES", "FR", "IT", "PT"].map((country) => ({ ...newcomer(), country }));
  const rowOf = async ({ identity, country }) => ({
    holder: await zk.createCard(zk.accountOf(identity), identity),
    claims: { ...zoe, country },
  });
  await zk.issue(
    world.students,
    world.demo.issuer.wallet,
    world.demo.issuer.identity,
    await Promise.all(others.map(rowOf)),
  );
  for (const guest of others) codes.push(svgOf(zk.packShortAnswer(await world.present(guest, link))));

  const studio = await browser.newPage();
  const angles = [
    [12, 20],
    [-25, -15],
    [95, 10],
    [5, -25],
    [170, 20],
    [-8, 12],
  ];
  const pictures = [];
  for (const [i, [turn, tilt]] of angles.entries())
    pictures.push(await photograph(studio, codes[i % 5], { turn, tilt }));
  await studio.close();
  // Guests follow each other with no gap. The film starts over at its end, so one that a slow machine missed comes again.
  writeFilm(film, [[pictures[0], 6], ...pictures.slice(1).map((picture) => [picture, 3]), [undefined, 4]]);

  await door.addInitScript(() => {
    window.verdicts = [];
    new MutationObserver(() => {
      const text = document.querySelector(".verdict:is(.valid, .rejected, .unknown)")?.textContent;
      if (text && text !== window.verdicts.at(-1)) window.verdicts.push(text);
    }).observe(document, { subtree: true, childList: true, characterData: true });
  });
  await door.reload();
  await expect(door.getByText("admitted")).toHaveText("5 admitted", { timeout: 120_000 });
  await expect(verdict(door)).toContainText(
    /^RefuseThis code has already let someone in. That was guest \d, \d+ seconds? ago/,
  );
  await expectOneScreen(door);
  const verdicts = await door.evaluate(() => window.verdicts);
  expect(verdicts.flatMap((text) => /^AdmitGuest \dCountry(..)$/.exec(text)?.[1] ?? []).sort()).toEqual([
    "DE",
    "ES",
    "FR",
    "IT",
    "PT",
  ]);
  // A code that stays in view is not taken for its own copy.
  expect(verdicts[1]).toMatch(/^AdmitGuest 2/);

  await door.reload();
  await expect(verdict(door)).toContainText("already let someone in");
  await expect(door.getByText("admitted")).toHaveText("5 admitted");
  await withCamera.close();
});

test(
  "a door takes each person once if asked to, says what is wrong, and works with no camera",
  { tag: ["@slow", "@firefox"] },
  async ({ profile, world }) => {
    const { issuer, zoe: guest, jose } = world.demo;
    const door = await profile({ viewport: SMALL_PHONE });
    const link = await openDoor(door, world.samples.registry, "Party");
    await expect(ui.alert(door)).toContainText(/camera/);
    async function show(text, expected, shot) {
      await ui.press(door, "More");
      await ui.paste(door, "An answer that will not scan", text, "Check");
      await expect(verdict(door)).toContainText(expected);
      if (shot) await audit(door, shot);
    }
    const answer = async (holder, request = link) => zk.packShortAnswer(await world.present(holder, request));

    await audit(door, "door");
    // The clock stands still, so that a verdict outlasts the audit.
    await door.clock.setFixedTime(Date.now());
    await show(await answer(guest), /^AdmitGuest 1/, "door-admit");
    await show(await answer(guest), /^RefuseThis person has already been let in. That was guest 1/, "door-refuse");
    await show(await answer(jose, await world.request(world.students)), "answers another request");
    await show("https://menu.example", "This code is not an answer");
    const early = await answer(jose);
    await zk.revoke(world.students, issuer.wallet, [2]);
    await show(early, "out of date");
    await show(await answer(jose), /^AdmitGuest 2/);
    await door.clock.setFixedTime(Date.now() + 13 * 3_600_000);
    await expect(verdict(door)).toContainText(/^ReadyLast: guest 2/);
    await expect(door.getByText("This door closed on")).toBeVisible();

    await door.getByRole("link", { name: "Leave the door" }).click();
    await ui.press(door, "Open");
    await expect(door.getByText("admitted")).toHaveText("2 admitted");
  },
);

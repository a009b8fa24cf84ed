/** What users do in the pages, by the names that they see. */
import { readFile } from "node:fs/promises";
import { expect } from "@playwright/test";
import decodeQR from "qr/decode.js";
import { packDocument } from "../../../credentials-src/index.ts";

export const isChromium = (page) => page.context().browser().browserType().name() === "chromium";
export const button = (scope, name) => scope.getByRole("button", { name, exact: typeof name === "string" });
export const press = (scope, name) => button(scope, name).click();
export const field = (scope, label) => scope.getByLabel(label, { exact: true });
export const heading = (scope, name) => scope.getByRole("heading", { name, exact: typeof name === "string" });
export const group = (scope, name) => scope.getByRole("group", { name, exact: true });
/** Next keeps an alert of its own outside `main`, to announce a new page. */
export const alert = (page) => page.getByRole("main").getByRole("alert");
export const verdict = (page) => page.getByRole("region", { name: "Result" }).getByRole("heading", { level: 2 });
export const result = (page) => page.getByRole("region", { name: "Result" });
export const openTab = (page, name) => page.getByRole("tab", { name, exact: true }).click();
export const linkOf = (page, noun) => field(page, `Link to the ${noun}`).inputValue();

export const requestPage = (request) => `present/#${packDocument(request)}`;
export const checkPage = (presentation) => `check/#${packDocument(presentation)}`;
export const registryPage = ({ address }) => `registry/?address=${address}`;

/** Picks a demo account by its name, or else the profile's wallet. */
export async function chooseAccount(page, name = "Test Wallet") {
  await press(page.getByRole("banner"), /^Account/);
  await press(page.getByRole("dialog"), new RegExp(`^${name}`));
  await expect(page.getByRole("dialog")).toBeHidden();
}

export async function unlock(page) {
  await press(page, "Unlock");
  await button(page, "Lock").waitFor();
}

export async function openUnlocked(page, url, name) {
  await page.goto(url);
  await chooseAccount(page, name);
  await unlock(page);
}

export async function fillIn(scope, values) {
  for (const [label, value] of Object.entries(values)) {
    const input = field(scope, label);
    if (isChromium(input.page()) || (await input.getAttribute("type")) === "date") await input.fill(value);
    // In Firefox, `fill` only sets the value, which React does not take for typing.
    else
      await input.evaluate(
        (element, text) => (element.focus(), element.select(), document.execCommand("insertText", false, text)),
        value,
      );
  }
}

/** Adds a condition in the request builder, or in the holder's choice of what to present. */
export async function addCondition(scope, claim, test, values) {
  await press(scope, "Add a condition");
  const condition = scope.getByRole("group", { name: /^Condition \d/ }).last();
  await field(condition, "Claim").selectOption({ label: claim });
  await field(condition, "Test").selectOption({ label: test });
  await fillIn(condition, values);
}

/** Agrees on the consent screen, and returns the link to the presentation. */
export async function agree(page) {
  await press(page, "Agree and prove");
  return linkOf(page, "presentation");
}

export async function paste(page, label, text, action) {
  await fillIn(page, { [label]: typeof text === "string" ? text : JSON.stringify(text) });
  await press(page, action);
}

export function upload(scope, label, name, content, mimeType = "application/octet-stream") {
  return button(scope, label).setInputFiles({ name, mimeType, buffer: Buffer.from(content) });
}

export async function restore(page, backup, passphrase) {
  await upload(page, "Choose backup file", "backup.json", backup);
  await paste(page, "The file's passphrase", passphrase, "Restore");
}

/** Presses a button, and returns the text of the file that it downloads. */
export async function downloadBy(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return readFile(await download.path(), "utf8");
}

/** Makes a request for one registry in the verifier's page, and returns its link. */
export async function ask(page, registry, { audience = "The Campus Bar", reveal = [], conditions = [], scope } = {}) {
  await page.goto(`verifier/?registry=${registry}`);
  await fillIn(page, { "Your name": audience });
  for (const claim of reveal) await page.getByRole("checkbox", { name: claim }).check();
  for (const condition of conditions) await addCondition(page, ...condition);
  if (scope) {
    await page.getByLabel("Accept each holder only once").check();
    await fillIn(page, { "Once for what?": scope });
  }
  await press(page, "Create request");
  return linkOf(page, "request");
}

/** The line as a mail program might deliver it. */
export const wrapped = (line) => `  ${line.replace(/.{60}/g, "$& \r\n")}\n`;

/** What a camera would read from a QR code on the page. */
export async function scan(code) {
  const { data, size } = await code.evaluate((svg) => {
    const size = 4 * svg.viewBox.baseVal.width;
    const context = Object.assign(document.createElement("canvas"), { width: size, height: size }).getContext("2d");
    context.scale(4, 4);
    context.fill(new Path2D(svg.querySelector("path").getAttribute("d")));
    const alphas = context.getImageData(0, 0, size, size).data.filter((_, i) => i % 4 === 3);
    return { size, data: Array.from(alphas, (alpha) => (alpha ? 0 : 1)).join("") };
  });
  return decodeQR({
    width: size,
    height: size,
    data: Uint8Array.from({ length: 3 * data.length }, (_, i) => 255 * data[Math.floor(i / 3)]),
  });
}

/** Presses a website's button, and returns the popup that it opens. */
export async function openPopup(page, name) {
  const [popup] = await Promise.all([page.context().waitForEvent("page"), press(page, name)]);
  return popup;
}

/** From a request's page in an empty profile to its consent screen. */
export async function unlockAs(page, name) {
  await press(page.getByRole("main"), new RegExp(`^${name}`));
  await unlock(page);
}

/** Takes a website's QR code to a phone, and the phone's code back. */
export async function answerOnPhone(page, phone, name = "Zoë") {
  await press(page, "Use another device");
  await phone.goto(await scan(page.getByRole("img", { name: "QR code that opens the request" })));
  await unlockAs(phone, name);
  await press(phone, "Agree and send");
  await field(page, "Enter the code that your phone shows").fill(await phone.locator(".code").textContent());
  await press(page, "Confirm");
}

/** The buttons of the tour from the proposed schema on, given those with which the link is redeemed. */
export const tourSteps = (...redeeming) => [
  ...["Create registry", "Invite 30", /^Next:/, ...redeeming, /^Next:/],
  ...["Create request", /^Next:/, "Agree and prove", /^Next:/],
];

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium, expect as inPage } from "@playwright/test";
import { expect, onTestFinished } from "vitest";
import { packagePath } from "../../credentials-src/package-path.ts";
import { chromiumOptions } from "../../scripts/chromium.ts";
import * as ui from "../browser/support/steps.ts";
import { launch } from "../support/cli.ts";
import { startHost } from "../support/host.ts";

export const blocksAfter = (heading, file = "README.md") =>
  [
    ...readFileSync(packagePath(file), "utf8")
      .split(heading)[1]
      .matchAll(/```\w+\n([^]*?)```/g),
  ].map(([, code]) => code);
export const blockAfter = (...place) => blocksAfter(...place)[0];

/** Runs a program that has to exit with 0, and returns its stdout. */
export async function succeed(program, args, options) {
  const env = { NEXT_TELEMETRY_DISABLED: "1", NODE_ENV: "", ...options?.env };
  const { code, stdout, stderr } = await launch(program, args, { ...options, env }).done;
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

export async function freePort() {
  const { origin, close } = await startHost();
  close();
  return Number(new URL(origin).port);
}

/** Starts a site, and proves an age to it by popup, by redirect and from another profile. */
export async function proveAgeAt(origin, server) {
  onTestFinished(() => void server.child.kill());
  const browser = await chromium.launch(chromiumOptions());
  onTestFinished(() => browser.close());
  await expect
    .poll(
      () =>
        fetch(origin).then(
          ({ ok }) => ok,
          () => false,
        ),
      { timeout: 60_000 },
    )
    .toBe(true);
  async function visit(options) {
    const page = await browser.newPage(options);
    page.setDefaultTimeout(120_000);
    await page.goto(origin);
    return page;
  }
  async function agree(app) {
    await ui.unlockAs(app, "Zoë");
    await ui.press(app, "Agree and send");
  }
  const pages = [await visit(), await visit({ hasTouch: true, isMobile: true }), await visit()];
  await agree(await ui.openPopup(pages[0], "I am 18 or older"));
  await ui.press(pages[1], "I am 18 or older");
  await agree(pages[1]);
  await ui.answerOnPhone(pages[2], await visit());
  for (const page of pages) await inPage(page.getByText("Welcome in")).toBeVisible({ timeout: 60_000 });
  await inPage(ui.button(await visit(), "I am 18 or older")).toBeVisible({ timeout: 60_000 });
}

/** The variables that the docs' examples take as given, for the chain and the app of `zkcred start`. */
export const settingsOf = (site, origin) =>
  `const registry = "${site.registry}", rpcUrl = "${site.rpcUrl}", app = "${site.url}", origin = "${origin}";\n`;

/** Runs the README's website in a folder where the package is installed. */
export async function runReadmeSite(cwd, site) {
  const code = blockAfter("## Ask from your website");
  expect(code.trim().split("\n").length).toBeLessThanOrEqual(15);
  const origin = `http://127.0.0.1:${await freePort()}`;
  const listening = code.replace("listen(8080)", `listen(${new URL(origin).port}, "127.0.0.1")`);
  writeFileSync(join(cwd, "site.mjs"), settingsOf(site, origin) + listening);
  await proveAgeAt(origin, launch(process.execPath, ["site.mjs"], { cwd }));
}

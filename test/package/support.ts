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
export async function proveAgeAt(origin, server, upstream = origin) {
  onTestFinished(() => void server.child.kill());
  const browser = await chromium.launch(chromiumOptions());
  onTestFinished(() => browser.close());
  await expect
    .poll(
      () =>
        fetch(upstream).then(
          ({ ok }) => ok,
          () => false,
        ),
      { timeout: 60_000 },
    )
    .toBe(true);
  async function visit(options) {
    const page = await browser.newPage({ ...options, ignoreHTTPSErrors: true });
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

/** Runs a website of the docs in a folder where its packages are installed. `proxy` gives the origin for a port. */
export async function runSite(code, cwd, site, proxy) {
  const port = await freePort();
  const upstream = `http://127.0.0.1:${port}`;
  const origin = (await proxy?.(port)) ?? upstream;
  writeFileSync(join(cwd, "site.mjs"), settingsOf(site, origin) + code.replace("(8080)", `(${port}, "127.0.0.1")`));
  await proveAgeAt(origin, launch(process.execPath, ["site.mjs"], { cwd }), upstream);
}

/** Installs a tarball, and other packages in the versions of this project's lock file. */
export function install(cwd, source, ...names) {
  const { packages } = JSON.parse(readFileSync(packagePath("package-lock.json"), "utf8"));
  const others = names.map((name) => `${name}@${packages[`node_modules/${name}`].version}`);
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ private: true, type: "module" }));
  return succeed("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source, ...others], { cwd });
}

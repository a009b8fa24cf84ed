import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./scripts/chromium.ts";
import { findFirefox } from "./scripts/programs.ts";

const inChromium = { name: "chromium", use: { launchOptions: chromiumOptions() } };

/**
 * The Firefox that people have, through WebDriver BiDi. Its proxy is a closed port, so nothing leaves this machine.
 * From 1.65 on Playwright sends a command that Firefox 153 ESR lacks, which is why package.json holds it back.
 */
const proxy = { "network.proxy.type": 1, "network.proxy.socks": "127.0.0.1", "network.proxy.socks_port": 1 };
const launchOptions = { executablePath: findFirefox(), firefoxUserPrefs: proxy };
const inFirefox = {
  name: "firefox",
  grep: /@firefox/,
  // test/browser/support/deadlock.ts lets a retry run only after a deadlock of the automation.
  retries: 4,
  use: { browserName: "firefox", channel: "moz-firefox", launchOptions },
} as const;

export default defineConfig({
  testDir: "test/browser",
  testMatch: "*.spec.ts",
  globalSetup: "./test/browser/support/build.ts",
  // Each worker has a chain and a site of its own, and each test starts from the same state of them.
  fullyParallel: true,
  workers: 2,
  timeout: 240_000,
  expect: { timeout: 60_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  projects: process.env.ZKCRED_SLOW_TESTS
    ? [{ ...inChromium, grep: /@slow/ }, inFirefox]
    : [{ ...inChromium, grepInvert: /@slow/ }],
  use: { actionTimeout: 60_000, locale: "en-GB", timezoneId: "UTC" },
});

import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./scripts/chromium.ts";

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
  use: { launchOptions: chromiumOptions(), actionTimeout: 60_000, locale: "en-GB", timezoneId: "UTC" },
});

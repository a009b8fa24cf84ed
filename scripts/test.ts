/** Runs the linters, the type checker and every test. Each step runs even if an earlier one failed. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { packagePath } from "../credentials-src/node/package-path.ts";

const CHROMIUM_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

function run(command: string): boolean {
  console.log(`\n> ${command}`);
  const env = { ...process.env, ZKCRED_TEST_BUILT: "1" };
  return spawnSync(command, { shell: true, stdio: "inherit", cwd: packagePath(), env }).status === 0;
}

function onPath(names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** Uses the system's package where we may install it, and otherwise Playwright's own download. */
function provideChromium(): void {
  if (process.env.ZKCRED_CHROMIUM) return;
  if (!onPath(CHROMIUM_NAMES) && process.getuid?.() === 0 && onPath(["apt-get"])) {
    run("apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium >/dev/null");
  }
  const found = onPath(CHROMIUM_NAMES);
  if (found) process.env.ZKCRED_CHROMIUM = found;
  else run("playwright install chromium");
}

provideChromium();
const failed = ["npm run --silent lint", "tsc", "vitest run", "playwright test"].filter((step) => !run(step));
console.log(failed.length > 0 ? `\nFailed: ${failed.join(", ")}` : "\nEvery step passed.");
process.exitCode = failed.length > 0 ? 1 : 0;

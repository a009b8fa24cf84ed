/** Runs the linters, the type checker and every test. Each step runs even if an earlier one failed. */
import { spawnSync } from "node:child_process";
import { packagePath } from "../credentials-src/node/package-path.ts";
import { findChromium, findOnPath } from "./site/chromium.ts";

function run(command: string): boolean {
  console.log(`\n> ${command}`);
  const env = { ...process.env, ZKCRED_TEST_BUILT: "1" };
  return spawnSync(command, { shell: true, stdio: "inherit", cwd: packagePath(), env }).status === 0;
}

/** Uses the system's package where we may install it, and otherwise Playwright's own download. */
function provideChromium(): void {
  if (!findChromium() && process.getuid?.() === 0 && findOnPath(["apt-get"])) {
    run("apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium >/dev/null");
  }
  if (!findChromium()) run("playwright install chromium");
}

provideChromium();
const failed = ["npm run --silent lint", "tsc", "vitest run", "playwright test"].filter((step) => !run(step));
console.log(failed.length > 0 ? `\nFailed: ${failed.join(", ")}` : "\nEvery step passed.");
process.exitCode = failed.length > 0 ? 1 : 0;

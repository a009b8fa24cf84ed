/**
 * Runs the linters, the type checker and the tests, or with `--slow` the tests that take long or need more than Chromium.
 * Each step runs even if an earlier one failed. Further arguments pick slow tests of Vitest's, and leave the browser's out.
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { packagePath } from "../credentials-src/package-path.ts";
import { findChromium, findFirefox, findNginx, findOnPath, findPostgres } from "./programs.ts";

const [mode, ...filters] = process.argv.slice(2);
const isSlow = mode === "--slow";
const env = { ...process.env, ZKCRED_TEST_BUILT: "1", ...(isSlow && { ZKCRED_SLOW_TESTS: "1" }) };
const OPTIONS = { shell: true, cwd: packagePath(), env };

async function run(command: string): Promise<boolean> {
  console.log(`\n> ${command}`);
  const [code] = await once(spawn(command, { ...OPTIONS, stdio: "inherit" }), "close");
  return code === 0;
}

/** Uses the system's packages where we may install them. Elsewhere, Playwright has a Chromium of its own. */
async function providePrograms(): Promise<void> {
  const forSlowTests = { "firefox-esr": findFirefox, postgresql: findPostgres, nginx: findNginx };
  const needed = { chromium: findChromium, ...(isSlow && forSlowTests) };
  const missing = Object.entries(needed).flatMap(([name, find]) => (find() ? [] : name));
  if (missing.length > 0 && process.getuid?.() === 0 && findOnPath(["apt-get"])) {
    await run(
      `apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq ${missing.join(" ")} >/dev/null`,
    );
  }
  if (!findChromium()) await run("playwright install chromium");
}

/** Runs a step beside the others, and prints its output in one piece when it ends. */
async function runAside(command: string): Promise<boolean> {
  const child = spawn(`${command} 2>&1`, { ...OPTIONS, stdio: ["ignore", "pipe", "inherit"] });
  const [output, [code]] = await Promise.all([text(child.stdout), once(child, "close")]);
  console.log(`\n> ${command}\n${output}`);
  return code === 0;
}

// The linters and the type checker need no browser, so they work while one downloads.
const provided = providePrograms();
const vitest = ["vitest run", ...(isSlow ? ["--mode slow", ...filters] : [])].join(" ");
// Each suite spends much of its time waiting for a process to start or a page to answer, so they run side by side.
const failed: string[] = [];
await Promise.all([
  provided.then(async () => (await run(vitest)) || failed.push("vitest")),
  (async () => {
    for (const step of isSlow ? [] : ["npm run --silent lint", "tsc"]) if (!(await runAside(step))) failed.push(step);
    await provided;
    if (filters.length === 0 && !(await runAside("playwright test"))) failed.push("playwright test");
  })(),
]);
console.log(failed.length > 0 ? `\nFailed: ${failed.join(", ")}` : "\nEvery step passed.");
process.exitCode = failed.length > 0 ? 1 : 0;

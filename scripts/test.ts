/** Runs the linters, the type checker and every test. Each step runs even if an earlier one failed. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { packagePath } from "../credentials-src/node/package-path.ts";
import { findChromium, findOnPath } from "./chromium.ts";

const OPTIONS = { shell: true, cwd: packagePath(), env: { ...process.env, ZKCRED_TEST_BUILT: "1" } };

async function run(command: string): Promise<boolean> {
  console.log(`\n> ${command}`);
  const [code] = await once(spawn(command, { ...OPTIONS, stdio: "inherit" }), "close");
  return code === 0;
}

/** Uses the system's package where we may install it, and otherwise Playwright's own download. */
async function provideChromium(): Promise<void> {
  if (!findChromium() && process.getuid?.() === 0 && findOnPath(["apt-get"])) {
    await run("apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium >/dev/null");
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

await provideChromium();
// Each suite spends much of its time waiting for a process to start or a page to answer, so they run side by side.
const failed: string[] = [];
await Promise.all([
  run("vitest run").then((passed) => passed || failed.push("vitest")),
  (async () => {
    for (const step of ["npm run --silent lint", "tsc", "playwright test"])
      if (!(await runAside(step))) failed.push(step);
  })(),
]);
console.log(failed.length > 0 ? `\nFailed: ${failed.join(", ")}` : "\nEvery step passed.");
process.exitCode = failed.length > 0 ? 1 : 0;

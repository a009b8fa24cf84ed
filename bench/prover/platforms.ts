/** Where a task runs. Each task gets a process, or a browser, of its own. */
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { bundleForBrowser, launchChromium, servePage } from "./chromium.ts";
import { CACHE } from "./circuits.ts";
import { residentMemory } from "./resident.ts";
import type * as Subject from "./subject.ts";

export interface Platform {
  version: string;
  run(task: Subject.Task): Promise<Subject.Samples>;
  close(): void;
}

type Files = ReadonlyMap<string, Uint8Array>;

/** How long a new browser is given to finish its own start, which would otherwise compete with the task. */
const SETTLE_MILLISECONDS = 700;

export const PLATFORMS = {
  async node(files: Files): Promise<Platform> {
    // The folder is inside the project, where the bundle finds snarkjs.
    mkdirSync(CACHE, { recursive: true });
    const cwd = mkdtempSync(join(CACHE, "bench-"));
    for (const [name, bytes] of files) writeFileSync(join(cwd, name), bytes);
    const entryPoints = [join(import.meta.dirname, "node-entry.ts")];
    const outfile = join(cwd, "bundle.mjs");
    await build({ entryPoints, outfile, bundle: true, platform: "node", format: "esm", packages: "external" });
    return {
      version: `Node ${process.versions.node}`,
      run: async (task) =>
        JSON.parse(
          (await promisify(execFile)(process.execPath, ["--expose-gc", outfile, JSON.stringify(task)], { cwd })).stdout,
        ),
      close: () => rmSync(cwd, { recursive: true }),
    };
  },

  async chromium(files: Files): Promise<Platform> {
    const first = await launchChromium();
    const version = `Chromium ${first.version()}`;
    await first.close();
    const bundle = await bundleForBrowser(join(import.meta.dirname, "browser-entry.ts"));
    const { url, close } = await servePage(new Map([...files, ["bundle.js", bundle]]));
    return { version, run: (task) => runInChromium(url, task), close };
  },
};

async function runInChromium(url: string, task: Subject.Task): Promise<Subject.Samples> {
  const browser = await launchChromium(["--js-flags=--expose-gc"]);
  try {
    const [page, session] = [await browser.newPage(), await browser.newBrowserCDPSession()];
    // The page and its workers share a renderer process: the busiest one.
    await page.exposeFunction("residentMemory", async () => {
      const { processInfo } = await session.send("SystemInfo.getProcessInfo");
      const renderers = processInfo.filter(({ type }) => type === "renderer").sort((a, b) => b.cpuTime - a.cpuTime);
      return residentMemory(renderers[0].id);
    });
    await page.exposeFunction("collectGarbage", async () => {
      await Promise.all([page.evaluate("gc()"), ...page.workers().map((worker) => worker.evaluate("gc()"))]);
    });
    await page.goto(url);
    await page.waitForTimeout(SETTLE_MILLISECONDS);
    return await page.evaluate(`bundle.run(${JSON.stringify(task)})`);
  } finally {
    await browser.close();
  }
}

/** A holder's page on a new device, on a chain with many registries. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium, type Browser } from "@playwright/test";
import type { Registry } from "../credentials-src/index.ts";
import { packagePath } from "../credentials-src/package-path.ts";
import { chromiumOptions } from "../scripts/chromium.ts";
import { serveSite } from "../toolchain/site/serve.ts";
import { writeSite } from "../toolchain/site/write.ts";
import { studentClaims, withChain } from "./chain.ts";
import type { Figure } from "./report.ts";

const REGISTRIES = 1000;
const ENTRIES_EACH = 30;
/** The registries that have a credential of the holder's. The link names the oldest, which a search reaches last. */
const HELD = [0, 400, 800];

export function measureSearch(): Promise<Figure[]> {
  return withChain(async (bench) => {
    const held: Registry[] = [];
    for (let number = 0; number < REGISTRIES; number++) {
      const registry = await bench.newRegistry();
      await bench.fill(registry, ENTRIES_EACH);
      if (!HELD.includes(number)) continue;
      await bench.issue(registry, [{ holder: bench.holder.card, claims: studentClaims(number) }]);
      held.push(registry);
    }

    const out = mkdtempSync(join(tmpdir(), "zkcred-bench-"));
    const { chainId: id, deployments } = bench.connection;
    const bundleFolders = [packagePath("public", "keys")];
    await writeSite({ out, chain: { id, rpcUrl: bench.rpcUrl }, deployments: [...deployments], bundleFolders });
    const [site, browser] = [await serveSite(out, 0), await chromium.launch(chromiumOptions())];
    try {
      const named = await visit(browser, `${site.url}/holder/?registry=${held[0].address}`, bench.rpcUrl);
      const unnamed = await visit(browser, `${site.url}/holder/`, bench.rpcUrl);
      return [
        {
          name: "1,000 registries of 30 entries: unlock to the named one on screen",
          value: named.first,
          unit: "s",
          atMost: 2,
        },
        { name: "… calls until all are searched", value: named.calls, unit: "calls", atMost: 100 },
        { name: "with none named: unlock until all are searched", value: unnamed.all, unit: "s" },
        { name: "… calls", value: unnamed.calls, unit: "calls", atMost: 100 },
      ];
    } finally {
      await Promise.all([browser.close(), site.close()]);
      rmSync(out, { recursive: true });
    }
  });
}

/** The seconds until the first credential shows and until the search ends, and the calls to the node. */
async function visit(
  browser: Browser,
  url: string,
  rpcUrl: string,
): Promise<Record<"first" | "all" | "calls", number>> {
  const page = await browser.newPage();
  let calls = 0;
  page.on("request", (request) => (calls += Number(request.url().startsWith(rpcUrl) && request.method() === "POST")));
  await page.goto(url);
  await page.getByRole("button", { name: /^Zoë/ }).click();
  const unlock = page.getByRole("button", { name: "Unlock", exact: true });
  await unlock.waitFor();
  const start = performance.now();
  const seconds = (): number => (performance.now() - start) / 1000;
  await unlock.click();
  await page.waitForFunction(() => document.querySelector("article"));
  const first = seconds();
  await page.waitForFunction(
    (count) => document.querySelectorAll("article").length === count && !document.querySelector(".spinner"),
    HELD.length,
  );
  const all = seconds();
  await page.close();
  return { first, all, calls };
}

/** The prover, minified, in Chromium under a content security policy. */
import { fileURLToPath } from "node:url";
import { afterAll, expect, it } from "vitest";
import { sampleInput } from "../../bench/inputs.ts";
import { bundleForBrowser, launchChromium, POLICY, servePage } from "../../bench/prover/chromium.ts";
import { verifyProof } from "../../prover/verify.ts";
import type { prove } from "./fixtures/page.ts";
import { stockCircuit } from "./support.ts";

const { zkey, wasm, vkey } = stockCircuit("small");
const input = JSON.stringify(await sampleInput("small", { credential: 0, request: 0 }), (_, value) =>
  typeof value === "bigint" ? `${value}` : value,
);
const bundle = await bundleForBrowser(fileURLToPath(new URL("fixtures/page.ts", import.meta.url)));
const files = new Map(Object.entries({ zkey, wasm, "input.json": Buffer.from(input), "bundle.js": bundle }));
const browser = await launchChromium();
afterAll(() => browser.close());

const NO_WORKERS = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'";

it.concurrent.each([
  { where: "after a worker is killed without notice", script: "bundle.prove(true)", policy: POLICY, workers: 4 },
  { where: "on the main thread", script: "bundle.prove()", policy: POLICY, workers: 2 },
  { where: "inside a worker", script: "bundle.proveInWorker()", policy: POLICY, workers: 2 },
  { where: "where the policy forbids workers", script: "bundle.prove()", policy: NO_WORKERS, workers: 0 },
])("cancels, proves and lets timers run $where", async ({ script, policy, workers }) => {
  const [server, page] = [await servePage(files, policy), await browser.newPage()];
  try {
    await page.goto(server.url);
    const report = await page.evaluate<Awaited<ReturnType<typeof prove>>>(script);
    expect(report).toMatchObject({ engine: "native", cancelled: "ABORTED", workers });
    expect(report.ticks).toBeGreaterThan(1);
    expect(await verifyProof(vkey, report.publicSignals, report.proof)).toBe(true);
  } finally {
    await page.close();
    server.close();
  }
});

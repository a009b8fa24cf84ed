/** Draws the app's icons, and takes the README's screenshots by going through its tour on a chain of its own. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium, type Page } from "@playwright/test";
import { connect } from "../credentials-src/chain/connection.ts";
import { developmentBundle } from "../credentials-src/node/bundle.ts";
import { packagePath } from "../credentials-src/package-path.ts";
import { startDevnet } from "../toolchain/devnet/devnet.ts";
import { addSamples } from "../toolchain/devnet/samples.ts";
import { addAuthenticator, chromiumOptions } from "./chromium.ts";
import { serveSite } from "../toolchain/site/serve.ts";
import { writeSite } from "../toolchain/site/write.ts";

const DESKTOP = { width: 1100, height: 880 };
const PHONE = { width: 390, height: 800 };

async function takeTour(page: Page): Promise<void> {
  const press = (name: string | RegExp): Promise<void> => page.getByRole("button", { name }).click();
  async function shoot(name: string, text: string, size: typeof PHONE): Promise<void> {
    await page.getByText(text).first().waitFor();
    await page.setViewportSize(size);
    await page.mouse.move(0, 0);
    await page.evaluate(() => scrollTo(0, 0));
    const path = packagePath("docs", "screenshots", `${name}.png`);
    await page.screenshot({ path, style: ".tour { display: none }" });
    console.log(path);
  }

  await shoot("home", "Start the tour", DESKTOP);
  await press("Start the tour");
  await page.getByText("Not in the credential").waitFor();
  await press("Create registry");
  await shoot("issuer", "Total cost", { ...DESKTOP, height: 1300 });
  for (const name of ["Invite 30", /^Next:/]) await press(name);
  await shoot("invitation", "It costs you nothing", PHONE);
  await press("Get my credential");
  await press("No, make a passkey");
  await shoot("holder", "It is yours", PHONE);
  for (const name of [/^Next:/, "Create request", /^Next:/]) await press(name);
  await shoot("consent", "Check what you share", PHONE);
  for (const name of ["Agree and prove", /^Next:/]) await press(name);
  await shoot("verdict", "Proved to be true", PHONE);
}

/** A home screen takes no SVG, and cuts the icon to a shape of its own, hence the margin. */
async function drawIcons(page: Page): Promise<void> {
  await page.setContent(
    `<body style="margin: 20vw; background: #fff">${readFileSync(packagePath("public", "icon.svg"), "utf8")}`,
  );
  for (const size of [192, 512]) {
    await page.setViewportSize({ width: size, height: size });
    await page.screenshot({ path: packagePath("public", `icon-${size}.png`) });
  }
}

const out = mkdtempSync(join(tmpdir(), "zkcred-screenshots-"));
const browser = await chromium.launch(chromiumOptions());
await drawIcons(await browser.newPage());
await import("./site/build.ts");
const { rpcUrl, deployment, close: closeDevnet } = await startDevnet(developmentBundle(), 0);
try {
  const samples = await addSamples(await connect({ rpcUrl }));
  const chain = { id: deployment.chainId, rpcUrl };
  await writeSite({ out, chain, deployments: [deployment], bundleFolders: [packagePath("public", "keys")], samples });
  const site = await serveSite(out, 0);
  try {
    // The site's policy would block the style that hides the tour's bar.
    const page = await browser.newPage({ viewport: DESKTOP, locale: "en-GB", timezoneId: "UTC", bypassCSP: true });
    page.setDefaultTimeout(120_000);
    await addAuthenticator(page);
    await page.goto(site.localhostUrl);
    await takeTour(page);
  } finally {
    await site.close();
  }
} finally {
  await browser.close();
  await closeDevnet();
  rmSync(out, { recursive: true, force: true });
}

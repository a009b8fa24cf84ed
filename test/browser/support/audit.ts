import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { isChromium } from "./steps.ts";

export const PHONE = { width: 360, height: 740 };
const WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

/**
 * What is on the screen passes axe, light on a phone and dark on a desktop, and needs no scrolling sideways.
 * With ZKCRED_SHOTS set to a folder, it leaves a picture of each there.
 */
export async function audit(page, name) {
  // Firefox cannot be told to change its colours.
  if (!isChromium(page)) return;
  await expect(page.locator(".spinner:visible")).toHaveCount(0);
  const looks = [
    ["dark", { width: 1200, height: 800 }],
    ["light", PHONE],
  ];
  for (const [colorScheme, viewport] of looks) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(viewport);
    // The legacy mode needs no second page, and these pages have no frames.
    const { violations } = await new AxeBuilder({ page })
      .setLegacyMode()
      .options({ resultTypes: ["violations"] })
      .withTags(WCAG_22_AA)
      .analyze();
    const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    expect.soft(found, `${name}, ${colorScheme}`).toEqual([]);
    expect
      .soft(await page.evaluate(() => document.documentElement.scrollWidth), name)
      .toBeLessThanOrEqual(viewport.width);
    if (process.env.ZKCRED_SHOTS)
      await page.screenshot({ path: `${process.env.ZKCRED_SHOTS}/${name}-${colorScheme}.png`, fullPage: true });
  }
}

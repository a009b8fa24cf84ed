import type { CDPSession, Page } from "@playwright/test";
import { findChromium } from "./programs.ts";

/** Chromium reads only the last list of these, so this one repeats what matters of Playwright's. */
const DISABLED_FEATURES = [
  // Each new profile would spend over a second of processor time on an address bar that nobody sees.
  ...["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup"],
  // These call Google at the start.
  ...["AimEnabled", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints", "PreconnectToSearch"],
  // These change how pages load and close under automation.
  ...["AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "HttpsUpgrades", "PaintHolding"],
];

/** How the browser tests, the benchmark and the screenshots start Chromium. */
export function chromiumOptions(): { executablePath?: string; args: string[] } {
  return {
    executablePath: findChromium(),
    args: [
      // Whatever a page tries, nothing leaves this machine.
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
      "--no-proxy-server",
      `--disable-features=${DISABLED_FEATURES.join(",")}`,
    ],
  };
}

/** Gives a page Chromium's virtual authenticator: like a phone's own, but it answers every prompt by itself. */
export async function addAuthenticator(
  page: Page,
  settings: { hasPrf?: boolean; isUserVerified?: boolean } = {},
): Promise<{ session: CDPSession; authenticatorId: string }> {
  const session = await page.context().newCDPSession(page);
  await session.send("WebAuthn.enable");
  const phone = { protocol: "ctap2", ctap2Version: "ctap2_1", transport: "internal", hasResidentKey: true } as const;
  const options = { ...phone, hasUserVerification: true, isUserVerified: true, hasPrf: true, ...settings };
  return { session, ...(await session.send("WebAuthn.addVirtualAuthenticator", { options })) };
}

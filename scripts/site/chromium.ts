import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** Chromium reads only the last list of these, so this one repeats what matters of Playwright's. */
const DISABLED_FEATURES = [
  // Each new profile would spend over a second of processor time on an address bar that nobody sees.
  ...["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup"],
  // These call Google at the start.
  ...["AimEnabled", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints", "PreconnectToSearch"],
  // These change how pages load and close under automation.
  ...["AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "HttpsUpgrades", "PaintHolding"],
];

/** How the browser tests and the screenshots start Chromium: ZKCRED_CHROMIUM, else PATH's, else Playwright's own. */
export function chromiumOptions(): { executablePath?: string; args: string[] } {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  return {
    executablePath: process.env.ZKCRED_CHROMIUM || onPath,
    args: [
      // Whatever a page tries, nothing leaves this machine.
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--no-proxy-server",
      `--disable-features=${DISABLED_FEATURES.join(",")}`,
    ],
  };
}

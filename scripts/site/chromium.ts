import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** How the browser tests and the screenshots start Chromium: ZKCRED_CHROMIUM, else PATH's, else Playwright's own. */
export function chromiumOptions(): { executablePath?: string; args: string[] } {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  return {
    executablePath: process.env.ZKCRED_CHROMIUM || onPath,
    // Whatever a page tries, nothing leaves this machine.
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"],
  };
}

import { execFileSync } from "node:child_process";
import { packagePath } from "../../../credentials-src/node/package-path.ts";

/** Builds the app if its sources changed. ZKCRED_SITE_BUILT keeps the build that is there. */
export default function build() {
  if (process.env.ZKCRED_SITE_BUILT) return;
  execFileSync(process.execPath, ["--import", "tsx", "scripts/site/build.ts"], {
    cwd: packagePath(),
    stdio: "inherit",
  });
}

import { execFileSync } from "node:child_process";
import { packagePath } from "../../../credentials-src/package-path.ts";

/** Builds the button and the app if their sources changed. ZKCRED_SITE_BUILT keeps the build that is there. */
export default function build() {
  if (process.env.ZKCRED_SITE_BUILT) return;
  for (const script of ["scripts/build.ts", "scripts/site/build.ts"]) {
    execFileSync(process.execPath, ["--import", "tsx", script], { cwd: packagePath(), stdio: "inherit" });
  }
}

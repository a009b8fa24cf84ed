/** Builds the web app into out/, unless that is newer than its sources. `writeSite` configures a copy of it. */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { packagePath } from "../../credentials-src/node/package-path.ts";

const SOURCES = ["pages", "components", "credentials-src", "prover", "public", "next.config.mjs", "package-lock.json"];

/** A folder's own time counts too, since it is all that a deleted file leaves. */
function lastChange(path: string): number {
  const stats = statSync(path, { throwIfNoEntry: false });
  const inside = stats?.isDirectory() ? readdirSync(path).map((name) => lastChange(join(path, name))) : [];
  return Math.max(stats?.mtimeMs ?? 0, ...inside);
}

const stamp = packagePath("out", "index.html");
const isCurrent = existsSync(stamp) && SOURCES.every((name) => lastChange(packagePath(name)) < lastChange(stamp));

if (!isCurrent) {
  const started = new Date();
  const next = createRequire(import.meta.url).resolve("next/dist/bin/next");
  const { status } = spawnSync(process.execPath, [next, "build"], {
    cwd: packagePath(),
    stdio: "inherit",
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: "1" },
  });
  if (status !== 0) process.exit(status ?? 1);
  // Next copies all of public/, but each site gets the keys that it is configured with.
  rmSync(packagePath("out", "keys"), { recursive: true, force: true });
  // A source that changed during the build is then newer than it.
  utimesSync(stamp, started, started);
}

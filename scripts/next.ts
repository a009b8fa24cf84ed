import { spawn, type ChildProcess } from "node:child_process";
import { createRequire } from "node:module";
import { packagePath } from "../credentials-src/package-path.ts";

/** Runs Next's command in this repository, with its telemetry off. */
export function startNext(args: string[], env: Record<string, string> = {}): ChildProcess {
  return spawn(process.execPath, [createRequire(import.meta.url).resolve("next/dist/bin/next"), ...args], {
    cwd: packagePath(),
    stdio: "inherit",
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: "1", ...env },
  });
}

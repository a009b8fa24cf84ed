/** The programs outside npm that tests use. */
import { existsSync, readdirSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

/** Debian keeps PostgreSQL's server off PATH. */
const POSTGRES_VERSIONS = "/usr/lib/postgresql";

export function findOnPath(names: string[], more: string[] = []): string | undefined {
  const folders = [...more, ...(process.env.PATH ?? "").split(delimiter)];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** The Chromium of ZKCRED_CHROMIUM, or else PATH's. With neither, Playwright uses its own. */
export function findChromium(): string | undefined {
  return process.env.ZKCRED_CHROMIUM || findOnPath(["chromium", "chromium-browser", "google-chrome"]);
}

export function findFirefox(): string | undefined {
  return process.env.ZKCRED_FIREFOX || findOnPath(["firefox-esr", "firefox"]);
}

export function findNginx(): string | undefined {
  return findOnPath(["nginx"], ["/usr/sbin"]);
}

/** The folder of `initdb` and `postgres`. */
export function findPostgres(): string | undefined {
  const versions = existsSync(POSTGRES_VERSIONS) ? readdirSync(POSTGRES_VERSIONS) : [];
  const initdb = findOnPath(
    ["initdb"],
    versions.map((version) => join(POSTGRES_VERSIONS, version, "bin")),
  );
  return initdb && dirname(initdb);
}

// Installs the locked dependencies unless they are there. It is plain JavaScript because it runs before any of them.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);

/** @param {string} path @returns {Record<string, { version?: string, optional?: boolean }>} */
function packagesIn(path) {
  const file = new URL(path, root);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).packages : {};
}

const installed = packagesIn("node_modules/.package-lock.json");
const isComplete = Object.entries(packagesIn("package-lock.json")).every(
  ([path, { version, optional }]) =>
    path === "" || installed[path]?.version === version || (optional && !installed[path]),
);

if (!isComplete) {
  console.error("Installing dependencies…");
  // No package needs its install script, and some of those scripts would download from elsewhere.
  const command = "npm ci --include=dev --ignore-scripts --prefer-offline --no-audit --no-fund --loglevel=error";
  execSync(command, { cwd: root, stdio: ["ignore", process.stderr, "inherit"] });
}

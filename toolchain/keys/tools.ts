/** The installed packages whose output ends up in a bundle. */
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { quote } from "../../credentials-src/core/index.ts";

const TOOLS = ["circom2", "circomlib", "snarkjs", "solc"];

/** A file of a dependency, whether or not its `exports` lists that file. */
export function dependencyPath(name: string, ...segments: string[]): string {
  const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
  const folder = folders.find((candidate) => existsSync(join(candidate, name, "package.json")));
  if (folder === undefined) throw new Error(`The package ${name} is not installed.`);
  return join(folder, name, ...segments);
}

export function toolVersions(): Record<string, string> {
  const versionOf = (name: string): string =>
    (JSON.parse(readFileSync(dependencyPath(name, "package.json"), "utf8")) as { version: string }).version;
  return Object.fromEntries(TOOLS.map((name) => [name, versionOf(name)]));
}

/** A sentence to follow a report of differing files, if other versions of the tools may be the cause. */
export function describeToolChanges(recorded: Record<string, string>): string {
  const changes = Object.entries(toolVersions())
    .filter(([name, version]) => recorded[name] !== version)
    .map(([name, version]) => `${name} ${quote(recorded[name])} (here ${version})`);
  return changes.length === 0 ? "" : ` It was made with ${changes.join(", ")}, which may be the cause.`;
}

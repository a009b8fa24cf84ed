import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../credentials-src/package-path.ts";

/** Whether a build's stamp is newer than all its sources. Paths are relative to the package. */
export function isNewer(stamp: string, sources: string[]): boolean {
  const built = lastChange(packagePath(stamp));
  return sources.every((source) => lastChange(packagePath(source)) < built);
}

/** A folder's own time counts too, since it is all that a deleted file leaves. */
function lastChange(path: string): number {
  const stats = statSync(path, { throwIfNoEntry: false });
  const inside = stats?.isDirectory() ? readdirSync(path).map((name) => lastChange(join(path, name))) : [];
  return Math.max(stats?.mtimeMs ?? 0, ...inside);
}

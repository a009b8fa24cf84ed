import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Cache } from "../core/cache.ts";

/** A cache in a folder, which any number of processes may share and anyone may delete. */
export function fileCache(folder: string): Cache {
  const pathOf = (key: string): string => join(folder, encodeURIComponent(key));
  return {
    get: (key) => readFile(pathOf(key)).catch(() => undefined),
    async set(key, value) {
      // Which blocks are cached hints at where the holder's entries are, so the folder is the user's alone.
      await mkdir(folder, { recursive: true, mode: 0o700 });
      const draft = `${pathOf(key)}.${randomUUID()}`;
      await writeFile(draft, value);
      await rename(draft, pathOf(key));
    },
  };
}

/** Remembers the nonces and pseudonyms of accepted presentations, so that none is accepted twice. */
export interface ReplayStore {
  /**
   * Marks every key as used and returns undefined or, if one was used before, marks none and returns the first such.
   * It has to be atomic: of two calls at once that share a key, only one may succeed.
   */
  spend(keys: readonly string[]): Promise<string | undefined>;
}

/** A store for one process, which forgets when that ends. */
export function memoryStore(): ReplayStore {
  const used = new Set<string>();
  return { spend: async (keys) => spendIn(used, keys) };
}

export function spendIn(used: Set<string>, keys: readonly string[]): string | undefined {
  const spent = keys.find((key) => used.has(key));
  if (spent === undefined) for (const key of keys) used.add(key);
  return spent;
}

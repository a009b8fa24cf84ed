/** Small conveniences that the browser remembers. None is secret, and the app works if it remembers nothing. */
import { BASE, site } from "./site.ts";

export interface Preference<T> {
  get(): T | undefined;
  set(value: T | undefined): void;
}

/** Sites that share a host share its storage. */
export function storageName(name: string): string {
  return `zkcred/1${BASE}/${site().chain.id}/${name}`;
}

export function preference<T>(name: string, area: "localStorage" | "sessionStorage" = "localStorage"): Preference<T> {
  return {
    get() {
      try {
        return (JSON.parse(window[area].getItem(storageName(name)) ?? "null") as T | null) ?? undefined;
      } catch {
        return undefined;
      }
    },
    set(value) {
      try {
        if (value === undefined) window[area].removeItem(storageName(name));
        else window[area].setItem(storageName(name), JSON.stringify(value));
      } catch {
        // Storage is full or turned off.
      }
    },
  };
}

export function clearPreferences(): void {
  for (const key of Object.keys(localStorage)) if (key.startsWith(storageName(""))) localStorage.removeItem(key);
}

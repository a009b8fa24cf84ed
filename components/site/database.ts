import { createStore, type UseStore } from "idb-keyval";
import { storageName } from "./preferences.ts";

/** `cache` holds public data that can be fetched again. The other two are a verifier's own records. */
type Name = "cache" | "requests" | "spent";

const opened = new Map<Name, UseStore>();

export function database(name: Name): UseStore {
  const store = opened.get(name) ?? createStore(storageName(name), "entries");
  opened.set(name, store);
  return store;
}

import Router from "next/router";
import { useSyncExternalStore } from "react";
import type { Path, Route } from "./routes.ts";

export function onNavigation(listener: () => void): () => void {
  const events = ["routeChangeComplete", "hashChangeComplete"] as const;
  for (const event of events) Router.events.on(event, listener);
  addEventListener("hashchange", listener);
  return () => {
    for (const event of events) Router.events.off(event, listener);
    removeEventListener("hashchange", listener);
  };
}

function useLocation(read: () => string): string {
  return useSyncExternalStore(onNavigation, read, () => "");
}

export function useSearch(): string {
  return useLocation(() => location.search.slice(1));
}

export function useSearchParam(name: string): string | undefined {
  return new URLSearchParams(useSearch()).get(name) ?? undefined;
}

export function useFragment(): string {
  return useLocation(() => location.hash.slice(1));
}

/** The present page with its query, for a route that changes only a part of that. */
export function withQuery(path: Path, changes: Record<string, string> = {}): Route {
  const query = { ...Object.fromEntries(new URLSearchParams(location.search)), ...changes };
  return { path, query: Object.keys(query).length > 0 ? query : undefined };
}

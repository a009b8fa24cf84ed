import Router from "next/router";
import { useSyncExternalStore } from "react";

export function onNavigation(listener: () => void): () => void {
  const events = ["routeChangeComplete", "hashChangeComplete"] as const;
  for (const event of events) Router.events.on(event, listener);
  addEventListener("hashchange", listener);
  return () => {
    for (const event of events) Router.events.off(event, listener);
    removeEventListener("hashchange", listener);
  };
}

export function useSearchParam(name: string): string | undefined {
  return useSyncExternalStore(
    onNavigation,
    () => new URLSearchParams(location.search).get(name) ?? undefined,
    () => undefined,
  );
}

export function useFragment(): string {
  return useSyncExternalStore(
    onNavigation,
    () => location.hash.slice(1),
    () => "",
  );
}

import { QueryClient } from "@tanstack/react-query";

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // What was decrypted is dropped as soon as nothing shows it, and so on lock.
      gcTime: 0,
      // The library's transport already waits and repeats where that can help.
      retry: false,
      // A node on this machine answers while the browser is offline.
      networkMode: "always",
      structuralSharing: false,
    },
  },
});

/** Reads again whatever is on show, after a transaction. */
export function refresh(): Promise<void> {
  return queryClient.invalidateQueries();
}

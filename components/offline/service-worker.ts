/**
 * Serves the app from the device. A version is installed only if every file has its hash, and takes over only when no
 * page runs the one before, so a page never gets files of two versions. The proving keys are in the app's own cache.
 */
import { addPlugins, precacheAndRoute, type PrecacheEntry } from "workbox-precaching";

/** FILES_PLACEHOLDER, which `writeSite` replaces. */
declare const __zkcred_files__: PrecacheEntry[];

interface Worker {
  skipWaiting(): Promise<void>;
  registration: { scope: string };
  clients: { claim(): Promise<void>; matchAll(options: object): Promise<{ url: string }[]> };
}

const worker = self as unknown as Worker;

addPlugins([
  {
    // A worker reads what to load from its address, whose fragment a stored response would replace with its own.
    handlerWillRespond: async ({ request, response }) =>
      request.destination === "worker" ? new Response(response.body, response) : response,
  },
]);
precacheAndRoute(__zkcred_files__, { ignoreURLParametersMatching: [/^/] });

addEventListener("activate", () => void worker.clients.claim());

/** A page asks for the new version, and will reload. It is told no while another page is open. */
addEventListener("message", async ({ ports: [reply] }) => {
  const pages = await worker.clients.matchAll({ type: "window", includeUncontrolled: true });
  if (pages.filter(({ url }) => url.startsWith(worker.registration.scope)).length > 1) reply.postMessage("busy");
  else await worker.skipWaiting();
});

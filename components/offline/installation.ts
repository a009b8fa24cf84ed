/** The app as something that lives on the device: its service worker, its updates and its icon on the home screen. */
import { ZkcredError } from "../../credentials-src/core/index.ts";
import { SERVICE_WORKER_FILE } from "../../credentials-src/site-config.ts";
import { BASE } from "../site/site.ts";
import { createStore } from "../site/store.ts";

/** Chromium's offer to add the app to the home screen. Other browsers have that in their menu. */
export const installOffer = createStore<{ prompt(): Promise<unknown> } | undefined>(undefined);

/** A new version that is whole and waits for its turn. */
export const waitingUpdate = createStore<ServiceWorker | undefined>(undefined);

export const isOnline = createStore(true);

export function isInstalled(): boolean {
  return matchMedia("(display-mode: standalone)").matches;
}

export async function findRegistration(): Promise<ServiceWorkerRegistration | undefined> {
  const registration = await navigator.serviceWorker?.getRegistration(`${BASE}/`).catch(() => undefined);
  return registration?.scope === `${location.origin}${BASE}/` ? registration : undefined;
}

/** Called once, when the app starts. */
export async function watchInstallation(): Promise<void> {
  const noteNetwork = (): void => isOnline.set(navigator.onLine);
  for (const event of ["online", "offline"]) addEventListener(event, noteNetwork);
  noteNetwork();
  addEventListener("beforeinstallprompt", (event) => {
    event.preventDefault();
    installOffer.set(event as Event & { prompt(): Promise<unknown> });
  });

  const registration = await findRegistration();
  if (!registration) return;
  const noteUpdate = (): void => waitingUpdate.set((registration.active && registration.waiting) ?? undefined);
  const follow = (): void => registration.installing?.addEventListener("statechange", noteUpdate);
  registration.addEventListener("updatefound", follow);
  follow();
  noteUpdate();
}

/** Stores the app's files on the device. */
export async function storeApp(): Promise<void> {
  const refuse = (): Error =>
    new ZkcredError(
      "not-stored",
      "The app could not be stored. You may be offline, short of space, or in a private window.",
    );
  const registration = await navigator.serviceWorker?.register(`${BASE}/${SERVICE_WORKER_FILE}`).catch(() => undefined);
  const worker = registration && (registration.active ?? registration.waiting ?? registration.installing);
  if (!worker) throw refuse();
  while (worker.state !== "activated") {
    if (worker.state === "redundant") throw refuse();
    await new Promise((resolve) => worker.addEventListener("statechange", resolve, { once: true }));
  }
  // A browser that grants it does not drop the files to make room.
  void navigator.storage?.persist?.().catch(() => undefined);
}

/** Reloads the page with the waiting version. */
export function applyUpdate(update: ServiceWorker): Promise<never> {
  return new Promise((_, reject) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => reject(new ZkcredError("app-in-use", "Close the app's other tabs and windows first."));
    update.onstatechange = () => update.state === "activated" && location.reload();
    update.postMessage("update", [port2]);
  });
}

import { LOCAL_CHAIN_ID } from "../../credentials-src/chain/index.ts";
import { InputError } from "../../credentials-src/core/index.ts";
import { domainOf } from "../../credentials-src/request/index.ts";
import { BASE_PLACEHOLDER, SITE_FILE, type SiteConfig } from "../../credentials-src/site-config.ts";
import { createStore } from "./store.ts";

/** The site's sub-path, once `writeSite` has replaced the placeholder. `npm run dev` has none. */
export const BASE = process.env.NODE_ENV === "development" ? "" : BASE_PLACEHOLDER;

export const siteStore = createStore<{ config?: SiteConfig; error?: unknown }>({});

export async function loadSite(): Promise<void> {
  try {
    requireSafeWindow();
    siteStore.set({ config: await fetchConfig() });
  } catch (error) {
    siteStore.set({ error });
  }
}

/** The site's configuration. `Page` shows its content only once that is there, and it never changes after. */
export function site(): SiteConfig {
  const { config } = siteStore.get();
  if (!config) throw new Error("The site's configuration has not been loaded.");
  return config;
}

export function isLocalChain(): boolean {
  return site().chain.id === LOCAL_CHAIN_ID;
}

export function hasDevelopmentKeys(): boolean {
  const { bundles, deployments, emailKeys } = site();
  return [...bundles.map(({ manifest }) => manifest), emailKeys?.manifest, ...deployments].some(
    (keys) => keys?.development,
  );
}

/**
 * The domain that was checked to own one of some accounts when the site was written, unless its word for that has
 * expired. For a registry, give its own address and then its owner's.
 */
export function pinnedDomain(...accounts: (string | undefined)[]): string | undefined {
  const pins = site().issuers?.filter(({ expires }) => Date.parse(expires) > Date.now()) ?? [];
  const [pin] = accounts.flatMap((account) => pins.filter((one) => one.account === account));
  return pin && domainOf(pin.origin);
}

function requireSafeWindow(): void {
  if (window.top !== window.self) {
    // The page around it could cover a consent screen, and a static host cannot be relied on to forbid frames.
    throw new InputError("framed", "This app does not run inside another page. Open it in a tab of its own.");
  }
  if (!window.isSecureContext) {
    throw new InputError("insecure", "This app needs an https:// address: browsers offer encryption only there.");
  }
}

async function fetchConfig(): Promise<SiteConfig> {
  const config = await fetch(`${BASE}/${SITE_FILE}`, { cache: "no-cache" })
    .then((response) => response.json() as Promise<Partial<SiteConfig> | null>)
    .catch(() => null);
  if (config?.type !== "zkcred/site") {
    throw new InputError("bad-site", `The site's settings (${SITE_FILE}) could not be loaded. You may be offline.`);
  }
  if (config.version !== 1) {
    throw new InputError("unsupported-version", "The site's settings are from another release. Reload the page.");
  }
  return config as SiteConfig;
}

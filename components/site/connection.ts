import { connect, type Connection, type ConnectOptions } from "../../credentials-src/chain/index.ts";
import type { Bundle } from "../../credentials-src/keys/index.ts";
import { database } from "./database.ts";
import type { SiteConfig } from "../../credentials-src/site-config.ts";
import { storeCache } from "./store-cache.ts";
import { BASE, site } from "./site.ts";

/** Only a holder reads a bundle's files, so the code that fetches and unpacks them loads on demand. */
export function toBundle({ manifest, folder }: SiteConfig["bundles"][number]): Bundle {
  return {
    manifest,
    async read(file, options) {
      const { bundleFromUrl } = await import("../../credentials-src/keys/index.ts");
      return (bundleFromUrl(manifest, `${BASE}/${folder}`) as Required<Bundle>).read(file, options);
    },
  };
}

function connectWith(options: ConnectOptions): Promise<Connection> {
  const { chain, deployments, bundles, emailKeys } = site();
  const keys = { bundles: bundles.map(toBundle), emailKeys: emailKeys && [toBundle(emailKeys)] };
  return connect({ chainId: chain.id, deployments, ...keys, cache: storeCache(database("cache")), ...options });
}

let connecting: Promise<Connection> | undefined;

/** The one connection, to the configured node. After a failure the next call tries again. */
export function getConnection(): Promise<Connection> {
  connecting ??= connectWith({ rpcUrl: site().chain.rpcUrl }).catch((error: unknown) => {
    connecting = undefined;
    throw error;
  });
  return connecting;
}

/** What this device has kept, with no node. */
export function getOfflineConnection(): Promise<Connection> {
  return connectWith({ offline: true });
}

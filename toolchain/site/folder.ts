import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { SITE_FILE, type SiteConfig } from "../../credentials-src/site-config.ts";

/** The configuration of the site that `writeSite` left in a folder, or undefined if it left none. */
export async function readSiteConfig(folder: string): Promise<SiteConfig | undefined> {
  try {
    const config = JSON.parse(await readFile(join(folder, SITE_FILE), "utf8")) as SiteConfig;
    return config.type === "zkcred/site" ? config : undefined;
  } catch {
    return undefined;
  }
}

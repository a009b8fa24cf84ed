/** A page in Chromium, served from this machine under the web app's content security policy. */
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "@playwright/test";
import { build } from "esbuild";

export const POLICY = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:";

/** Starts the Chromium of ZKCRED_CHROMIUM, or else the one on PATH, or else Playwright's own. */
export function launchChromium(args: string[] = []): Promise<Browser> {
  const candidates = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  return chromium.launch({ args, executablePath: process.env.ZKCRED_CHROMIUM ?? candidates.find(existsSync) });
}

/** Bundles a module into a script that leaves its exports in the global `bundle`. */
export async function bundleForBrowser(entry: string): Promise<Uint8Array> {
  const options = { bundle: true, minify: true, write: false, format: "iife", globalName: "bundle" } as const;
  return (await build({ ...options, entryPoints: [entry] })).outputFiles[0].contents;
}

/** Serves `files`, and at `/` a page that loads `bundle.js`. */
export async function servePage(
  files: ReadonlyMap<string, Uint8Array>,
  policy = POLICY,
): Promise<{ url: string; close(): void }> {
  const server = createServer(({ url = "/" }, response) => {
    const body = url === "/" ? '<!doctype html><script src="bundle.js"></script>' : files.get(url.slice(1));
    const type = url === "/" ? "text/html" : url.endsWith(".js") ? "text/javascript" : "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "Content-Type": type, "Content-Security-Policy": policy }).end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, close: () => void server.close() };
}

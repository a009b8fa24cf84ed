import { createHash } from "node:crypto";
import { FILES_PLACEHOLDER, SERVICE_WORKER_FILE } from "../../credentials-src/site-config.ts";

/**
 * Writes the name and hash of every file of the app into its service worker. A browser takes a version only whole, and
 * any change to the site changes the worker, which is how browsers learn of it.
 */
export function listInServiceWorker(app: Map<string, Uint8Array | string>): void {
  const worker = Buffer.from(app.get(SERVICE_WORKER_FILE) ?? "").toString();
  const entries = [...app]
    .filter(([path]) => path !== SERVICE_WORKER_FILE && !/(^|[/\\])404(\.html|[/\\])/.test(path))
    .map(([path, content]) => {
      const hash = createHash("sha256").update(content).digest("base64");
      // Some hosts redirect /holder/index.html to /holder/.
      const url = `./${path.replaceAll("\\", "/").replace(/index\.html$/, "")}`;
      return { url, revision: hash, integrity: `sha256-${hash}` };
    });
  app.set(
    SERVICE_WORKER_FILE,
    worker.replace(FILES_PLACEHOLDER, () => JSON.stringify(entries)),
  );
}

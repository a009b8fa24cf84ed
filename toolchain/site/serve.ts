import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import sirv from "sirv";
import { listen, LOOPBACK } from "../port.ts";
import { readSiteConfig } from "./folder.ts";

export interface ServedSite {
  url: string;
  /** The same site under a name, since a passkey cannot belong to an IP address. */
  localhostUrl: string;
  close(): Promise<void>;
}

/** Serves a folder on loopback. A site that was written for a sub-path is served there, and its URLs include that. */
export async function serveSite(folder: string, port: number): Promise<ServedSite> {
  const basePath = (await readSiteConfig(folder))?.basePath ?? "";
  const serveFile = sirv(folder, { etag: true, maxAge: 0 });
  const server = createServer((request, response) => {
    const notFound = (path = ""): void => {
      const page = notFoundPage(folder, path);
      response.writeHead(404, { "Content-Type": page ? "text/html" : "text/plain" }).end(page ?? "Not found\n");
    };
    response.setHeader("X-Content-Type-Options", "nosniff");
    // A policy in a page cannot say this.
    response.setHeader("Content-Security-Policy", "frame-ancestors 'none'");
    const path = request.url?.startsWith(basePath) ? request.url.slice(basePath.length) : undefined;
    if (path === undefined || !/^([/?]|$)/.test(path)) return notFound();
    request.url = path.startsWith("/") ? path : `/${path}`;
    serveFile(request, response, () => notFound(path));
  });
  const origin = await listen(server, port, "--port");
  const url = origin + basePath;
  return {
    url,
    localhostUrl: url.replace(LOOPBACK, "localhost"),
    close: async () => void server.close().closeAllConnections(),
  };
}

/** The nearest 404.html, as static hosts serve it. The app's own mends a link whose # became %23. */
function notFoundPage(folder: string, path: string): Buffer | undefined {
  const segments = (/^(\/[\w-]+){0,8}/.exec(path)?.[0] ?? "").split("/");
  const candidates = segments.map((_, i) => join(folder, ...segments.slice(0, i + 1), "404.html"));
  const found = candidates.findLast((candidate) => existsSync(candidate));
  return found === undefined ? undefined : readFileSync(found);
}

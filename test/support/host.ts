import { createServer } from "node:http";
import { createRequestListener } from "@remix-run/node-fetch-server";
import { listen } from "../../toolchain/port.ts";

/** A site of the test's own on loopback. The test sets its `handle`, which takes a Request and gives a Response. */
export async function startHost(handle = () => new Response(null, { status: 404 })) {
  const host = { handle };
  const server = createServer(createRequestListener((request) => host.handle(request)));
  host.origin = await listen(server, 0, "");
  host.close = () => void server.close().closeAllConnections();
  return host;
}

export const html = (body, headers) =>
  new Response(`<!doctype html><html lang="en"><meta charset="utf-8"><title>Test</title>${body}`, {
    headers: { "Content-Type": "text/html", ...headers },
  });

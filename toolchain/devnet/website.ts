/** Serves the example website beside the app of `zkcred start`. */
import { createServer } from "node:http";
import { createRequestListener } from "@remix-run/node-fetch-server";
import type { Address } from "viem";
import type { Connection } from "../../credentials-src/chain/index.ts";
import { listRegistries, openRegistry } from "../../credentials-src/registry/index.ts";
import { MAX_ALTERNATIVES } from "../../credentials-src/request/index.ts";
import { createSite } from "../../examples/website/site.ts";
import { listen, LOOPBACK } from "../port.ts";

export interface ExampleWebsite {
  url: string;
  /** The app's site names this one, so it is written after this listens, and only then has an address. */
  open(app: string): void;
  close(): Promise<void>;
}

/** It accepts the newest registries with a date of birth that the owner of the sample has, and so the tour's too. */
export async function serveExampleWebsite(
  connection: Connection,
  sample: Address,
  port: number,
): Promise<ExampleWebsite> {
  let site: (request: Request) => Promise<Response> = async () => new Response("Starting…", { status: 503 });
  const server = createServer(
    createRequestListener((request: Request) => {
      // A site has one origin.
      const { hostname, pathname } = new URL(request.url);
      return hostname === LOOPBACK ? Response.redirect(origin + pathname) : site(request);
    }),
  );
  const origin: string = (await listen(server, port, "--website-port")).replace(LOOPBACK, "localhost");

  async function accepted(): Promise<{ registry: string; born: string }[]> {
    const all = await listRegistries(connection);
    const issuer = all.find(({ registry }) => registry === sample)?.owner;
    const own = all.filter(({ owner }) => owner === issuer).reverse();
    const registries = await Promise.all(own.map(({ registry }) => openRegistry(connection, registry)));
    const withBirths = registries.flatMap(({ address, schema }) => {
      const born = schema.claims.find(({ name, type }) => type === "date" && /born|birth/i.test(name));
      return born ? { registry: address, born: born.name } : [];
    });
    return withBirths.slice(0, MAX_ALTERNATIVES);
  }

  return {
    url: origin,
    open: (app) => void (site = createSite({ connection, origin, app, accepted })),
    close: async () => void server.close().closeAllConnections(),
  };
}

/** Runs the site by itself. With DATABASE_URL, any number of these can serve one site. */
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequestListener } from "@remix-run/node-fetch-server";
import pg from "pg";
import { connect, parseManifest } from "zk-credentials-db";
import { postgresSessionStore } from "zk-credentials-db/website";
import { createSite } from "./site.ts";

const { PORT = "3001", ORIGIN = `http://localhost:${PORT}`, APP = "http://localhost:3000" } = process.env;
const { REGISTRY, BORN = "born", DATABASE_URL, ZKCRED_RPC_URL, ZKCRED_DEPLOYMENT, MANIFEST } = process.env;
if (!REGISTRY) throw new Error("Set REGISTRY to the address of the registry whose credentials count.");

// Off a local chain it takes the deployment's record and the bundle's manifest, but no proving key.
const connection = await connect({
  rpcUrl: ZKCRED_RPC_URL,
  deployments: ZKCRED_DEPLOYMENT ? [readFileSync(ZKCRED_DEPLOYMENT, "utf8")] : [],
  bundles: MANIFEST ? [{ manifest: parseManifest(readFileSync(MANIFEST, "utf8")) }] : [],
});

const site = createSite({
  connection,
  origin: ORIGIN,
  app: APP,
  accepted: async () => [{ registry: REGISTRY, born: BORN }],
  store: DATABASE_URL ? await postgresSessionStore(new pg.Pool({ connectionString: DATABASE_URL })) : undefined,
});

await site.ready();
createServer(createRequestListener(site)).listen(Number(PORT), "127.0.0.1", () => console.log(`Ready at ${ORIGIN}`));

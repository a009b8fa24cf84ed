/**
 * `npm start` with Next's development server in front, which reloads a page when its source changes. The site's
 * settings, keys and workers come from the ordinary site behind it. `--port` and `--chain-port` are those of `npm start`.
 */
import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { packagePath } from "../credentials-src/package-path.ts";
import { startAll } from "../toolchain/devnet/start.ts";
import { startNext } from "./next.ts";

const { values } = parseArgs({
  options: { port: { type: "string", default: "3000" }, "chain-port": { type: "string", default: "8545" } },
});

// None of its pages is shown, so an earlier build will do.
if (!existsSync(packagePath("out", "post-worker.js"))) await import("./site/build.ts");

const appUrl = `http://localhost:${values.port}`;
const { loopbackUrl, rpcUrl, website, registry } = await startAll({
  port: 0,
  chainPort: Number(values["chain-port"]),
  bundleFolders: [packagePath("public", "keys")],
  appUrl,
});
console.log(
  `App:             ${appUrl}\nExample website: ${website}\nLocal chain:     ${rpcUrl}\nSample registry: ${registry}`,
);

const next = startNext(["dev", "--hostname", "localhost", "--port", values.port], { ZKCRED_DEV_SITE: loopbackUrl });
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => next.kill());
next.on("exit", (code) => process.exit(code ?? 0));

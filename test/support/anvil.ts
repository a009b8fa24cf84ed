import { createRequire } from "node:module";
import { connect } from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { deployLocally } from "../../scripts/devnet/devnet.ts";
import { launch } from "./cli.ts";

const architecture = process.arch === "x64" ? "amd64" : process.arch;
const binary = `@foundry-rs/anvil-${process.platform}-${architecture}/bin/anvil${process.platform === "win32" ? ".exe" : ""}`;

/** An Anvil node on a free port of loopback, with the shared contracts unless `bare` is set. */
export async function startAnvil({ args = [], bare = false } = {}) {
  const program = createRequire(import.meta.url).resolve(binary);
  const { child, done, printed } = launch(program, ["--port", "0", "--host", "127.0.0.1", ...args]);
  const rpcUrl = `http://${(await printed(/Listening on (127\.0\.0\.1:\d+)/))[1]}`;
  // It logs every call from here on, which nobody needs kept.
  child.stdout.removeAllListeners("data").resume();
  if (!bare) await deployLocally(await connect({ rpcUrl }), developmentBundle());
  return { rpcUrl, close: async () => void (child.kill("SIGKILL"), await done) };
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { connect } from "../credentials-src/index.ts";
import { developmentBundle } from "../credentials-src/node/index.ts";
import { deployLocally } from "../toolchain/devnet/devnet.ts";
import { LOOPBACK } from "../toolchain/port.ts";

export interface Anvil {
  rpcUrl: string;
  close(): Promise<void>;
}

/**
 * Anvil, the second node that tests and benchmarks run on, at a free port of loopback.
 * It has the shared contracts unless `bare` is set.
 */
export async function startAnvil({
  args = [],
  bare = false,
}: { args?: string[]; bare?: boolean } = {}): Promise<Anvil> {
  const { platform, arch } = process;
  const binary = `@foundry-rs/anvil-${platform}-${arch === "x64" ? "amd64" : arch}/bin/anvil${platform === "win32" ? ".exe" : ""}`;
  // Without a limit on its history it writes old states to the user's home folder.
  const flags = ["--host", LOOPBACK, "--port", "0", "--prune-history", "32", ...args];
  const child = spawn(createRequire(import.meta.url).resolve(binary), flags, { stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(child, "close");
  const kill = (): void => void child.kill("SIGKILL");
  process.once("exit", kill);

  const rpcUrl = await new Promise<string>((resolve, reject) => {
    let output = "";
    child.stdout.on("data", (chunk) => {
      const match = /Listening on (\S+:\d+)\s/.exec((output += chunk));
      if (!match) return;
      // It logs every call from here on, which nobody needs kept.
      child.stdout.removeAllListeners("data").resume();
      resolve(`http://${match[1]}`);
    });
    ended.then(() => reject(new Error(`Anvil did not start: ${output}`)), reject);
  });
  if (!bare) await deployLocally(await connect({ rpcUrl }), developmentBundle());
  return {
    rpcUrl,
    async close() {
      process.off("exit", kill);
      kill();
      await ended;
    },
  };
}

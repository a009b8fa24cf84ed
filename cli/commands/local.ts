import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Command } from "commander";
import { printNote, printResult } from "../output.ts";
import { bundleFolders, library, loadBundles, wholeNumber } from "../settings.ts";

export function addLocalCommands(program: Command): void {
  program
    .command("start")
    .description("run a local chain with sample data, and the web app")
    .option("--port <number>", "the app's port", wholeNumber, 3000)
    .option("--chain-port <number>", "the chain's port", wholeNumber, 8545)
    .action(start);

  program
    .command("devnet")
    .description("run a local chain with the shared contracts and Hardhat's usual accounts")
    .option("--port <number>", "the chain's port", wholeNumber, 8545)
    .action(devnet);
}

async function devnet({ port }: { port: number }, command: Command): Promise<void> {
  const { startDevnet } = await import("../../toolchain/devnet/devnet.ts");
  exitOnSignals();
  const { rpcUrl, deployment } = await startDevnet((await loadBundles(command))[0], port);
  printResult(command, { ready: true, rpcUrl, deployment }, () => `Local chain ready at ${rpcUrl}. Ctrl-C stops it.`);
}

async function start({ port, chainPort }: { port: number; chainPort: number }, command: Command): Promise<void> {
  const [{ startDevnet }, { addSamples }, { serveSite }, { writeSite }, { connect }] = await Promise.all([
    import("../../toolchain/devnet/devnet.ts"),
    import("../../toolchain/devnet/samples.ts"),
    import("../../toolchain/site/serve.ts"),
    import("../../toolchain/site/write.ts"),
    library(),
  ]);
  const bundles = await loadBundles(command);
  const out = mkdtempSync(join(tmpdir(), "zkcred-site-"));
  process.on("exit", () => rmSync(out, { recursive: true, force: true }));
  exitOnSignals();

  const chain = await startDevnet(bundles[0], chainPort, "--chain-port");
  try {
    const { rpcUrl, deployment } = chain;
    printNote("Issuing sample credentials…");
    const samples = await addSamples(await connect({ rpcUrl, bundles }));
    await writeSite({
      out,
      chain: { id: deployment.chainId, name: "Local chain", rpcUrl },
      deployments: [deployment],
      bundleFolders: bundleFolders(command),
      samples,
    });
    const { url: loopbackUrl, localhostUrl: url } = await serveSite(out, port);
    printResult(command, { ready: true, url, loopbackUrl, rpcUrl, ...samples }, () => [
      `The app is ready at ${url}`,
      `It is at ${loopbackUrl} too, where passkeys do not work.`,
      `Local chain:     ${rpcUrl}`,
      `Sample registry: ${samples.registry}`,
      "Ctrl-C stops both, and the chain's data is gone with it.",
    ]);
  } catch (error) {
    await chain.close();
    throw error;
  }
}

/** The chain and the site run in this process, so ending it ends them. `exit` lets the clean-up run. */
function exitOnSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(0));
}

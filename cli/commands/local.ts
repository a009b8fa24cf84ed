import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Command } from "commander";
import { printNote, printResult } from "../output.ts";
import { bundleFolders, library, loadBundles, wholeNumber } from "../settings.ts";

interface StartFlags {
  port: number;
  chainPort: number;
  websitePort?: number;
}

export function addLocalCommands(program: Command): void {
  program
    .command("start")
    .description("run a local chain with sample data, the web app and an example website")
    .option("--port <number>", "the app's port", wholeNumber, 3000)
    .option("--chain-port <number>", "the chain's port", wholeNumber, 8545)
    .option(
      "--website-port <number>",
      "the example website's port (default: the one after the app's, or any free one)",
      wholeNumber,
    )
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

async function start({ port, chainPort, websitePort }: StartFlags, command: Command): Promise<void> {
  const [{ startDevnet }, { addSamples }, { serveExampleWebsite }, { serveSite }, { writeSite }, { connect }] =
    await Promise.all([
      import("../../toolchain/devnet/devnet.ts"),
      import("../../toolchain/devnet/samples.ts"),
      import("../../toolchain/devnet/website.ts"),
      import("../../toolchain/site/serve.ts"),
      import("../../toolchain/site/write.ts"),
      library(),
    ]);
  const bundles = await loadBundles(command);
  const out = mkdtempSync(join(tmpdir(), "zkcred-site-"));
  process.on("exit", () => rmSync(out, { recursive: true, force: true }));
  exitOnSignals();

  const chain = await startDevnet(bundles[0], chainPort, "--chain-port");
  const servers: { close(): Promise<void> }[] = [chain];
  try {
    const { rpcUrl, deployment } = chain;
    printNote("Issuing sample credentials…");
    const connection = await connect({ rpcUrl, bundles });
    const added = await addSamples(connection);
    const serveAt = (at: number): ReturnType<typeof serveExampleWebsite> =>
      serveExampleWebsite(connection, added.registry, at);
    const website = await (websitePort === undefined
      ? serveAt(port && port + 1).catch(() => serveAt(0))
      : serveAt(websitePort));
    servers.push(website);
    const samples = { ...added, website: website.url };
    await writeSite({
      out,
      chain: { id: deployment.chainId, name: "Local chain", rpcUrl },
      deployments: [deployment],
      bundleFolders: bundleFolders(command),
      samples,
    });
    const { url: loopbackUrl, localhostUrl: url } = await serveSite(out, port);
    website.open(url);
    printResult(command, { ready: true, url, loopbackUrl, rpcUrl, ...samples }, () => [
      `The app is ready at ${url}`,
      `It is at ${loopbackUrl} too, where passkeys do not work.`,
      `Example website: ${website.url}`,
      `Local chain:     ${rpcUrl}`,
      `Sample registry: ${samples.registry}`,
      "Ctrl-C stops them all, and the chain's data is gone with it.",
    ]);
  } catch (error) {
    for (const server of servers) await server.close();
    throw error;
  }
}

/** The chain and the sites run in this process, so ending it ends them. `exit` lets the clean-up run. */
function exitOnSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(0));
}

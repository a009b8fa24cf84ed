import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { createRequire } from "node:module";
import { custom, type EIP1193Provider } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { connect, fundLocally, LOCAL_DEPLOYER_KEY } from "../../credentials-src/chain/index.ts";
import type { Connection, Deployment } from "../../credentials-src/chain/index.ts";
import { deploy, type DeployOptions } from "../../credentials-src/deploy.ts";
import type { Bundle } from "../../credentials-src/keys/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { listen } from "../port.ts";

export interface Devnet {
  rpcUrl: string;
  deployment: Deployment;
  close(): Promise<void>;
}

interface RpcHandler {
  handleHttp(request: IncomingMessage, response: ServerResponse): Promise<void>;
}

/**
 * Starts a Hardhat node with the shared contracts on it. It runs inside this process, so nothing outlives that.
 * Calls that arrive early wait until the contracts are there.
 */
export async function startDevnet(bundle: Bundle, port: number, portFlag = "--port"): Promise<Devnet> {
  const server = createServer();
  const rpcUrl = await listen(server, port, portFlag);
  const close = async (): Promise<void> => void server.close().closeAllConnections();
  const starting = startNode(bundle);
  server.on("request", (request, response) => {
    starting.then(({ handler }) => handler.handleHttp(request, response)).catch(() => response.destroy());
  });
  try {
    return { rpcUrl, deployment: (await starting).deployment, close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Deploys to a Hardhat or Anvil node from the account that gives a new chain the addresses of `localDeployment`. */
export async function deployLocally(
  connection: Connection,
  bundle: Bundle,
  options?: DeployOptions,
): Promise<Deployment> {
  const deployer = privateKeyToAccount(LOCAL_DEPLOYER_KEY);
  await fundLocally(connection, deployer.address);
  return deploy(connection, deployer, bundle, options);
}

async function startNode(bundle: Bundle): Promise<{ handler: RpcHandler; deployment: Deployment }> {
  const require = createRequire(import.meta.url);
  process.env.HARDHAT_CONFIG = packagePath("hardhat.config.cjs");
  process.env.HARDHAT_NETWORK = "hardhat";
  const { provider } = (require("hardhat") as { network: { provider: EIP1193Provider } }).network;
  // Hardhat's own server cannot report a busy port, so its handler runs in ours.
  const { JsonRpcHandler } = require("hardhat/internal/hardhat-network/jsonrpc/handler") as {
    JsonRpcHandler: new (provider: EIP1193Provider) => RpcHandler;
  };
  const connection = await connect({ transport: custom(provider), bundles: [bundle] });
  return { handler: new JsonRpcHandler(provider), deployment: await deployLocally(connection, bundle) };
}

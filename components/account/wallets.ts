/** Real wallets, through wagmi. It loads on demand, since a verifier needs none. */
import { createConfig, http, injected, type Connector, type CreateConnectorFn } from "wagmi";
import { connect, disconnect, getConnection, getConnectorClient, reconnect, switchChain } from "wagmi/actions";
import { getConnectors, watchConnection } from "wagmi/actions";
import { callWallet } from "../../credentials-src/chain/index.ts";
import { ChainError, hasErrorCode } from "../../credentials-src/core/index.ts";
import { site } from "../site/site.ts";
import { accountStore } from "./account.ts";
import { INJECTED } from "./browser-wallets.ts";
import { leaveDemo } from "./demo.ts";
import { lastWallet } from "./last-wallet.ts";
import { leaveOwn } from "./own-account.ts";

const { chain, walletConnectProjectId } = site();

const config = createConfig({
  chains: [
    {
      id: chain.id,
      name: chain.name,
      nativeCurrency: { name: chain.currency, symbol: chain.currency, decimals: 18 },
      rpcUrls: { default: { http: [chain.walletRpcUrl ?? chain.rpcUrl] } },
    },
  ],
  connectors: [injected({ target: { ...INJECTED, provider: (page) => page?.ethereum } })],
  // `lastWallet` is all that is remembered.
  storage: null,
  transports: { [chain.id]: http(chain.rpcUrl) },
});

watchConnection(config, { onChange: followWallet });

export async function connectBrowserWallet(id: string): Promise<void> {
  const connector = getConnectors(config).find((one) => one.id === id);
  if (!connector) throw new ChainError("wallet-error", "That wallet does not answer. Reload the page, and try again.");
  await connectWallet(connector);
}

async function connectWallet(connector: Connector | CreateConnectorFn): Promise<void> {
  const { isConnected, connector: current } = getConnection(config);
  if (!isConnected || current?.uid !== (connector as Partial<Connector>).uid) {
    await callWallet(connect(config, { connector }), { subject: "The connection" });
  }
  lastWallet.set(getConnection(config).connector?.id);
  leaveDemo();
  leaveOwn();
  followWallet();
}

export async function connectByWalletConnect(onPairingCode: (uri: string) => void): Promise<void> {
  await connectWallet(await walletConnectConnector(onPairingCode));
}

/** Goes on with the wallet that was connected before a reload, if it still allows that. */
export async function resumeWallet(id: string): Promise<void> {
  if (getConnection(config).isConnected) return;
  const isRemote = id === "walletConnect" && walletConnectProjectId;
  const connectors = isRemote ? [await walletConnectConnector()] : getConnectors(config).filter((c) => c.id === id);
  if (connectors.length > 0) await reconnect(config, { connectors });
}

export async function switchToSiteChain(): Promise<void> {
  await callWallet(switchChain(config, { chainId: chain.id }), { subject: "The change of network" }).catch(
    (error: unknown) => {
      if (!hasErrorCode(error, "wallet-error")) throw error;
      // A wallet tries the node from its own origin, which a key that is restricted to this site refuses.
      throw new ChainError(
        error.code,
        `${error.message} It could not add ${chain.name}, or switch to it. Add that network in the wallet's settings, ` +
          `with the chain id ${chain.id}, the currency ${chain.currency} and any public node of it.`,
      );
    },
  );
}

function followWallet(): void {
  if ((accountStore.get()?.kind ?? "wallet") !== "wallet") return;
  const { address, chainId, connector } = getConnection(config);
  if (!address || !chainId || !connector) return accountStore.set(undefined);
  accountStore.set({
    address,
    name: connector.name,
    kind: "wallet",
    chainId,
    // Signing needs no chain, and the library checks the chain before each transaction.
    wallet: () => callWallet(getConnectorClient(config, { account: address, assertChainId: false })),
    async disconnect() {
      lastWallet.set(undefined);
      accountStore.set(undefined);
      for (const connection of config.state.connections.values()) await disconnect(config, connection);
    },
  });
}

/** It calls WalletConnect's relay as soon as it is set up, so it is made only for a user who chose it. */
async function walletConnectConnector(onPairingCode?: (uri: string) => void): Promise<CreateConnectorFn> {
  const { walletConnect } = await import("wagmi/connectors/walletConnect");
  const create = walletConnect({
    projectId: walletConnectProjectId ?? "",
    showQrModal: false,
    isNewChainsStale: false,
    telemetryEnabled: false,
  });
  return (context) => {
    context.emitter.on("message", ({ type, data }) => type === "display_uri" && onPairingCode?.(String(data)));
    return create(context as Parameters<typeof create>[0]);
  };
}

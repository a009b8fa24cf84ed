import { lazy, useState, type ReactNode } from "react";
import { site } from "../site/site.ts";
import { useStore } from "../site/store.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";
import { AccountOption } from "./AccountOption.tsx";
import { browserWallets } from "./browser-wallets.ts";

const QrCode = lazy(() => import("../exchange/QrCode.tsx"));

export default function WalletList({ onChosen }: { onChosen?: () => void }): ReactNode {
  const wallets = useStore(browserWallets);
  const { walletConnectProjectId } = site();
  const [pairingCode, setPairingCode] = useState<string>();
  const task = useTask();

  function choose(connect: (wagmi: typeof import("./wallets.ts")) => Promise<void>): void {
    setPairingCode(undefined);
    task.run(() => import("./wallets.ts").then(connect).then(onChosen));
  }

  return (
    <>
      <div className="options">
        {wallets.map((wallet) => (
          <button
            key={wallet.id}
            type="button"
            className="option"
            onClick={() => choose((wagmi) => wagmi.connectBrowserWallet(wallet.id))}
          >
            {wallet.icon?.startsWith("data:image/") && <img src={wallet.icon} alt="" />}
            <strong>{wallet.name}</strong>
          </button>
        ))}
        {walletConnectProjectId && (
          <AccountOption
            name="WalletConnect"
            hint="a wallet on your phone"
            onClick={() => choose((wagmi) => wagmi.connectByWalletConnect(setPairingCode))}
          />
        )}
      </div>
      {wallets.length === 0 && (
        <p className="hint">This browser has no Ethereum wallet. Add one, or open this page in a wallet's browser.</p>
      )}
      {task.busy && pairingCode && (
        <Deferred>
          <QrCode text={pairingCode} label="QR code to scan with your wallet" />
          <a href={pairingCode}>Open a wallet on this device</a>
        </Deferred>
      )}
      <TaskStatus task={task} waiting={IN_WALLET} />
    </>
  );
}

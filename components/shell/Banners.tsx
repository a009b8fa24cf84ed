import type { ReactNode } from "react";
import { useAccount } from "../account/account.ts";
import { applyUpdate, isOnline, waitingUpdate } from "../offline/installation.ts";
import { hasDevelopmentKeys, isLocalChain, site } from "../site/site.ts";
import { useStore } from "../site/store.ts";
import { Action } from "../ui/Action.tsx";
import { Notice } from "../ui/Notice.tsx";
import { IN_WALLET } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";

/** What has to be said on every page. */
export function Banners(): ReactNode {
  const [account, online, update] = [useAccount(), useStore(isOnline), useStore(waitingUpdate)];
  return (
    <>
      {hasDevelopmentKeys() && !isLocalChain() && (
        <Notice tone="warning">
          <p>
            <strong>This site uses development keys.</strong> Whoever made them could forge proofs. Use it for trying
            things out only.
          </p>
        </Notice>
      )}
      {account && account.chainId !== site().chain.id && <WrongNetwork chainId={account.chainId} />}
      {!online && (
        <p className="offline" role="status">
          You are offline.
        </p>
      )}
      {update && <Update update={update} />}
    </>
  );
}

function Update({ update }: { update: ServiceWorker }): ReactNode {
  const task = useTask();
  return (
    <div className="update">
      <Notice>
        <p role="status">A new version of the app is ready. It starts by itself once you have closed the app.</p>
        <Action task={task} onClick={() => task.run(() => applyUpdate(update))}>
          Update now
        </Action>
      </Notice>
    </div>
  );
}

function WrongNetwork({ chainId }: { chainId: number }): ReactNode {
  const { chain } = site();
  const task = useTask();
  const change = (): void => task.run(async () => (await import("../account/wallets.ts")).switchToSiteChain());
  return (
    <Notice tone="warning">
      <p role="status">
        <strong>Your wallet is on the wrong network</strong> (id {chainId}). To send anything, it has to be on{" "}
        {chain.name} (id {chain.id}).
      </p>
      <Action task={task} waiting={IN_WALLET} onClick={change}>
        Switch network
      </Action>
    </Notice>
  );
}

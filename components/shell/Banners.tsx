import type { ReactNode } from "react";
import { useAccount } from "../account/account.ts";
import { hasDevelopmentKeys, isLocalChain, site } from "../site/site.ts";
import { Action } from "../ui/Action.tsx";
import { Notice } from "../ui/Notice.tsx";
import { IN_WALLET } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";

/** What has to be said on every page. */
export function Banners(): ReactNode {
  const account = useAccount();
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
    </>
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

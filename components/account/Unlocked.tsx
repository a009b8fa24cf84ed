import { Fragment, lazy, type ReactNode } from "react";
import { useStore } from "../site/store.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { Panel } from "../ui/Panel.tsx";
import { Waiting } from "../ui/Waiting.tsx";
import { useAccount } from "./account.ts";
import { isResumingWallet } from "./resume-wallet.ts";
import { useSession, type Session } from "./session.ts";
import { UnlockPanel } from "./UnlockPanel.tsx";

const AccountPicker = lazy(() => import("./AccountPicker.tsx"));

interface UnlockedProps {
  /** Ends the sentence "Unlock to …". */
  purpose: string;
  children: (session: Session) => ReactNode;
}

/** Shows its content only while an account is unlocked. On lock, all that the content held goes with it. */
export function Unlocked({ purpose, children }: UnlockedProps): ReactNode {
  const account = useAccount();
  const session = useSession();
  const isResuming = useStore(isResumingWallet);
  if (session) {
    return (
      <Deferred>
        <Fragment key={session.id}>{children(session)}</Fragment>
      </Deferred>
    );
  }
  if (account) return <UnlockPanel key={account.address} account={account} purpose={purpose} />;
  if (isResuming) return <Waiting />;
  return (
    <Panel title="Choose an account" intro={`You need one to ${purpose}.`}>
      <Deferred>
        <AccountPicker />
      </Deferred>
    </Panel>
  );
}

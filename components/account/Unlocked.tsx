import { Fragment, lazy, type ReactNode } from "react";
import { Deferred } from "../ui/Deferred.tsx";
import { Panel } from "../ui/Panel.tsx";
import { useAccount } from "./account.ts";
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
  if (session) {
    return (
      <Deferred>
        <Fragment key={session.id}>{children(session)}</Fragment>
      </Deferred>
    );
  }
  if (account) return <UnlockPanel key={account.address} account={account} purpose={purpose} />;
  return (
    <Panel title="Choose an account" intro={`You need one to ${purpose}.`}>
      <Deferred>
        <AccountPicker />
      </Deferred>
    </Panel>
  );
}

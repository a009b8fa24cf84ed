import { lazy, type ReactNode } from "react";
import { go } from "../site/routes.ts";
import { isLocalChain } from "../site/site.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { Details } from "../ui/Details.tsx";
import { AccountOption } from "./AccountOption.tsx";
import { DEMO_ACCOUNTS, leaveDemo, switchToDemo } from "./demo.ts";
import { KeyFile } from "./KeyFile.tsx";
import { PasskeyOptions } from "./PasskeyOptions.tsx";

const WalletList = lazy(() => import("./WalletList.tsx"));

export default function AccountPicker({
  onChosen,
  withPasskeys = true,
}: {
  onChosen?: () => void;
  withPasskeys?: boolean;
}): ReactNode {
  const option = (name: string, role: string, choose: () => unknown): ReactNode => (
    <AccountOption
      key={name}
      name={name}
      hint={role}
      onClick={() => {
        choose();
        onChosen?.();
      }}
    />
  );

  function becomeVerifier(): void {
    leaveDemo();
    void go({ path: "/verifier/" });
  }

  return (
    <>
      {withPasskeys && (
        <div className="stack tight">
          <h3>A passkey</h3>
          <PasskeyOptions onChosen={onChosen} />
        </div>
      )}
      {isLocalChain() && (
        <div className="stack tight">
          <h3>Demo accounts</h3>
          <p className="hint">Made-up samples for this local chain. Their keys are public: give them no real data.</p>
          <div className="options">
            {DEMO_ACCOUNTS.map((demo) => option(demo.name, demo.role, () => switchToDemo(demo)))}
            {option("Demo verifier", "needs no wallet", becomeVerifier)}
          </div>
        </div>
      )}
      <div className="stack tight">
        <h3>Your wallet</h3>
        <Deferred>
          <WalletList onChosen={onChosen} />
        </Deferred>
      </div>
      <Details title="Keys in a backup file">
        <p className="hint">
          For a browser with neither passkeys nor a wallet, and for the backup of a passkey from another site. Without
          the file and its passphrase, your credentials have to be issued again.
        </p>
        <KeyFile onRestored={onChosen} />
      </Details>
    </>
  );
}

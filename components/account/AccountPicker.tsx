import { lazy, type ReactNode } from "react";
import { go } from "../site/routes.ts";
import { isLocalChain } from "../site/site.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { DEMO_ACCOUNTS, leaveDemo, switchToDemo } from "./demo.ts";

const WalletList = lazy(() => import("./WalletList.tsx"));

export function AccountPicker({ onChosen }: { onChosen?: () => void }): ReactNode {
  const option = (name: string, role: string, choose: () => unknown): ReactNode => (
    <button
      key={name}
      type="button"
      className="option"
      onClick={() => {
        choose();
        onChosen?.();
      }}
    >
      <strong>{name}</strong> <span className="hint">{role}</span>
    </button>
  );

  function becomeVerifier(): void {
    leaveDemo();
    void go({ path: "/verifier/" });
  }

  return (
    <>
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
    </>
  );
}

import { lazy, useState, type ReactNode } from "react";
import { hasErrorCode } from "../../credentials-src/core/index.ts";
import type { Offer } from "../../credentials-src/invitation/index.ts";
import { useAccount } from "../account/account.ts";
import AccountPicker from "../account/AccountPicker.tsx";
import type { PasskeyChoice } from "../account/keys.ts";
import { lastWallet } from "../account/last-wallet.ts";
import { resumeLastWallet } from "../account/resume-wallet.ts";
import { knownPasskey } from "../account/own-account.ts";
import { OtherBrowser, OtherManager, useNoPasskeys } from "../account/PasskeyOptions.tsx";
import { useSession, type Session } from "../account/session.ts";
import { finishStep } from "../home/tour.ts";
import { getConnection } from "../site/connection.ts";
import { go } from "../site/routes.ts";
import { Button } from "../ui/Button.tsx";
import { Deferred } from "../ui/Deferred.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel, takeFocus } from "../ui/Panel.tsx";
import { IN_PASSKEY, TaskStatus } from "../ui/TaskStatus.tsx";
import { shortAddress } from "../ui/text.ts";
import { useTask } from "../ui/use-task.ts";

const UnlockPanel = lazy(async () => ({ default: (await import("../account/UnlockPanel.tsx")).UnlockPanel }));

/** The one button that takes a credential, and the other ways to take it. */
export function Redeem({ link, offer }: { link: string; offer: Offer }): ReactNode {
  const [account, session] = [useAccount(), useSession()];
  const [wantsOthers, setWantsOthers] = useState(false);
  const [isAsking, setAsking] = useState(false);
  const task = useTask();
  const noPasskeys = useNoPasskeys(task.error);
  const { status, obstacle } = offer;
  const isUnfunded = [obstacle, task.error].some((error) => hasErrorCode(error, "invitation-unfunded"));
  const isUsed = status === "redeemed";

  function take(keys: Session | PasskeyChoice, pays = false): void {
    task.run(async (job) => {
      const unlocked =
        typeof keys === "string" ? await (await import("../account/keys.ts")).unlockByPasskey(keys, job.signal) : keys;
      job.onProgress({ step: "read", done: 0, total: 1 });
      const { redeem } = await import("../../credentials-src/invitation/index.ts");
      const options = { ...job, provers: unlocked.provers, payer: pays ? await unlocked.wallet() : undefined };
      const { registry } = await redeem(await getConnection(), unlocked.identity, link, options);
      finishStep("redeem");
      // The link's secret leaves the address bar and the tab's history with this page.
      await go({ path: "/holder/", query: { registry, redeemed: "1" } }, "replace");
    });
  }

  const button = (text: string, onClick: () => void, kind: "primary" | "secondary" | "quiet" = "quiet"): ReactNode => (
    <Button kind={kind} busy={task.busy} onClick={onClick}>
      {text}
    </Button>
  );
  // A passkey that was made a moment ago, in a tab that was then closed, is used again and not made twice.
  const keys = session ?? (knownPasskey.get() ? "known" : isUsed ? "any" : undefined);
  const action = isUsed ? "Open my credential" : "Get my credential";
  const notice = obstacle && task.error === undefined && (
    <Notice tone={isUsed || isUnfunded ? "warning" : "bad"}>
      <p>{obstacle.message}</p>
    </Notice>
  );
  if (obstacle && !isUsed && !isUnfunded) return notice;

  // Whoever has an account here keeps their credentials together, and is not steered to a new passkey.
  const locked = !session && account?.kind !== "passkey" ? account : undefined;
  const hadWallet = !account && !wantsOthers && lastWallet.get() !== undefined;
  const lacksPasskeys = !session && !locked && !hadWallet && noPasskeys;
  const showsOthers = wantsOthers || Boolean(locked ?? lacksPasskeys);
  return (
    <>
      {notice}
      {lacksPasskeys && <OtherBrowser cause={lacksPasskeys}>{!isUsed && "Your link is not used up."}</OtherBrowser>}
      {locked && (
        <Deferred>
          <UnlockPanel key={locked.address} account={locked} purpose="take this credential" />
        </Deferred>
      )}
      {hadWallet && (
        <div className="stack tight redeem">
          {button("Go on with my wallet", () => (resumeLastWallet(), setWantsOthers(true)), "primary")}
          {button("Other ways", () => setWantsOthers(true))}
        </div>
      )}
      {!locked && !lacksPasskeys && !hadWallet && (
        <div className="stack tight redeem">
          {keys || !isAsking ? (
            button(action, () => (keys ? take(keys) : setAsking(true)), "primary")
          ) : (
            // A browser that remembers no passkey may have cleared its storage, as Safari does after a week.
            <div className="stack tight" role="group" aria-labelledby="been-here">
              <h2 id="been-here" tabIndex={-1} ref={takeFocus}>
                Have you been here before?
              </h2>
              <p>If you got a credential on this site, on any device, use that passkey. A new one does not open it.</p>
              {button("No, make a passkey", () => take("new"), "secondary")}
              {button("Yes, use my passkey", () => take("any"), "secondary")}
            </div>
          )}
          <p className="hint">
            {session
              ? `With ${account?.name.replace(/^Your/, "your")} (${shortAddress(session.identity.address)}).`
              : "A passkey keeps it: use your fingerprint, face or PIN."}{" "}
            It costs you nothing.
          </p>
          <TaskStatus task={task} waiting={session ? undefined : IN_PASSKEY} onCancel={task.reset} />
          <OtherManager error={task.error} />
          {isUnfunded && session && account?.kind !== "passkey" && (
            <>
              {button("Pay the fee from this account", () => take(session, true))}
              <p className="hint">Everyone can then see that this account paid for an entry of this registry.</p>
            </>
          )}
          {!showsOthers && button("Other ways", () => setWantsOthers(true))}
        </div>
      )}
      {showsOthers && (
        <Panel title="Other ways to keep it">
          <AccountPicker withPasskeys={!noPasskeys} onChosen={() => setWantsOthers(false)} />
        </Panel>
      )}
    </>
  );
}

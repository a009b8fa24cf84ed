import type { ReactNode } from "react";
import { hasErrorCode } from "../../credentials-src/core/index.ts";
import { vote, type Poll } from "../../credentials-src/poll/index.ts";
import { useAccount, type Account } from "../account/account.ts";
import { DEMO_ACCOUNTS, switchToDemo } from "../account/demo.ts";
import { Funds } from "../account/Funds.tsx";
import { getConnection } from "../site/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Fact, Facts } from "../ui/Facts.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useTask } from "../ui/use-task.ts";
import type { Ballot } from "./ballot.ts";
import { KnownSender } from "./KnownSender.tsx";

interface SendVoteProps {
  poll: Poll;
  ballot: Ballot;
  onSent: () => void;
  onDiscard: () => void;
}

export default function SendVote({ poll, ballot, onSent, onDiscard }: SendVoteProps): ReactNode {
  const account = useAccount();
  const demo = account?.kind === "demo" ? DEMO_ACCOUNTS.find(({ address }) => address === ballot.sender) : undefined;
  const isSender = account?.address === ballot.sender;
  const task = useTask();

  function send(sender: Account): void {
    task.run(async (job) => vote(await getConnection(), await sender.wallet(), poll.address, ballot, job).then(onSent));
  }

  return (
    <Panel focus title="Send your vote" intro="It is proved, but counts only once it is sent.">
      <Facts>
        <Fact name="Your choice">
          <Untrusted text={poll.options[ballot.option].label} />
        </Fact>
        <Fact name="Sent from">
          <code>{ballot.sender}</code>
        </Fact>
      </Facts>
      {ballot.isFromHolder && <KnownSender />}
      {!isSender && (
        <Notice>
          <p>Switch to that account, and stay on this page. Switching locks your credentials, and keeps this vote.</p>
        </Notice>
      )}
      <div className="row">
        {demo && !isSender ? (
          <Button kind="primary" onClick={() => switchToDemo(demo)}>
            Switch to {demo.name}
          </Button>
        ) : (
          <Button kind="primary" busy={task.busy || !isSender} onClick={() => account && send(account)}>
            Send vote
          </Button>
        )}
        {!task.busy && <Button onClick={onDiscard}>Start over</Button>}
      </div>
      <TaskStatus task={task} waiting={IN_WALLET} />
      {hasErrorCode(task.error, "insufficient-funds") && <Funds address={ballot.sender} />}
      {hasErrorCode(task.error, "stale", "expired") && (
        <p>Start over with the account that holds your credential, to prove your vote afresh.</p>
      )}
    </Panel>
  );
}

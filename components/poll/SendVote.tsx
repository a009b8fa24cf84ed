import type { ReactNode } from "react";
import type { Address } from "viem";
import type { Sender } from "../../credentials-src/relay/index.ts";
import { hasErrorCode } from "../../credentials-src/core/index.ts";
import { vote, type Poll } from "../../credentials-src/poll/index.ts";
import { useAccount, type Account } from "../account/account.ts";
import { DEMO_ACCOUNTS, switchToDemo } from "../account/demo.ts";
import { SendCall } from "../account/SendCall.tsx";
import { getConnection } from "../site/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Fact, Facts } from "../ui/Facts.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import type { Ballot } from "./ballot.ts";
import { KnownSender } from "./KnownSender.tsx";

interface SendVoteProps {
  poll: Poll;
  ballot: Ballot;
  onSent: () => void;
  onDiscard: () => void;
}

export default function SendVote({ poll, ballot, onSent, onDiscard }: SendVoteProps): ReactNode {
  const send = async (sender: Sender, job: Job): Promise<void> =>
    vote(await getConnection(), sender, poll.address, ballot, job).then(onSent);
  return (
    <Panel focus title="Send your vote" intro="It is proved, but counts only once it is sent.">
      <Facts>
        <Fact name="Your choice">
          <Untrusted text={poll.options[ballot.option].label} />
        </Fact>
        {ballot.sender && (
          <Fact name="Sent from">
            <code>{ballot.sender}</code>
          </Fact>
        )}
      </Facts>
      {ballot.isFromHolder && <KnownSender />}
      {ballot.sender ? (
        <FromNamedAccount sender={ballot.sender} send={send} onDiscard={onDiscard} />
      ) : (
        <SendCall action="Send vote" send={send} onDiscard={onDiscard}>
          <strong>A vote and the account that sends it are public.</strong> Whoever knows that this account is yours, as
          your issuer may, will see how you voted.
        </SendCall>
      )}
    </Panel>
  );
}

function FromNamedAccount(props: {
  sender: Address;
  send: (sender: Sender, job: Job) => Promise<void>;
  onDiscard: () => void;
}): ReactNode {
  const { sender, onDiscard } = props;
  const account = useAccount();
  const demo = account?.kind === "demo" ? DEMO_ACCOUNTS.find(({ address }) => address === sender) : undefined;
  const isSender = account?.address === sender;
  const task = useTask();
  const send = (from: Account): void => task.run(async (job) => props.send(await from.wallet(), job));
  return (
    <>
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
      {hasErrorCode(task.error, "stale", "expired") && (
        <p>Start over with the account that holds your credential, to prove your vote afresh.</p>
      )}
    </>
  );
}

import { useQuery } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";
import { InputError } from "../../credentials-src/core/index.ts";
import { hasVoted, takesAnySender, voteRequest, type Poll } from "../../credentials-src/poll/index.ts";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
import { parseAddress } from "../../credentials-src/schema/index.ts";
import { useAccount } from "../account/account.ts";
import { DEMO_SPARE } from "../account/demo.ts";
import type { Session } from "../account/session.ts";
import { Consent } from "../holder/Consent.tsx";
import { getConnection } from "../site/connection.ts";
import { site } from "../site/site.ts";
import { Action } from "../ui/Action.tsx";
import { Choice, TextField } from "../ui/fields.tsx";
import { Form } from "../ui/Form.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useTask } from "../ui/use-task.ts";
import type { Ballot } from "./ballot.ts";
import { KnownSender } from "./KnownSender.tsx";

interface ProveVoteProps {
  session: Session;
  poll: Poll;
  onBallot: (ballot: Ballot) => void;
}

type Intent = Omit<Ballot, "presentation"> & { request: PresentationRequest };

const SENDERS = { relay: "This site's relay, at no cost", other: "Another account of mine", own: "This account" };

export default function ProveVote(props: ProveVoteProps): ReactNode {
  const { session, poll } = props;
  const query = useQuery({
    queryKey: ["voted", session.id, poll.address],
    async queryFn() {
      const connection = await getConnection();
      const hasRelay = site().relay !== undefined && (await takesAnySender(connection, poll.address));
      return { hasRelay, isRepeat: await hasVoted(connection, session.identity, poll.address) };
    },
  });
  return (
    <Loaded query={query}>
      {({ isRepeat, hasRelay }) =>
        isRepeat ? (
          <Notice tone="warning">
            <p role="status">You have already voted in this poll, and each holder votes once.</p>
          </Notice>
        ) : (
          <CastVote {...props} hasRelay={hasRelay} />
        )
      }
    </Loaded>
  );
}

function CastVote({ session, poll, onBallot, hasRelay }: ProveVoteProps & { hasRelay: boolean }): ReactNode {
  const holder = session.identity.address;
  const isDemo = useAccount()?.kind === "demo";
  const [option, setOption] = useState<number>();
  const [from, setFrom] = useState<keyof typeof SENDERS>(hasRelay ? "relay" : "other");
  const [other, setOther] = useState<string>(isDemo ? DEMO_SPARE.address : "");
  const task = useTask<Intent>();

  async function decide(): Promise<Intent> {
    if (option === undefined) throw new InputError("bad-vote", "Choose what to vote for.");
    const sender =
      from === "other" ? parseAddress(other.trim(), "The other account") : { own: holder, relay: undefined }[from];
    const request = await voteRequest(await getConnection(), poll.address, { sender, option });
    return { option, sender, isFromHolder: sender === holder, request };
  }

  if (task.result) {
    const { request, ...ballot } = task.result;
    return (
      <Consent
        session={session}
        request={request}
        gate={{ recipient: ballot.sender }}
        action="Agree and prove my vote"
        onMade={({ presentation }) => onBallot({ ...ballot, presentation })}
        onDecline={task.reset}
      />
    );
  }
  return (
    <Panel focus title="Cast your vote">
      <Form onSubmit={() => task.run(decide)}>
        <fieldset>
          <legend>Your choice</legend>
          {poll.options.map(({ label }, i) => (
            <Choice
              key={i}
              group="option"
              label={<Untrusted text={label} clipped />}
              checked={option === i}
              onChange={() => setOption(i)}
            />
          ))}
        </fieldset>
        <fieldset>
          <legend>Send it from</legend>
          {(["relay", "other", "own"] as const).slice(hasRelay ? 0 : 1).map((one) => (
            <Choice
              key={one}
              group="sender"
              label={SENDERS[one]}
              checked={from === one}
              onChange={() => setFrom(one)}
            />
          ))}
        </fieldset>
        {from === "own" && <KnownSender />}
        {from === "other" && (
          <TextField
            label="The other account's address"
            placeholder="0x…"
            hint="It pays for the transaction. Your vote stays private only if nobody can link it to you, as they could if you funded it from this account."
            value={other}
            onChange={setOther}
          />
        )}
        <Action kind="primary" type="submit" task={task}>
          Continue
        </Action>
      </Form>
    </Panel>
  );
}

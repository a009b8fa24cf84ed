import { useQuery } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";
import { InputError } from "../../credentials-src/core/index.ts";
import { hasVoted, voteRequest, type Poll } from "../../credentials-src/poll/index.ts";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
import { parseAddress } from "../../credentials-src/schema/index.ts";
import { useAccount } from "../account/account.ts";
import { DEMO_SPARE } from "../account/demo.ts";
import type { Session } from "../account/session.ts";
import { Consent } from "../holder/Consent.tsx";
import { getConnection } from "../site/connection.ts";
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

export default function ProveVote(props: ProveVoteProps): ReactNode {
  const { session, poll } = props;
  const query = useQuery({
    queryKey: ["voted", session.id, poll.address],
    queryFn: async () => hasVoted(await getConnection(), session.identity, poll.address),
  });
  return (
    <Loaded query={query}>
      {(isRepeat) =>
        isRepeat ? (
          <Notice tone="warning">
            <p role="status">You have already voted in this poll, and each holder votes once.</p>
          </Notice>
        ) : (
          <CastVote {...props} />
        )
      }
    </Loaded>
  );
}

function CastVote({ session, poll, onBallot }: ProveVoteProps): ReactNode {
  const holder = session.identity.address;
  const isDemo = useAccount()?.kind === "demo";
  const [option, setOption] = useState<number>();
  const [usesOwn, setUsesOwn] = useState(false);
  const [other, setOther] = useState<string>(isDemo ? DEMO_SPARE.address : "");
  const task = useTask<Intent>();

  async function decide(): Promise<Intent> {
    if (option === undefined) throw new InputError("bad-vote", "Choose what to vote for.");
    const sender = usesOwn ? holder : parseAddress(other.trim(), "The other account");
    const request = await voteRequest(await getConnection(), poll.address, { sender, option });
    return { option, sender, isFromHolder: sender === holder, request };
  }

  if (task.result) {
    const { request, ...ballot } = task.result;
    return (
      <Consent
        session={session}
        request={request}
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
          <Choice
            group="sender"
            label="Another account of mine"
            checked={!usesOwn}
            onChange={() => setUsesOwn(false)}
          />
          <Choice group="sender" label="This account" checked={usesOwn} onChange={() => setUsesOwn(true)} />
        </fieldset>
        {usesOwn ? (
          <KnownSender />
        ) : (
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

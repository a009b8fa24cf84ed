import { useQuery } from "@tanstack/react-query";
import { lazy, useState, type ReactNode } from "react";
import { Unlocked } from "../account/Unlocked.tsx";
import { useSearchParam } from "../site/location.ts";
import { refresh } from "../site/queries.ts";
import { site } from "../site/site.ts";
import { Button } from "../ui/Button.tsx";
import { Deferred } from "../ui/Deferred.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { count } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import type { Ballot } from "./ballot.ts";
import { readPoll, type Poll } from "../../credentials-src/poll/index.ts";
import { getConnection } from "../site/connection.ts";

const ProveVote = lazy(() => import("./ProveVote.tsx"));
const SendVote = lazy(() => import("./SendVote.tsx"));

export default function PollView(): ReactNode {
  const address = useSearchParam("address") ?? site().samples?.poll ?? "";
  const query = useQuery({
    queryKey: ["poll", address],
    queryFn: async () => readPoll(await getConnection(), address),
  });
  return (
    <Loaded query={query}>
      {(poll) => (
        <>
          <Results poll={poll} />
          <Voting key={poll.address} poll={poll} />
        </>
      )}
    </Loaded>
  );
}

function Results({ poll: { address, question, options } }: { poll: Poll }): ReactNode {
  const total = options.reduce((sum, { votes }) => sum + votes, 0);
  return (
    <section className="panel stack" aria-label="Results">
      <h2>
        <Untrusted text={question} quoted />
      </h2>
      <ul className="tally">
        {options.map(({ label, votes }, i) => (
          <li key={i}>
            <span className="row spread nowrap">
              <span>
                <Untrusted text={label} />
              </span>{" "}
              <strong>{count(votes, "vote")}</strong>
            </span>
            <progress aria-hidden value={votes} max={Math.max(total, 1)} />
          </li>
        ))}
      </ul>
      <p className="hint">
        {address === site().samples?.poll ? "A made-up sample" : "Anyone can set up a poll. This one is"} at{" "}
        <code>{address}</code>
      </p>
    </section>
  );
}

function Voting({ poll }: { poll: Poll }): ReactNode {
  const [stage, setStage] = useState<"idle" | "proving" | "counted" | Ballot>("idle");

  function counted(): void {
    setStage("counted");
    void refresh();
  }

  if (typeof stage === "object") {
    return (
      <Deferred>
        <SendVote poll={poll} ballot={stage} onSent={counted} onDiscard={() => setStage("proving")} />
      </Deferred>
    );
  }
  if (stage === "proving") {
    return (
      <Unlocked purpose="vote">{(session) => <ProveVote session={session} poll={poll} onBallot={setStage} />}</Unlocked>
    );
  }
  return (
    <>
      {stage === "counted" && (
        <Notice tone="good">
          <p>Your vote was counted.</p>
        </Notice>
      )}
      <div>
        <Button kind={stage === "idle" ? "primary" : "secondary"} onClick={() => setStage("proving")}>
          {stage === "idle" ? "Vote" : "Vote as someone else"}
        </Button>
      </div>
    </>
  );
}

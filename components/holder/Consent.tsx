import { useQuery } from "@tanstack/react-query";
import { useEffect, useState, type ReactNode } from "react";
import { reviewRequest, type Review } from "../../credentials-src/presentation/index.ts";
import type { Session } from "../account/session.ts";
import { orOffline } from "../offline/or-offline.ts";
import { Link } from "../site/Link.tsx";
import { Button } from "../ui/Button.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { longTime } from "../ui/text.ts";
import { useTask } from "../ui/use-task.ts";
import { Asker, type AskerProps } from "./Asker.tsx";
import { Disclosed, Undisclosed } from "./ConsentPart.tsx";
import { makePresentation, type Made } from "./make-presentation.ts";
import { Obstacle } from "./Obstacle.tsx";
import { Recognition } from "./Recognition.tsx";

interface ConsentProps extends AskerProps {
  session: Session;
  /** The credential to offer first, for a request that asks for one. */
  index?: number;
  /** The text of the button that gives consent. */
  action: string;
  onMade: (made: Made) => void;
  /** By default, declining leads to the holder's credentials. */
  onDecline?: () => void;
}

/** Says what answering a request gives away, and proves it if the holder agrees. */
export function Consent(props: ConsentProps): ReactNode {
  const { session, request, onDecline } = props;
  const [registries, setRegistries] = useState<string[]>([]);
  const query = useQuery({
    queryKey: ["review", session.id, request, registries],
    queryFn: ({ signal }) =>
      orOffline((connection) => reviewRequest(connection, session.identity, request, { registries, signal })),
    // What the holder has read must not change under their finger.
    staleTime: Infinity,
  });
  const decline = onDecline ? (
    <Button onClick={onDecline}>Decline</Button>
  ) : (
    <Link className="button secondary" to={{ path: "/holder/" }}>
      Decline
    </Link>
  );
  return (
    <>
      <Loaded query={query} waiting="Looking for a credential that fits…">
        {(review) =>
          review.obstacle ? (
            <Obstacle review={review} onRetry={() => void query.refetch()}>
              {decline}
            </Obstacle>
          ) : (
            <Terms {...props} review={review} onRegistries={setRegistries}>
              {decline}
            </Terms>
          )
        }
      </Loaded>
      {query.isError && !query.data && <div>{decline}</div>}
    </>
  );
}

interface TermsProps extends ConsentProps {
  review: Review;
  onRegistries: (registries: string[]) => void;
  /** The way to decline. */
  children: ReactNode;
}

/** All that is given away stands above the buttons, and what is kept below them. */
function Terms(props: TermsProps): ReactNode {
  const { session, review, index, action, isRemote, gate, onMade, onRegistries, children } = props;
  const { request, parts } = review;
  const [wanted, setWanted] = useState(parts.map(() => index));
  const chosen = parts.map(
    ({ matches }, i) => matches.find(({ credential }) => credential.index === wanted[i]) ?? matches[0],
  );
  const registries: string[] = parts.map(({ registry }) => registry.address);
  const showsAccount = gate?.recipient === session.identity.address;
  const allowEarlier = chosen.some(({ endsEarly }) => endsEarly);

  // If this fails, proving starts over and reports the cause.
  const { run: prepare, ...preparing } = useTask();
  useEffect(() => prepare((job) => review.prepare({ ...job, provers: session.provers })), [prepare, review, session]);

  const task = useTask();
  function agree(): void {
    const agreement = { request, registries, indices: chosen.map(({ credential }) => credential.index), allowEarlier };
    task.run(async (job) => onMade({ agreement, presentation: await makePresentation(session, agreement, job) }));
  }

  function choose(position: number, chosenIndex: number): void {
    task.reset();
    setWanted(wanted.with(position, chosenIndex));
  }

  return (
    <Panel focus title="Check what you share" className="terms consent">
      <Asker {...{ request, isRemote, gate }} />
      {parts.map((part, i) => (
        <Disclosed
          key={registries[i]}
          title={parts.length > 1 ? `Credential ${i + 1} of ${parts.length}` : "Your credential"}
          part={part}
          match={chosen[i]}
          validUntil={allowEarlier ? review.earlierValidUntil : review.validUntil}
          onChoose={(chosenIndex) => choose(i, chosenIndex)}
          onRegistry={(address) => onRegistries(registries.with(i, address))}
        />
      ))}
      <Recognition
        request={request}
        matches={chosen}
        showsAccount={showsAccount}
        isOffline={parts[0].registry.connection.offline === true}
      />
      {allowEarlier && (
        <Notice tone="warning">
          <p>
            Your credential expires before {longTime(review.validUntil)}, so your answer can last only until{" "}
            {longTime(review.earlierValidUntil)}. <strong>They will be able to tell that it ends soon.</strong>
          </p>
        </Notice>
      )}
      <div className="row">
        <Button kind="primary" busy={task.busy} onClick={agree}>
          {action}
        </Button>
        {children}
      </div>
      <TaskStatus
        task={{ ...task, progress: task.progress ?? preparing.progress }}
        waiting="Getting ready to prove…"
        onCancel={task.reset}
      />
      {parts.map((part, i) => (
        <Undisclosed
          key={registries[i]}
          part={part}
          match={chosen[i]}
          showsAccount={showsAccount || chosen.some(({ addresses }) => addresses.length > 0)}
        />
      ))}
    </Panel>
  );
}

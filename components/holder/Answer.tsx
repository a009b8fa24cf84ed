import { useEffect, useState, type ReactNode } from "react";
import { packDocument } from "../../credentials-src/core/index.ts";
import { packShortAnswer, type Presentation } from "../../credentials-src/presentation/index.ts";
import { isUnasked, type PresentationRequest } from "../../credentials-src/request/index.ts";
import type { Session } from "../account/session.ts";
import { Share } from "../exchange/Share.tsx";
import { finishStep } from "../home/tour.ts";
import { linkTo } from "../site/routes.ts";
import { toJson } from "../ui/files.ts";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { longTime } from "../ui/text.ts";
import { useTask } from "../ui/use-task.ts";
import { Consent } from "./Consent.tsx";
import { makePresentation, untilStale, type Made } from "./make-presentation.ts";

interface AnswerProps {
  session: Session;
  request: PresentationRequest;
  /** The credential to offer first. */
  index?: number;
  onDecline?: () => void;
}

/** Asks for the holder's consent, and then shows the presentation. */
export function Answer(props: AnswerProps): ReactNode {
  const [made, setMade] = useState<Made>();
  if (made) return <OnShow session={props.session} made={made} />;
  return <Consent {...props} action="Agree and prove" onMade={setMade} />;
}

/** Keeps a presentation usable for as long as it is on the screen. */
function OnShow({ session, made }: { session: Session; made: Made }): ReactNode {
  const [shown, setShown] = useState<Presentation | undefined>(made.presentation);
  const task = useTask();
  const { run } = task;
  useEffect(() => {
    run(async (job) => {
      for (let { presentation } = made; ;) {
        finishStep("prove", packDocument(presentation));
        await untilStale(presentation, job.signal);
        setShown(undefined);
        presentation = await makePresentation(session, made.agreement, job);
        setShown(presentation);
      }
    });
  }, [run, session, made]);

  if (!shown) {
    return (
      <Panel title={task.busy ? "Updating your presentation" : "Your presentation no longer works"}>
        <p className="muted">The issuer has revoked or corrected a credential since it was made.</p>
        <TaskStatus task={task} />
      </Panel>
    );
  }
  return (
    <Panel
      focus
      title="Your presentation is ready"
      intro="Nothing has been sent. Show the code, or send the link or file."
    >
      {shown !== made.presentation && (
        <Notice tone="good">
          <p>
            It was remade, because someone else's credential was revoked or corrected. If you sent the earlier one, send
            this too.
          </p>
        </Notice>
      )}
      <Share
        noun="presentation"
        route={{ path: "/check/", fragment: packDocument(shown) }}
        code={codeOf(shown)}
        file={{ name: "presentation.json", text: toJson(shown) }}
      >
        <p>
          It works until {longTime(shown.validUntil)}. Whoever gets it can read what you agreed to show
          {shown.request.standing && ", and can get in before you. Show it to the doorkeeper alone"}.
        </p>
      </Share>
    </Panel>
  );
}

/** Whoever asked has the request, so the code need not. A door's camera needs no link either. */
function codeOf(presentation: Presentation): string | undefined {
  if (isUnasked(presentation.request)) return undefined;
  const line = packShortAnswer(presentation);
  return presentation.request.standing ? line : linkTo({ path: "/check/", fragment: line });
}

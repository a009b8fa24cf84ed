import type { ReactNode } from "react";
import { DEMO_HOLDER } from "../account/demo.ts";
import { useSession } from "../account/session.ts";
import { site } from "../site/site.ts";
import { useStore } from "../site/store.ts";
import { Button } from "../ui/Button.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";
import { beginStep, STEPS, tourStore, unlockDemo, type Step } from "./tour.ts";

const TEXTS: Record<Step, { task: string; done: string; next?: string }> = {
  invite: {
    task: "You are a rowing club's secretary, and this is your list of members. Press “Create registry”, then “Invite 30”.",
    done: "Every member has a link now, to get by mail or on paper. None of them needs a wallet or money.",
    next: "Next: be a member",
  },
  redeem: {
    task: "You are Zoë, and have opened your link. Press “Get my credential”.",
    done: "Zoë has her credential. On the chain, nobody else can read it or tell that it is hers.",
    next: "Next: be the doorkeeper",
  },
  ask: {
    task: "You keep the door of the club's bar, and need to know that guests are 18. Press “Create request”.",
    done: "A guest would now scan this code.",
    next: "Next: be Zoë",
  },
  prove: {
    task: "You are Zoë. Read what the bar will learn, then press “Agree and prove”.",
    done: "The proof was made on this device. It has neither her name nor her date of birth in it.",
    next: "Next: check it at the door",
  },
  verify: {
    task: "You are at the door again, checking Zoë's answer.",
    done: "That is all: you know her level and that she is 18 or older, and nothing more.",
  },
};

export function TourBar(): ReactNode {
  const tour = useStore(tourStore);
  const session = useSession();
  const task = useTask();
  if (!tour) return null;
  const position = STEPS.indexOf(tour.step);
  const { next, ...texts } = TEXTS[tour.step];
  const isDone = tour.step in tour.made;
  const website = isDone && !next && site().samples?.website;
  return (
    <aside className="tour" aria-label="Guided tour">
      <p role="status">
        <strong>
          Step {position + 1} of {STEPS.length}.
        </strong>{" "}
        {isDone ? texts.done : texts.task}
        {website && " The club's website can ask her too: sign in there, with the same passkey or demo account."}
      </p>
      <div className="row">
        {website && (
          <a className="button primary" href={website} target="_blank">
            Next: visit the website
          </a>
        )}
        {isDone && next && (
          <Button kind="primary" busy={task.busy} onClick={() => task.run(() => beginStep(STEPS[position + 1]))}>
            {next}
          </Button>
        )}
        {tour.step === "redeem" && !isDone && !session && (
          <Button busy={task.busy} onClick={() => task.run(() => unlockDemo(DEMO_HOLDER))}>
            Use a demo account, not a passkey
          </Button>
        )}
        <Button kind="quiet" onClick={() => tourStore.set(undefined)}>
          End tour
        </Button>
      </div>
      {task.error !== undefined && <TaskStatus task={task} />}
    </aside>
  );
}

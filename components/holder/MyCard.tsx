import type { ReactNode } from "react";
import { createCard, publishCard } from "../../credentials-src/identity/index.ts";
import type { Session } from "../account/session.ts";
import { Share } from "../exchange/Share.tsx";
import { getConnection } from "../site/connection.ts";
import type { Route } from "../site/routes.ts";
import { Action } from "../ui/Action.tsx";
import { Button } from "../ui/Button.tsx";
import { Details } from "../ui/Details.tsx";
import { Notice } from "../ui/Notice.tsx";
import { IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";

/** Makes the holder's card. With a registry, the card's link opens that registry's form. */
export function MyCard({ session, registry }: { session: Session; registry?: string }): ReactNode {
  const task = useTask<string>();
  const card = task.result;
  if (!card) {
    return (
      <Action
        kind={registry ? "primary" : "secondary"}
        icon="card"
        task={task}
        waiting={IN_WALLET}
        onClick={() => task.run(async () => createCard(await session.wallet(), session.identity))}
      >
        Show my card
      </Action>
    );
  }
  const page: Route = registry ? { path: "/registry/", query: { address: registry } } : { path: "/issuer/" };
  return (
    <>
      <Share noun="card" route={{ ...page, fragment: card }} file={{ name: "card.txt", text: `${card}\n` }}>
        <p role="status">Send this to the issuer, or let them scan it. It shows your address and holds no secret.</p>
      </Share>
      <Details title="Publish my card">
        <Publish session={session} card={card} />
      </Details>
    </>
  );
}

function Publish({ session, card }: { session: Session; card: string }): ReactNode {
  const task = useTask<string>();

  function publish(text: string | null, done: string): void {
    task.run(async (job) => publishCard(await getConnection(), await session.wallet(), text, job).then(() => done));
  }

  return (
    <>
      <p className="muted">
        Issuers then need only your address. It takes a transaction, and shows everyone that your address uses this app.
        Whoever has a link that you have used can then tell that this address is yours, even after you withdraw it.
      </p>
      <div className="row">
        <Button busy={task.busy} onClick={() => publish(card, "Your card is published.")}>
          Publish
        </Button>
        <Button kind="quiet" busy={task.busy} onClick={() => publish(null, "Your card is no longer in the directory.")}>
          Withdraw
        </Button>
      </div>
      <TaskStatus task={task} waiting={IN_WALLET} />
      {task.result && (
        <Notice tone="good">
          <p>{task.result}</p>
        </Notice>
      )}
    </>
  );
}

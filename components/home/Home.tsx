import type { ReactNode } from "react";
import { Link } from "../site/Link.tsx";
import type { Path } from "../site/routes.ts";
import { isLocalChain, site } from "../site/site.ts";
import { Button } from "../ui/Button.tsx";
import { Icon, type IconName } from "../ui/Icon.tsx";
import { Panel } from "../ui/Panel.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";
import { beginStep } from "./tour.ts";

const ROLES: { path: Path; icon: IconName; title: string; text: string }[] = [
  {
    path: "/issuer/",
    icon: "issuer",
    title: "I issue credentials",
    text: "Turn your list of members, staff or graduates into credentials. They need no wallet.",
  },
  {
    path: "/holder/",
    icon: "card",
    title: "I hold credentials",
    text: "See yours on any device, and decide each time what to share.",
  },
  {
    path: "/verifier/",
    icon: "shield",
    title: "I check credentials",
    text: "Ask for just what you need to know. It takes no wallet and no account.",
  },
];

export function Home(): ReactNode {
  const { samples } = site();
  const task = useTask();
  return (
    <>
      <div className="roles">
        {ROLES.map(({ path, icon, title, text }) => (
          <Link key={path} className="role panel" to={{ path }}>
            <Icon name={icon} />
            <h2>{title}</h2>
            <p className="muted">{text}</p>
          </Link>
        ))}
      </div>
      {samples && isLocalChain() && (
        <Panel
          title="New here? Play all three roles"
          intro="Turn a club's list of members into links, take one with a passkey, and prove at the bar's door that you are 18 without showing your name or birthday. The people and their data are made-up samples, on a chain that runs only on this computer."
        >
          <div className="row">
            <Button kind="primary" busy={task.busy} onClick={() => task.run(() => beginStep("invite"))}>
              Start the tour
            </Button>
            <Link className="button secondary" to={{ path: "/poll/", query: { address: samples.poll } }}>
              Try a private poll
            </Link>
            {samples.website && (
              <a className="button secondary" href={samples.website}>
                Try a website's sign-in
              </a>
            )}
          </div>
          <TaskStatus task={task} />
        </Panel>
      )}
    </>
  );
}

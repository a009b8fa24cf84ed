import { useEffect, useState, type ReactNode } from "react";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
import { Receive } from "../exchange/Receive.tsx";
import { onNavigation } from "../site/location.ts";
import { go } from "../site/routes.ts";
import { Panel } from "../ui/Panel.tsx";
import { Result } from "./Result.tsx";

/** One showing of a presentation. The same text shown twice is two of them, and the second is a replay. */
interface Showing {
  id: string;
  text: string;
}

const showing = (text: string): Showing => ({ id: crypto.randomUUID(), text });

/** Takes presentations one after another. With a request it accepts answers to that alone, and else links too. */
export function Checker({ request }: { request?: PresentationRequest }): ReactNode {
  const [current, setCurrent] = useState<Showing>();

  useEffect(() => {
    if (request) return undefined;
    // The fragment leaves the address bar, so that opening the same link again is noticed as a second showing.
    function takeFragment(): void {
      const text = location.hash.slice(1);
      if (text === "") return;
      history.replaceState(history.state, "", location.pathname);
      setCurrent(showing(text));
      void go({ path: "/check/" }, "replace");
    }
    takeFragment();
    return onNavigation(takeFragment);
  }, [request]);

  return (
    <>
      {current && <Result key={current.id} text={current.text} request={request} />}
      <Panel title={current ? "Check another" : request ? "Check the answer" : "Bring in a presentation"}>
        {/* The last person's verdict must not stand on the screen for the next. */}
        <Receive
          label="Presentation"
          action="Check"
          onStart={() => setCurrent(undefined)}
          onText={(text) => setCurrent(showing(text))}
        />
      </Panel>
    </>
  );
}

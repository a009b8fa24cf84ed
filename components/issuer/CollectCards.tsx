import type { ReactNode } from "react";
import type { Registry } from "../../credentials-src/registry/index.ts";
import { Share } from "../exchange/Share.tsx";
import { Panel } from "../ui/Panel.tsx";

export function CollectCards({ registry }: { registry: Registry }): ReactNode {
  return (
    <Panel
      title="Collect cards"
      intro="With a holder's card you can issue straight to them, with no link of their own. This one link serves everyone."
    >
      <Share noun="card form" route={{ path: "/holder/", query: { registry: registry.address, invited: "1" } }}>
        <ol className="steps">
          <li>Send this link, or show the code.</li>
          <li>The holder opens it and sends back a link with their card.</li>
          <li>Make sure who sent it. Open it, fill in the claims and issue.</li>
        </ol>
      </Share>
    </Panel>
  );
}

import type { ReactNode } from "react";
import { Receive } from "../exchange/Receive.tsx";
import { go } from "../site/routes.ts";
import { Panel } from "../ui/Panel.tsx";

async function open(text: string): Promise<void> {
  await go({ path: "/present/", fragment: (await import("./incoming.ts")).toFragment(text) });
}

export function OpenRequest(): ReactNode {
  return (
    <Panel title="Answer a request" intro="You see what it asks for before anything is shared.">
      <Receive label="Request" action="Open request" onText={open} />
    </Panel>
  );
}

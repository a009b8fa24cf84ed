import { lazy, type ReactNode } from "react";
import type { RegistryState } from "../../credentials-src/register/registry.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { Tabs } from "../ui/Tabs.tsx";
import { useLinkedCard } from "./linked-card.ts";
import type { Desk } from "./desk.ts";
import { Invite } from "./Invite.tsx";
import { IssuedList } from "./IssuedList.tsx";
import { IssueOne } from "./IssueOne.tsx";
import { Ownership } from "./Ownership.tsx";

const IssueFile = lazy(() => import("./IssueFile.tsx"));

export default function IssuerDesk({ state, ...desk }: Desk & { state: RegistryState }): ReactNode {
  // A link that carries a card opens a new form for that holder.
  const card = useLinkedCard();
  return (
    <Tabs
      key={card}
      label="The issuer's tasks"
      tabs={[
        ["Issue one", <IssueOne {...desk} card={card ?? ""} />],
        [
          "Issue from a file",
          <Deferred>
            <IssueFile {...desk} />
          </Deferred>,
        ],
        ["Issued", <IssuedList {...desk} />],
        ["Invite", <Invite registry={desk.registry} />],
        ["Ownership", <Ownership {...desk} offeredTo={state.pendingOwner} />],
      ]}
    />
  );
}

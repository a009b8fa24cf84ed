import { lazy, type ReactNode } from "react";
import type { RegistryState } from "../../credentials-src/registry/registry.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { Tabs } from "../ui/Tabs.tsx";
import { useLinkedCard } from "./linked-card.ts";
import type { IssuerProps } from "./issuer-props.ts";
import { Invite } from "./Invite.tsx";
import { IssuedList } from "./IssuedList.tsx";
import { IssueOne } from "./IssueOne.tsx";
import { Ownership } from "./Ownership.tsx";

const IssueFile = lazy(() => import("./IssueFile.tsx"));

export default function IssuerTabs({ state, ...issuer }: IssuerProps & { state: RegistryState }): ReactNode {
  // A link that carries a card opens a new form for that holder.
  const card = useLinkedCard();
  return (
    <Tabs
      key={card}
      label="The issuer's tasks"
      tabs={[
        ["Issue one", <IssueOne {...issuer} card={card ?? ""} />],
        [
          "Issue from a file",
          <Deferred>
            <IssueFile {...issuer} />
          </Deferred>,
        ],
        ["Issued", <IssuedList {...issuer} />],
        ["Invite", <Invite registry={issuer.registry} />],
        ["Ownership", <Ownership {...issuer} offeredTo={state.pendingOwner} />],
      ]}
    />
  );
}

import { lazy, useState, type ReactNode } from "react";
import type { RegistryState } from "../../credentials-src/registry/registry.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { Tabs } from "../ui/Tabs.tsx";
import { useLinkedCard } from "./linked-card.ts";
import type { IssuerProps } from "./issuer-props.ts";
import { CollectCards } from "./CollectCards.tsx";
import { IssuedList } from "./IssuedList.tsx";
import { IssueOne } from "./IssueOne.tsx";
import { Ownership } from "./Ownership.tsx";
import { firstSheet, rosterMemory } from "./sheet-source.ts";

const IssueFile = lazy(() => import("./IssueFile.tsx"));
const InvitationList = lazy(() => import("./InvitationList.tsx"));

export default function IssuerTabs({ state, ...issuer }: IssuerProps & { state: RegistryState }): ReactNode {
  // A link that carries a card opens a new form for that holder.
  const card = useLinkedCard();
  const { address } = issuer.registry;
  const [sheet] = useState(() => (firstSheet.get()?.registry === address ? firstSheet.get()?.source : undefined));
  const startsWithFile = !card && (sheet ?? rosterMemory(address).get()) !== undefined;
  return (
    <Tabs
      key={card}
      label="The issuer's tasks"
      first={startsWithFile ? 1 : 0}
      tabs={[
        ["Issue one", <IssueOne {...issuer} card={card ?? ""} />],
        [
          "Issue from a file",
          <Deferred>
            <IssueFile {...issuer} first={sheet} />
          </Deferred>,
        ],
        ["Issued", <IssuedList {...issuer} />],
        [
          "Invitations",
          <Deferred>
            <InvitationList {...issuer} />
          </Deferred>,
        ],
        ["Collect cards", <CollectCards registry={issuer.registry} />],
        ["Ownership", <Ownership {...issuer} offeredTo={state.pendingOwner} />],
      ]}
    />
  );
}

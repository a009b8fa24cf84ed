import type { ReactNode } from "react";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
import { AskedList } from "../claims/AskedList.tsx";
import { Button } from "../ui/Button.tsx";
import { Asker } from "./Asker.tsx";
import { Term } from "./Term.tsx";

interface RequestSummaryProps {
  request: PresentationRequest;
  isRemote?: boolean;
  onDecline?: () => void;
}

/** Who asks and for what, which takes no keys to tell. */
export function RequestSummary({ request, isRemote, onDecline }: RequestSummaryProps): ReactNode {
  return (
    <section className="panel stack terms" aria-label="The request">
      <Asker request={request} isRemote={isRemote} />
      <Term icon="card" title="What they ask for">
        <AskedList credentials={request.credentials} />
      </Term>
      {onDecline && (
        <div>
          <Button onClick={onDecline}>Decline</Button>
        </div>
      )}
    </section>
  );
}

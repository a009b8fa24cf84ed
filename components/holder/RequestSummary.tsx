import type { ReactNode } from "react";
import { AskedList } from "../claims/AskedList.tsx";
import { Button } from "../ui/Button.tsx";
import { Asker, type AskerProps } from "./Asker.tsx";
import { Term } from "./Term.tsx";

interface RequestSummaryProps extends AskerProps {
  onDecline?: () => void;
}

/** Who asks and for what, which takes no keys to tell. */
export function RequestSummary({ onDecline, ...asker }: RequestSummaryProps): ReactNode {
  return (
    <section className="panel stack terms" aria-label="The request">
      <Asker {...asker} />
      <Term icon="card" title="What they ask for">
        <AskedList credentials={asker.request.credentials} />
      </Term>
      {onDecline && (
        <div>
          <Button onClick={onDecline}>Decline</Button>
        </div>
      )}
    </section>
  );
}

import type { ReactNode } from "react";

/** What a revocation does to everyone else. A correction revokes the old credential, so it does the same. */
export function EndsAnswers(): ReactNode {
  return (
    <p className="caution">
      This also ends every answer that any member has prepared. Phones that are online make a new one by themselves, but
      a member who is offline is turned away. So do it well before an event.
    </p>
  );
}

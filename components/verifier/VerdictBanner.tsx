import type { ReactNode } from "react";
import { Icon } from "../ui/Icon.tsx";
import { takeFocus } from "../ui/Panel.tsx";

const KINDS = {
  valid: { icon: "check", title: "Valid" },
  replayable: { icon: "repeat", title: "Caution: replayable" },
  rejected: { icon: "cross", title: "Rejected" },
  unknown: { icon: "question", title: "Could not check" },
} as const;

/** The verdict itself. Its heading is the app's own word, and nothing else on any page looks like it. */
export function VerdictBanner({ kind, children }: { kind: keyof typeof KINDS; children: ReactNode }): ReactNode {
  return (
    <div className={`verdict ${kind}`}>
      <Icon name={KINDS[kind].icon} />
      <div>
        <h2 tabIndex={-1} ref={takeFocus} aria-describedby="verdict-reason">
          {KINDS[kind].title}
        </h2>
        <p id="verdict-reason">{children}</p>
      </div>
    </div>
  );
}

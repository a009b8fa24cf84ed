import type { ReactNode } from "react";
import { printable } from "../../credentials-src/core/index.ts";
import { ClaimList } from "../claims/ClaimList.tsx";
import { Icon } from "../ui/Icon.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import type { Decision } from "./doorkeeper.ts";

const LOOKS = {
  ready: { icon: "camera", title: "Ready" },
  checking: { icon: "more", title: "Checking…" },
  valid: { icon: "check", title: "Admit" },
  rejected: { icon: "cross", title: "Refuse" },
  unknown: { icon: "question", title: "Could not check" },
} as const;

/** @param props A decision that is past is no longer shown as one, so that it cannot be taken for the next guest's. */
export function DoorVerdict({ decision, isPast }: { decision?: Decision; isPast: boolean }): ReactNode {
  const kind = !decision || isPast ? "ready" : decision.kind;
  return (
    <div className={`verdict ${kind}`} role="status" aria-label="Verdict" tabIndex={0}>
      <div className="row">
        <Icon name={LOOKS[kind].icon} />
        <h2>{LOOKS[kind].title}</h2>
      </div>
      {!decision && <p>Guests scan the code, and show their answer to the camera.</p>}
      {decision && "reason" in decision && (
        <p>
          {isPast && "Last: "}
          {printable(decision.reason)}
        </p>
      )}
      {decision?.kind === "valid" && <Guest {...decision} isPast={isPast} />}
    </div>
  );
}

function Guest({ number, outcome, isPast }: Decision & { kind: "valid"; isPast: boolean }): ReactNode {
  const { verdict, registries, request } = outcome;
  return (
    <>
      <p>
        {isPast ? "Last: guest" : "Guest"} {number}
      </p>
      {verdict.credentials.map(({ name, revealed }, i) => (
        <div key={i}>
          {request?.credentials[i].or && <Untrusted text={name} quoted clipped />}
          <ClaimList schema={registries[i].schema} claims={revealed} />
        </div>
      ))}
    </>
  );
}

import type { ReactNode } from "react";
import { audienceContract, domainOf, isUnasked } from "../../credentials-src/request/index.ts";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
import { CheckedDomain } from "../registry/IssuerName.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { Term } from "./Term.tsx";
import type { GateUse } from "./website.ts";

export interface AskerProps {
  request: PresentationRequest;
  /** The page that asks is on another device. */
  isRemote?: boolean;
  gate?: GateUse;
}

export function Asker({ request, isRemote, gate: { site, recipient } = {} }: AskerProps): ReactNode {
  if (request.origin) {
    return (
      <Term icon="shield" title="Who asks">
        <p className="lead">
          <CheckedDomain domain={domainOf(request.origin)} />
        </p>
        <p className="hint">
          Your answer goes to this website and nowhere else.
          {isRemote && <strong> Go on only if you opened it yourself, on your other device.</strong>}
        </p>
      </Term>
    );
  }
  const contract = audienceContract(request);
  if (contract) {
    return (
      <Term icon="question" title="Who asks">
        {site && (
          <p className="lead">
            <CheckedDomain domain={domainOf(site.origin)} />
          </p>
        )}
        <p>
          {site ? "For the" : "The"} contract <code>{contract}</code>. What you share with it is public, for good.
        </p>
        {site && (
          <p>
            Whatever it grants goes to the account <code>{recipient}</code>, which that website chose.
            {request.scope !== null && " The contract admits you only once."}
          </p>
        )}
        {site?.isOwn === false && (
          <p className="caution">
            The contract does not say which website is its own, so any site can ask in its name. Go on only if you know
            that this one is, or that the account is yours.
          </p>
        )}
      </Term>
    );
  }
  // Someone else can write a request with no nonce too, and then its audience and scope count.
  if (isUnasked(request) && request.scope === null) {
    return (
      <Term icon="question" title="Who it is for">
        <p>Anyone you show it to. They can show it again until it ends, so verifiers mark it as replayable.</p>
      </Term>
    );
  }
  return (
    <Term icon="question" title="Who asks">
      <p className="lead">
        <Untrusted text={request.audience} quoted />
      </p>
      <p className="hint">That is their own word, unchecked. Go on only if you know who they are.</p>
    </Term>
  );
}

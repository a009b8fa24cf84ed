import type { ReactNode } from "react";
import { audienceContract, domainOf, isUnasked } from "../../credentials-src/request/index.ts";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
import { claimLabel } from "../claims/words.ts";
import { CheckedDomain } from "../registry/IssuerName.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { Term } from "./Term.tsx";

/** @param props `isRemote` says that the page which asks is on another device. */
export function Asker({ request, isRemote }: { request: PresentationRequest; isRemote?: boolean }): ReactNode {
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
        <p>
          The contract <code>{contract}</code>. What you share with it is public, for good.
        </p>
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

/** @param props `addresses` are the disclosed claims that are an address. */
export function Recognition({
  request: { origin, scope, credentials },
  addresses,
}: {
  request: PresentationRequest;
  addresses: string[];
}): ReactNode {
  return (
    <Term icon="repeat" title="Can they recognise you again?">
      {addresses.length > 0 && (
        <p>
          <strong>Yes.</strong> They see an address (<bdi>{addresses.map(claimLabel).join(", ")}</bdi>), by which anyone
          can recognise you, here and anywhere else.
        </p>
      )}
      {scope === null && addresses.length === 0 && (
        <p>
          <strong>No</strong>, unless what you share gives you away.
        </p>
      )}
      {scope !== null && (
        <p>
          <strong>Yes.</strong> They get a pseudonym that is the same each time{" "}
          {origin ? "this website" : "someone of this name"} asks you about <Untrusted text={scope} quoted />. Anywhere
          else you have another.
        </p>
      )}
      {credentials.length > 1 && <p>They learn that one person holds all {credentials.length} credentials.</p>}
    </Term>
  );
}

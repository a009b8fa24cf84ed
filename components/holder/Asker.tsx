import type { ReactNode } from "react";
import { audienceContract, isUnasked, type PresentationRequest } from "../../credentials-src/request/request.ts";
import { claimLabel } from "../claims/words.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { Term } from "./Term.tsx";

export function Asker({ request }: { request: PresentationRequest }): ReactNode {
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
      <p className="hint">
        That is their own word, and nobody has checked it. Go on only if you know who sent you this.
      </p>
    </Term>
  );
}

/** @param props `addresses` are the disclosed claims that are an address. */
export function Recognition({
  request: { scope, credentials },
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
          <strong>No</strong>, unless what you share gives you away. Nothing else links this to any other time.
        </p>
      )}
      {scope !== null && (
        <p>
          <strong>Yes.</strong> They get a pseudonym that is the same each time someone of this name asks you about{" "}
          <Untrusted text={scope} quoted />. Under any other name or purpose you have a different one.
        </p>
      )}
      {credentials.length > 1 && <p>They learn that one person holds all {credentials.length} credentials.</p>}
    </Term>
  );
}

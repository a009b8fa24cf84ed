import type { ReactNode } from "react";
import type { Match } from "../../credentials-src/presentation/index.ts";
import { audienceContract, domainOf, isUnasked } from "../../credentials-src/request/index.ts";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
import { claimLabel } from "../claims/words.ts";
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

interface RecognitionProps {
  request: PresentationRequest;
  /** The credentials that answer. */
  matches: Match[];
  /** The answer goes on the chain together with the holder's own account. */
  showsAccount: boolean;
  isOffline: boolean;
}

export function Recognition({ request, matches, showsAccount, isOffline }: RecognitionProps): ReactNode {
  const { origin, scope, credentials } = request;
  const addresses = matches.flatMap((match) => match.addresses);
  const isNewest = matches.some((match) => match.isNewest);
  return (
    <Term icon="repeat" title="Can they recognise you again?">
      {showsAccount && (
        <p>
          <strong>Yes.</strong> Everyone sees your account's address, and your issuer knows that it is yours.
        </p>
      )}
      {addresses.length > 0 && (
        <p>
          <strong>Yes.</strong> They see an address (<bdi>{addresses.map(claimLabel).join(", ")}</bdi>), by which anyone
          can recognise you, here and anywhere else.
        </p>
      )}
      {isOffline && (
        <p className="caution">
          <strong>They may.</strong> You are offline, so your answer shows how the issuer's list stood when you were
          last online. That can link your visits, and with the issuer's help name you. Go online first to avoid it.
        </p>
      )}
      {!isOffline && isNewest && (
        <p>
          <strong>They may guess.</strong> Yours is the newest credential in the issuer's list, so an answer just now
          hints at you. That ends when someone else gets one.
        </p>
      )}
      {scope === null && addresses.length === 0 && !showsAccount && !isOffline && !isNewest && (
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

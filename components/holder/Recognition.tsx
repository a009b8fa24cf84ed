import type { ReactNode } from "react";
import type { Match } from "../../credentials-src/presentation/index.ts";
import { namesRoot, type PresentationRequest } from "../../credentials-src/request/index.ts";
import { claimLabel } from "../claims/words.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { Term } from "./Term.tsx";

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
  const isPast = namesRoot(request);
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
      {scope !== null && (
        <p>
          <strong>Yes.</strong> They get a pseudonym that is the same each time{" "}
          {origin ? "this website" : "someone of this name"} asks you about <Untrusted text={scope} quoted />. Anywhere
          else you have another.
        </p>
      )}
      {isOffline && (
        <p className="caution">
          <strong>They may tell who you are.</strong> You are offline, so your answer shows how the issuer's list stood
          when you were last online. That can link your visits, and with the issuer's help name you. Go online first to
          avoid it.
        </p>
      )}
      {isPast && (
        <p>
          <strong>They may guess who you are.</strong> They have chosen a moment, and learn that you had this credential
          by then. By asking about several moments they can tell when you got it.
        </p>
      )}
      {!isOffline && !isPast && isNewest && (
        <p>
          <strong>They may guess who you are.</strong> Yours is the newest credential in the issuer's list, so an answer
          just now hints at you. That ends when someone else gets one.
        </p>
      )}
      {scope === null && addresses.length === 0 && !showsAccount && !isOffline && !isPast && !isNewest && (
        <p>
          <strong>No</strong>, unless what you share gives you away.
        </p>
      )}
      {credentials.length > 1 && <p>They learn that one person holds all {credentials.length} credentials.</p>}
    </Term>
  );
}

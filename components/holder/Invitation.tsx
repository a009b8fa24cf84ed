import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { readInvitation } from "../../credentials-src/invitation/index.ts";
import { RegistryFacts } from "../registry/RegistryFacts.tsx";
import { getConnection } from "../site/connection.ts";
import { pinnedDomain } from "../site/site.ts";
import { Details } from "../ui/Details.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { longTime } from "../ui/text.ts";
import { CredentialTile } from "./CredentialTile.tsx";
import { Redeem } from "./Redeem.tsx";

/** Who offers what. Mail scanners open links too, so nothing happens here until a button is pressed. */
export default function Invitation({ link }: { link: string }): ReactNode {
  const query = useQuery({
    queryKey: ["offer", link],
    queryFn: async () => readInvitation(await getConnection(), link),
  });
  return (
    <Loaded query={query} waiting="Reading the invitation…">
      {(offer) => (
        <>
          <CredentialTile item={{ ...offer, credential: { claims: offer.claims, expires: offer.expires } }} />
          <Redeem link={link} offer={offer} />
          <Details title="Who offers this?">
            <RegistryFacts registry={offer.registry} issuer={offer.issuer} />
            <p className="hint">
              {!pinnedDomain(offer.issuer) &&
                "Anyone can use any name, so go on only if you know who sent you this link. "}
              The link works once, until {longTime(offer.deadline)}. The issuer sees that you took the credential, and
              never where you show it.
            </p>
          </Details>
        </>
      )}
    </Loaded>
  );
}

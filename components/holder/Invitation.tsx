import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { readInvitation, type Offer } from "../../credentials-src/invitation/index.ts";
import { useNamePasskeyAfter } from "../account/passkey-name.ts";
import { IssuerName } from "../registry/IssuerName.tsx";
import { RegistryFacts } from "../registry/RegistryFacts.tsx";
import { getConnection } from "../site/connection.ts";
import { pinnedDomain } from "../site/site.ts";
import { Details } from "../ui/Details.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { longTime } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { CredentialTile } from "./CredentialTile.tsx";
import { Redeem } from "./Redeem.tsx";

/** Who offers what. Mail scanners open links too, so nothing happens here until a button is pressed. */
export default function Invitation({ link }: { link: string }): ReactNode {
  const query = useQuery({
    queryKey: ["offer", link],
    queryFn: async () => readInvitation(await getConnection(), link),
    refetchInterval: ({ state: { data } }) => data?.obstacle?.code === "invitation-unfunded" && 5000,
  });
  return (
    <Loaded query={query} waiting="Reading the invitation…">
      {(offer) => <OnOffer link={link} offer={offer} />}
    </Loaded>
  );
}

function OnOffer({ link, offer }: { link: string; offer: Offer }): ReactNode {
  const { registry, issuer, status, obstacle } = offer;
  useNamePasskeyAfter(registry.schema.name);
  // A link that is dead may be so because it reached the wrong person.
  const isAlive = !obstacle || obstacle.code === "invitation-unfunded";
  return (
    <>
      {isAlive ? (
        <CredentialTile item={{ ...offer, credential: { claims: offer.claims, expires: offer.expires } }} />
      ) : (
        <p className="lead">
          <Untrusted text={registry.schema.name} quoted /> from{" "}
          <IssuerName registry={registry.address} issuer={issuer} />
        </p>
      )}
      <Redeem link={link} offer={offer} />
      <Details title="Who offers this?">
        <RegistryFacts registry={registry} issuer={issuer} />
        <p className="hint">
          {!pinnedDomain(registry.address, issuer) &&
            "Anyone can use any name, so go on only if you know who sent you this link. "}
          {status === "open" && `The link works once, until ${longTime(offer.deadline)}. `}
          The issuer sees that you took the credential, and when. Whoever has the link can work out its values for good,
          so keep it to yourself, also after you have used it.
        </p>
      </Details>
    </>
  );
}

import { useQuery } from "@tanstack/react-query";
import { lazy, type ReactNode } from "react";
import { hasEmailSchema, readEnrollers } from "../../credentials-src/registry/index.ts";
import { useAccount } from "../account/account.ts";
import { Unlocked } from "../account/Unlocked.tsx";
import { claimLabel } from "../claims/words.ts";
import { useLinkedCard } from "./linked-card.ts";
import { Link } from "../site/Link.tsx";
import { useSearchParam } from "../site/location.ts";
import { site } from "../site/site.ts";
import { Fact, Facts } from "../ui/Facts.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { count } from "../ui/text.ts";
import { RegistryFacts } from "../registry/RegistryFacts.tsx";
import { useRegistry, type OpenRegistry } from "../registry/use-registry.ts";

const IssuerTabs = lazy(() => import("./IssuerTabs.tsx"));
const FormerOwner = lazy(() => import("./FormerOwner.tsx"));
const AcceptOffer = lazy(() => import("./AcceptOffer.tsx"));

export default function RegistryView(): ReactNode {
  const address = useSearchParam("address") ?? "";
  return (
    <Loaded query={useRegistry(address)}>
      {({ registry, state }) => (
        <>
          <div className="panel stack tight">
            <RegistryFacts registry={registry} issuer={state.owner} />
            <Facts>
              <Fact name="Claims">
                <bdi className="untrusted">{registry.schema.claims.map(({ name }) => claimLabel(name)).join(", ")}</bdi>
              </Fact>
              <Fact name="Issued">
                {count(state.size, "credential")}, {state.revoked.toLocaleString("en")} revoked
              </Fact>
              <Sources registry={registry} />
            </Facts>
          </div>
          <ForAccount key={registry.address} registry={registry} state={state} />
        </>
      )}
    </Loaded>
  );
}

/** How entries get into a registry. */
function Sources({ registry }: Pick<OpenRegistry, "registry">): ReactNode {
  const { data } = useQuery({ queryKey: ["enrollers", registry.address], queryFn: () => readEnrollers(registry) });
  if (!data) return null;
  return (
    <Fact name="Comes from">
      Its issuer
      {data.map(({ address, kind }) => (
        <span key={address}>
          {kind === "invitations" && ", directly or by invitation"}
          {kind === "email" && ", and e-mail"}
          {kind === "unknown" && (
            <>
              , and the unknown contract <code>{address}</code>
            </>
          )}
        </span>
      ))}
    </Fact>
  );
}

/** The issuer's view for the staff, the offer for the one it is made to, and the other roles for everyone else. */
function ForAccount({ registry, state }: OpenRegistry): ReactNode {
  const account = useAccount();
  if (state.staff.some(({ address }) => address === account?.address)) {
    return (
      <Unlocked purpose="issue and manage credentials">
        {(session) => <IssuerTabs session={session} registry={registry} state={state} />}
      </Unlocked>
    );
  }
  if (account && account.address === state.pendingOwner) {
    return (
      <Unlocked purpose="accept this registry">
        {(session) => <AcceptOffer session={session} registry={registry} />}
      </Unlocked>
    );
  }
  const wasOwner = registry.can.enrollers && state.keys.some(({ owner }) => owner === account?.address);
  return (
    <>
      {wasOwner && (
        <Unlocked purpose="take back your links' gas">
          {(session) => <FormerOwner session={session} registry={registry} />}
        </Unlocked>
      )}
      <ForAnyone registry={registry} />
    </>
  );
}

function ForAnyone({ registry }: Pick<OpenRegistry, "registry">): ReactNode {
  const hasCard = useLinkedCard() !== undefined;
  const query = { registry: registry.address };
  return (
    <Panel title="Use this registry" intro="Its issuer? Choose that account at the top of the page.">
      {hasCard && (
        <Notice>
          <p>This link carries a holder's card. It is filled in as soon as the issuer's account is unlocked.</p>
        </Notice>
      )}
      <div className="row">
        <Link className="button primary" to={{ path: "/holder/", query }}>
          See my credentials
        </Link>
        {site().emailKeys && hasEmailSchema(registry) && (
          <Link className="button secondary" to={{ path: "/email/", query }}>
            Get it by e-mail
          </Link>
        )}
        <Link className="button secondary" to={{ path: "/verifier/", query }}>
          Ask for this credential
        </Link>
      </div>
    </Panel>
  );
}

import { useQuery } from "@tanstack/react-query";
import { lazy, useState, type ReactNode } from "react";
import type { Address } from "viem";
import { listRegistries } from "../../credentials-src/registry/index.ts";
import type { Session } from "../account/session.ts";
import { useRegistry } from "../registry/use-registry.ts";
import { getConnection } from "../site/connection.ts";
import { Link } from "../site/Link.tsx";
import { site } from "../site/site.ts";
import { Button } from "../ui/Button.tsx";
import { Deferred } from "../ui/Deferred.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { count, shortAddress } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { DomainPanel } from "./DomainPanel.tsx";
import { offeredAway } from "./handed-over.ts";
import { useLinkedCard } from "./linked-card.ts";
import { SchemaBuilder } from "./SchemaBuilder.tsx";

const EmailSetUp = lazy(() => import("../email/EmailSetUp.tsx"));

/** Anyone can offer any number of registries to anyone, or put them on the staff. An older one opens by its own link. */
const SHOWN_OFFERS = 8;

export default function IssuerHome({ session }: { session: Session }): ReactNode {
  const { address } = session.identity;
  const card = useLinkedCard();
  const listings = useQuery({
    queryKey: ["registries", address],
    queryFn: async () =>
      (await listRegistries(await getConnection(), { account: address })).filter(
        ({ registry, role, pendingOwner }) =>
          role ?? (pendingOwner === address || offeredAway(address).get()?.includes(registry)),
      ),
  });
  return (
    <>
      <Panel title="Your registries">
        {card && (
          <Notice>
            <p>This link carries a holder's card. Choose the registry to issue from.</p>
          </Notice>
        )}
        <Loaded query={listings}>
          {(found) =>
            found.length === 0 ? (
              <p className="muted">This account has none yet. Create the first one below.</p>
            ) : (
              <div className="options">
                {[true, false].flatMap((isOwn) =>
                  found
                    .filter(({ owner }) => (owner === address) === isOwn)
                    .slice(isOwn ? 0 : -SHOWN_OFFERS)
                    .toReversed()
                    .map(({ registry, pendingOwner, role }) => (
                      <RegistryLink
                        key={registry}
                        address={registry}
                        note={
                          isOwn
                            ? undefined
                            : role
                              ? `you are on its staff`
                              : pendingOwner === address
                                ? "offered to you"
                                : "handed over"
                        }
                        card={card}
                      />
                    )),
                )}
              </div>
            )
          }
        </Loaded>
      </Panel>
      <SchemaBuilder session={session} />
      {site().emailKeys && <EmailPanel session={session} />}
      <DomainPanel session={session} />
    </>
  );
}

function EmailPanel({ session }: { session: Session }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <Panel
      title="A registry for an e-mail domain"
      intro="For a university or an employer that issues nothing itself. Anyone with a mailbox there can enrol, without showing you their mail."
    >
      {isOpen ? (
        <Deferred>
          <EmailSetUp session={session} />
        </Deferred>
      ) : (
        <div>
          <Button onClick={() => setOpen(true)}>Set one up</Button>
        </div>
      )}
    </Panel>
  );
}

function RegistryLink({ address, note, card }: { address: Address; note?: string; card?: string }): ReactNode {
  const { data } = useRegistry(address);
  return (
    <Link className="option" to={{ path: "/registry/", query: { address }, fragment: card }}>
      <strong>{data ? <Untrusted text={data.registry.schema.name} clipped /> : "Registry"}</strong>{" "}
      <span className="hint">
        {shortAddress(address)}
        {note ? ` · ${note}` : data && ` · ${count(data.state.size, "credential")}`}
      </span>
    </Link>
  );
}

import { useQuery } from "@tanstack/react-query";
import { useRef, type ReactNode } from "react";
import { printable } from "../../credentials-src/core/index.ts";
import type { Session } from "../account/session.ts";
import { orOffline } from "../offline/or-offline.ts";
import { queryClient } from "../site/queries.ts";
import { Button } from "../ui/Button.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { count, shortAddress } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useTask } from "../ui/use-task.ts";
import { Waiting } from "../ui/Waiting.tsx";
import { listCredentials, type CredentialListing, type ListedCredential } from "./list-credentials.ts";
import { CredentialTile } from "./CredentialTile.tsx";

interface CredentialListProps {
  session: Session;
  /** A registry to add to the holder's list. */
  add?: string;
  onPresent: (item: ListedCredential) => void;
  /** Stands above the list, if that has a credential from `add`. */
  children?: ReactNode;
}

export function CredentialList({ session, add, onPresent, children }: CredentialListProps): ReactNode {
  const wantsEverywhere = useRef(false);
  const queryKey = ["credentials", session.id, add];
  const query = useQuery<CredentialListing>({
    queryKey,
    // Whoever waits for a credential is looking at the screen. A tab in the background does not ask.
    refetchInterval: ({ state: { data } }) => (data?.listed.length && !data.awaited.length ? 10_000 : 3000),
    queryFn({ signal }): Promise<CredentialListing> {
      const everywhere = wantsEverywhere.current;
      wantsEverywhere.current = false;
      // While a list is read again, the one before stays whole on the screen.
      const onFound = (partial: CredentialListing): unknown =>
        queryClient.setQueryData<CredentialListing>(queryKey, (shown) =>
          shown?.isSearching === false ? shown : partial,
        );
      return orOffline((connection) =>
        listCredentials(connection, session.identity, { add, everywhere, signal, onFound }),
      );
    },
  });
  const task = useTask<unknown>();

  function search(everywhere: boolean): void {
    wantsEverywhere.current = everywhere;
    task.run(() => query.refetch());
  }

  return (
    <section className="stack" aria-labelledby="credentials">
      <div className="row spread">
        <h2 id="credentials">Issued to you</h2>
        <Button kind="quiet" icon="repeat" busy={task.busy} onClick={() => search(false)}>
          Refresh
        </Button>
      </div>
      <Loaded query={query} waiting="Looking for your credentials…">
        {({ listed, awaited, problems, unsearched, unreadable, isSearching, isOffline }) => (
          <>
            {listed.some(({ registry, credential }) => registry.address === add && credential.status === "valid") &&
              children}
            {isOffline && <p className="hint">This list is from when you were last online.</p>}
            {listed.length === 0 && !isSearching && (
              <div className="empty stack tight">
                <strong>No credentials yet</strong>
                <p className="muted">
                  Open an issuer's link, or give them your card. Expected some? They show only with the passkey, or the
                  wallet and passphrase, that you got them with.
                </p>
              </div>
            )}
            <div className="credentials">
              {listed.map((item) => (
                <CredentialTile key={`${item.registry.address}/${item.credential.index}`} item={item}>
                  {item.credential.status === "valid" && <Button onClick={() => onPresent(item)}>Present</Button>}
                </CredentialTile>
              ))}
            </div>
            {awaited.map(({ address, schema }) => (
              <p key={address} className="hint">
                Nothing yet from <Untrusted text={schema.name} quoted /> ({shortAddress(address)}).
              </p>
            ))}
            {problems.length > 0 && (
              <Notice tone="warning">
                <p>Some records for you cannot be used. Ask their issuer to replace them.</p>
                {problems.slice(0, 10).map(({ registry, message }, i) => (
                  <p key={i}>
                    <code>{shortAddress(registry)}</code> {printable(message)}
                  </p>
                ))}
              </Notice>
            )}
            {((isSearching && query.isFetching) || (task.busy && unsearched > 0)) && (
              <Waiting>Looking in other registries…</Waiting>
            )}
            {unreadable > 0 && (
              <p className="hint">
                {count(unreadable, "other registry", "other registries")} could not be read. Anyone can create one, so
                that need not concern you.
              </p>
            )}
            {unsearched > 0 && (
              <div>
                <Button busy={task.busy} onClick={() => search(true)}>
                  Search {count(unsearched, "other registry", "other registries")}
                </Button>
              </div>
            )}
          </>
        )}
      </Loaded>
    </section>
  );
}

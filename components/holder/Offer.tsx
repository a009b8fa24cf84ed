import { useQuery } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";
import { InputError } from "../../credentials-src/core/index.ts";
import { findCredentials, openRegistry } from "../../credentials-src/registry/index.ts";
import { createUnaskedRequest, type PresentationRequest } from "../../credentials-src/request/index.ts";
import type { Session } from "../account/session.ts";
import { EMPTY_QUERY, toCredentialOptions } from "../claims/query-draft.ts";
import { QueryEditor } from "../claims/QueryEditor.tsx";
import { orOffline } from "../offline/or-offline.ts";
import { RegistryFacts } from "../registry/RegistryFacts.tsx";
import { Action } from "../ui/Action.tsx";
import { Button } from "../ui/Button.tsx";
import { Details } from "../ui/Details.tsx";
import { download, toJson } from "../ui/files.ts";
import { Form } from "../ui/Form.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { useTask } from "../ui/use-task.ts";
import { Answer } from "./Answer.tsx";
import type { ListedCredential } from "./list-credentials.ts";

interface OfferProps {
  session: Session;
  item: ListedCredential;
  onBack: () => void;
}

/** Presents a credential without a request: the holder picks what to show. */
export default function Offer({
  address,
  position,
  ...props
}: Omit<OfferProps, "item"> & { address: string; position: number }): ReactNode {
  const query = useQuery({
    queryKey: ["held", props.session.id, address, position],
    staleTime: Infinity,
    queryFn: () =>
      orOffline(async (connection) => {
        const registry = await openRegistry(connection, address);
        const { credentials, state } = await findCredentials(registry, props.session.identity);
        if (position >= credentials.length)
          throw new InputError("no-such-credential", "This account has no such credential.");
        return { registry, issuer: state.owner, credential: credentials[position], position };
      }),
  });
  return <Loaded query={query}>{(item) => <Choose {...props} item={item} />}</Loaded>;
}

function Choose({ session, item, onBack }: OfferProps): ReactNode {
  const { registry, issuer, credential } = item;
  const [draft, setDraft] = useState(EMPTY_QUERY);
  const task = useTask<PresentationRequest>();
  const request = task.result;

  function submit(): void {
    // A value that was misread cannot pass here: the holder's own credential would not meet it.
    const onWarning = (): void => undefined;
    task.run(async () =>
      createUnaskedRequest(registry.connection, {
        credentials: [toCredentialOptions(registry.address, draft)],
        onWarning,
      }),
    );
  }

  return (
    <div className="narrow stack">
      <div>
        <Button kind="quiet" icon="back" onClick={request ? task.reset : onBack}>
          Back
        </Button>
      </div>
      {request ? (
        <Answer session={session} request={request} index={credential.index} onDecline={onBack} />
      ) : (
        <Panel
          focus
          title="Choose what to present"
          intro="With nothing chosen, you prove only that you hold this credential."
        >
          <RegistryFacts registry={registry} issuer={issuer} />
          <Form onSubmit={submit}>
            <QueryEditor
              schema={registry.schema}
              draft={draft}
              onChange={setDraft}
              isUnasked
              legends={{ reveal: "Show", conditions: "Prove without showing" }}
            />
            <Action kind="primary" type="submit" task={task}>
              Continue
            </Action>
          </Form>
          <Details title="Export as a W3C credential">
            <Export session={session} item={item} />
          </Details>
        </Panel>
      )}
    </div>
  );
}

function Export({ session, item }: Omit<OfferProps, "onBack">): ReactNode {
  const task = useTask();

  async function save(): Promise<void> {
    const { toVerifiableCredential } = await import("../../credentials-src/standards/index.ts");
    const document = await toVerifiableCredential(item.registry, session.identity, item.credential.index);
    download("credential.w3c.json", toJson(document));
  }

  return (
    <>
      <Notice tone="warning">
        <p>
          The file shows <strong>every claim</strong> and which entry of the registry is yours, to anyone who gets it.
          Other wallets can read it, but cannot check its type of proof.
        </p>
      </Notice>
      <Action icon="download" task={task} onClick={() => task.run(save)}>
        Export everything
      </Action>
    </>
  );
}

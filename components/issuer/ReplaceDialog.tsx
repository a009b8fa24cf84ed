import { useState, type ReactNode } from "react";
import { cardIn } from "../../credentials-src/identity/index.ts";
import { reissue, type IssuedCredential } from "../../credentials-src/issuer/index.ts";
import { asLastDay, timeZoneOf } from "../../credentials-src/schema/index.ts";
import { refresh } from "../site/queries.ts";
import { Action } from "../ui/Action.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Form } from "../ui/Form.tsx";
import { IN_WALLET } from "../ui/TaskStatus.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import { ClaimFields } from "./ClaimFields.tsx";
import { claimsOf, EMPTY_CREDENTIAL, expiryOf } from "./credential-draft.ts";
import { EndsAnswers } from "./EndsAnswers.tsx";
import type { IssuerDialogProps } from "./issuer-props.ts";
import { HolderField } from "./HolderField.tsx";

export function ReplaceDialog(props: IssuerDialogProps & { credential: IssuedCredential }): ReactNode {
  const { session, registry, credential, onDone, onClose } = props;
  const lastDay = credential.expires && asLastDay(credential.expires, timeZoneOf(registry));
  const [draft, setDraft] = useState({ ...EMPTY_CREDENTIAL, expires: lastDay ?? "" });
  const task = useTask();

  async function submit(job: Job): Promise<void> {
    const expires = expiryOf(draft);
    const expiry = expires !== lastDay && { expires, timeZone: timeZoneOf(registry) };
    const changes = { holder: cardIn(draft.holder) || undefined, claims: claimsOf(draft), ...expiry };
    const replacing = reissue(registry, await session.wallet(), session.identity, credential.index, changes, job);
    const { index } = await replacing.finally(() => void refresh());
    onDone(`Entry ${credential.index} was revoked, and entry ${index} replaces it.`);
  }

  return (
    <Dialog title={`Replace entry ${credential.index}`} onClose={onClose}>
      <p className="muted">One transaction revokes this credential and issues the new one.</p>
      <EndsAnswers />
      <Form onSubmit={() => task.run(submit)}>
        <ClaimFields schema={registry.schema} original={credential.claims} draft={draft} onChange={setDraft} />
        <HolderField
          label="New card (optional)"
          hint="For a holder who has lost their wallet or passphrase."
          value={draft.holder}
          onChange={(holder) => setDraft({ ...draft, holder })}
        />
        <Action kind="primary" type="submit" task={task} waiting={IN_WALLET}>
          Revoke and replace
        </Action>
      </Form>
    </Dialog>
  );
}

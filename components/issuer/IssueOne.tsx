import { useState, type ReactNode } from "react";
import { InputError } from "../../credentials-src/errors.ts";
import { cardIn } from "../../credentials-src/identity/card.ts";
import { RowsError } from "../../credentials-src/issuer/check-rows.ts";
import { issue, type IssueResult } from "../../credentials-src/issuer/issue.ts";
import { refresh } from "../site/queries.ts";
import { Action } from "../ui/Action.tsx";
import { Form } from "../ui/Form.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import { ClaimFields } from "./ClaimFields.tsx";
import { claimsOf, EMPTY_CREDENTIAL, expiryOf } from "./credential-draft.ts";
import type { IssuerProps } from "./issuer-props.ts";
import { HolderField } from "./HolderField.tsx";

export function IssueOne({ session, registry, card }: IssuerProps & { card: string }): ReactNode {
  const [draft, setDraft] = useState({ ...EMPTY_CREDENTIAL, holder: card });
  const task = useTask<IssueResult>();

  async function submit(job: Job): Promise<IssueResult> {
    const row = { holder: cardIn(draft.holder), claims: claimsOf(draft), expires: expiryOf(draft) };
    if (row.holder === "")
      throw new InputError("no-card", "Give the holder's card. People without one can be invited from a file.");
    // Typing a revoked credential in again is a decision, where running an old file again may not be.
    const options = { ...job, includeRevoked: true };
    const result = await issue(registry, await session.wallet(), session.identity, [row], options).catch(
      (error: unknown) => {
        throw error instanceof RowsError ? new InputError(error.code, error.problems[0].message) : error;
      },
    );
    if (result.issued > 0) setDraft(EMPTY_CREDENTIAL);
    void refresh();
    return result;
  }

  return (
    <Panel
      title="Issue a credential"
      intro="Only you and the holder can read it. It can be revoked, but never deleted."
    >
      <Form onSubmit={() => task.run(submit)}>
        <HolderField
          label="Holder's card"
          hint="Paste the card or its link. An address will do if its holder has published their card."
          value={draft.holder}
          onChange={(holder) => setDraft({ ...draft, holder })}
        />
        <ClaimFields schema={registry.schema} draft={draft} onChange={setDraft} />
        <Action kind="primary" type="submit" task={task} waiting="Checking…">
          Issue credential
        </Action>
        {task.result && (
          <Notice tone="good">
            <p>
              {task.result.issued > 0
                ? "Issued. The holder will find it among their credentials."
                : "This holder already has exactly this credential, so nothing was sent."}
            </p>
          </Notice>
        )}
      </Form>
    </Panel>
  );
}

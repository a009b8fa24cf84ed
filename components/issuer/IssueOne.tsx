import { useState, type ReactNode } from "react";
import { hasErrorCode, InputError } from "../../credentials-src/core/index.ts";
import { cardIn } from "../../credentials-src/identity/index.ts";
import { issue, RowsError, type IssueResult } from "../../credentials-src/issuer/index.ts";
import { doubtAbout, timeZoneOf } from "../../credentials-src/schema/index.ts";
import { refresh } from "../site/queries.ts";
import { Action } from "../ui/Action.tsx";
import { Form } from "../ui/Form.tsx";
import { Notes, Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { IN_WALLET } from "../ui/TaskStatus.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import { ClaimFields } from "./ClaimFields.tsx";
import { claimsOf, EMPTY_CREDENTIAL, expiryOf, type CredentialDraft } from "./credential-draft.ts";
import type { IssuerProps } from "./issuer-props.ts";
import { HolderField } from "./HolderField.tsx";

export function IssueOne({ session, registry, card }: IssuerProps & { card: string }): ReactNode {
  const [draft, setDraft] = useState({ ...EMPTY_CREDENTIAL, holder: card });
  const task = useTask<IssueResult | undefined>();
  // What the issuer has been warned of, for as long as the form stays as it is.
  const [warned, setWarned] = useState<{ draft: CredentialDraft; warnings: string[] }>();
  const warnings = warned?.draft === draft ? warned.warnings : [];

  async function submit(job: Job): Promise<IssueResult | undefined> {
    const row = { holder: cardIn(draft.holder), claims: claimsOf(draft), expires: expiryOf(draft) };
    if (row.holder === "")
      throw new InputError("no-card", "Give the holder's card. People without one can be invited from a file.");
    function onChecked(found: { missing: number; warnings: string[] }): void {
      const doubts = registry.schema.claims.flatMap((claim) => doubtAbout(claim, row.claims[claim.name] ?? null) ?? []);
      const all = [...doubts, ...found.warnings.map((warning) => warning.replace(/^Row 1: /, ""))];
      setWarned({ draft, warnings: all });
      if (found.missing > 0 && all.some((warning) => !warnings.includes(warning)))
        throw new InputError("has-warnings", "");
    }
    try {
      // Typing a revoked credential in again is a decision, where running an old file again may not be.
      const options = { ...job, includeRevoked: true, timeZone: timeZoneOf(registry), onChecked };
      const result = await issue(registry, await session.wallet(), session.identity, [row], options);
      if (result.issued > 0) setDraft(EMPTY_CREDENTIAL);
      return result;
    } catch (error) {
      if (hasErrorCode(error, "has-warnings")) return undefined;
      throw error instanceof RowsError ? new InputError(error.code, error.problems[0].message) : error;
    } finally {
      void refresh();
    }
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
        {warnings.length > 0 && (
          <div role="alert">
            <Notes tone="warning" notes={warnings} />
          </div>
        )}
        <Action kind="primary" type="submit" task={task} waiting={IN_WALLET}>
          {warnings.length > 0 && !task.result ? "Issue it anyway" : "Issue credential"}
        </Action>
        {task.result?.withheld === 0 && (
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

import type { ReactNode } from "react";
import { revoke, type IssuedCredential } from "../../credentials-src/issuer/index.ts";
import { refresh } from "../site/queries.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { PagedTable } from "../ui/PagedTable.tsx";
import { IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { count } from "../ui/text.ts";
import { useTask, type Job } from "../ui/use-task.ts";
import { credentialCells, credentialHeaders } from "./credential-cells.tsx";
import { EndsAnswers } from "./EndsAnswers.tsx";
import type { IssuerDialogProps } from "./issuer-props.ts";

export function RevokeDialog(props: IssuerDialogProps & { credentials: IssuedCredential[] }): ReactNode {
  const { session, registry, credentials, onDone, onClose } = props;
  const { claims } = registry.schema;
  const amount = count(credentials.length, "credential");
  const task = useTask();

  async function submit(job: Job): Promise<void> {
    const indices = credentials.map(({ index }) => index);
    const { revoked, skipped } = await revoke(registry, await session.wallet(), indices, job).finally(
      () => void refresh(),
    );
    const already = skipped.length > 0 ? ` ${count(skipped.length, "was", "were")} revoked already.` : "";
    onDone(`Revoked ${count(revoked.length, "credential")}.${already}`);
  }

  return (
    <Dialog title={`Revoke ${amount}?`} onClose={onClose}>
      <PagedTable
        label="To be revoked"
        headers={credentialHeaders(claims)}
        rows={credentials}
        cells={(credential) => credentialCells(claims, credential)}
      />
      <p>A revoked credential is refused from the next block on. This cannot be undone, but you can issue a new one.</p>
      <EndsAnswers />
      <div className="row">
        <Button kind="danger" busy={task.busy} onClick={() => task.run(submit)}>
          Revoke for good
        </Button>
        {!task.busy && <Button onClick={onClose}>Keep</Button>}
      </div>
      <TaskStatus task={task} waiting={IN_WALLET} />
    </Dialog>
  );
}

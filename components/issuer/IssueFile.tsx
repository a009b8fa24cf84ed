import { useState, type ReactNode } from "react";
import { issue, type IssueResult } from "../../credentials-src/registry/issue.ts";
import { TABLE_LIMITS, writeTemplate, type Table } from "../../credentials-src/table/index.ts";
import { refresh } from "../site/queries.ts";
import { Button } from "../ui/Button.tsx";
import { Choice } from "../ui/fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { download } from "../ui/files.ts";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { count } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useTask } from "../ui/use-task.ts";
import type { IssuerProps } from "./issuer-props.ts";
import { planFile, type FilePlan, type Source } from "./file-plan.ts";
import { FilePreview } from "./FilePreview.tsx";
import { FileProblems } from "./FileProblems.tsx";

export default function IssueFile(issuer: IssuerProps): ReactNode {
  const { session, registry } = issuer;
  const [source, setSource] = useState<Source>();
  const planning = useTask<FilePlan>();
  const issuing = useTask<IssueResult>();
  const planned = planning.result;

  function plan(next: Source): void {
    setSource(next);
    issuing.reset();
    planning.run((job) => planFile(issuer, next, job));
  }

  function send({ rows }: Table, { includeRevoked }: Source): void {
    issuing.run(async (job) =>
      issue(registry, await session.wallet(), session.identity, rows, { ...job, includeRevoked }).finally(
        () => void refresh(),
      ),
    );
  }

  return (
    <Panel
      title="Issue from a spreadsheet"
      intro="One row per credential: a “holder” column with a card or a published address, a column per claim, and optionally “expires”. The file never leaves this device."
    >
      <div className="row">
        <FileButton disabled={issuing.busy} onFile={(file) => plan({ file, options: {}, includeRevoked: false })}>
          Choose a spreadsheet
        </FileButton>
        <Button kind="quiet" icon="download" onClick={() => download("template.csv", writeTemplate(registry.schema))}>
          Empty template
        </Button>
      </div>
      <p className="hint">
        {source ? (
          <Untrusted text={source.file.name} />
        ) : (
          `CSV, TSV, XLSX or JSON, up to ${count(TABLE_LIMITS.rows, "row")} and ${TABLE_LIMITS.fileBytes / 2 ** 20} MiB.`
        )}
      </p>
      <TaskStatus task={planning} waiting="Reading the file…" onCancel={planning.reset} />
      {source && planned && "problems" in planned && (
        <FileProblems
          problems={planned.problems}
          onAnswer={(answer) => plan({ ...source, options: { ...source.options, ...answer } })}
        />
      )}
      {source && planned && "plan" in planned && !issuing.result && (
        <>
          <FilePreview schema={registry.schema} {...planned} />
          {(planned.plan.skipped > 0 || source.includeRevoked) && !issuing.busy && (
            <Choice
              label="Issue rows again whose credential was revoked"
              checked={source.includeRevoked}
              onChange={(includeRevoked) => plan({ ...source, includeRevoked })}
            />
          )}
          {planned.plan.missing > 0 && (
            <>
              <p className="hint">
                If this is interrupted, choose the same file again, on any device. Only the missing rows are issued.
              </p>
              <div>
                <Button kind="primary" busy={issuing.busy} onClick={() => send(planned.table, source)}>
                  {issuing.error === undefined
                    ? `Issue ${count(planned.plan.missing, "credential")}`
                    : "Issue what is missing"}
                </Button>
              </div>
            </>
          )}
          <TaskStatus task={issuing} onCancel={() => plan(source)} />
        </>
      )}
      {issuing.result && (
        <Notice tone="good">
          <p>
            Issued {count(issuing.result.issued, "credential")} in{" "}
            {count(issuing.result.transactions.length, "transaction")}. Every row of the file is now in the registry.
          </p>
        </Notice>
      )}
    </Panel>
  );
}

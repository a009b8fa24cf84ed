import type { ReactNode } from "react";
import { issue, type IssuePlan, type IssueResult } from "../../credentials-src/issuer/index.ts";
import type { Table } from "../../credentials-src/table/index.ts";
import { amountWords, Funds } from "../account/Funds.tsx";
import { Button } from "../ui/Button.tsx";
import { Fact, Facts } from "../ui/Facts.tsx";
import { Choice } from "../ui/fields.tsx";
import { Notes, Notice } from "../ui/Notice.tsx";
import { PagedTable } from "../ui/PagedTable.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { count } from "../ui/text.ts";
import { credentialCells, credentialHeaders } from "./credential-cells.tsx";
import { typedClaims } from "./credential-draft.ts";
import { useSending, type RunProps } from "./file-run.ts";

/** A file with no key column: the values as they were read, what issuing them takes, and the button that does. */
export function TableRun({ table, plan, ...props }: RunProps & { table: Table; plan: IssuePlan }): ReactNode {
  const { session, registry, source, isCurrent, onChange } = props;
  const { includeRevoked = false } = source;
  const task = useSending<IssueResult>(plan, props);
  if (task.result) {
    return (
      <Notice tone="good">
        <p>
          Issued {count(task.result.issued, "credential")} in {count(task.result.transactions.length, "transaction")}.
          {task.result.withheld > 0
            ? ` ${count(task.result.withheld, "row was", "rows were")} left out.`
            : " Every row of the file is now in the registry."}
        </p>
      </Notice>
    );
  }

  const send = (): void =>
    task.run(async (job) =>
      issue(registry, await session.wallet(), session.identity, table.rows, { ...job, includeRevoked }),
    );
  const columns = typedClaims(registry.schema);
  return (
    <>
      <h3>Check the values as they were read</h3>
      <Notes notes={table.notes.filter((note) => !table.warnings.includes(note))} />
      <PagedTable
        label="Preview"
        headers={["Row", ...credentialHeaders(columns)]}
        rows={table.rows}
        cells={(row) => [row.line, ...credentialCells(columns, row)]}
      />
      <Facts>
        <Fact name="To issue">{count(plan.missing, "credential")}</Fact>
        {plan.skipped > plan.withheld && (
          <Fact name="Not needed">{count(plan.skipped - plan.withheld, "row")} already issued, or repeated</Fact>
        )}
        {plan.withheld > 0 && <Fact name="Left out">{count(plan.withheld, "row")}</Fact>}
        {plan.missing > 0 && (
          <Fact name="Cost">
            {count(plan.transactions, "transaction")}, about {amountWords(plan.cost)} ({plan.gas.toLocaleString("en")}{" "}
            gas)
          </Fact>
        )}
      </Facts>
      <Notes tone="warning" notes={[...table.warnings, ...plan.warnings]} />
      {(plan.withheld > 0 || includeRevoked) && !task.busy && (
        <Choice
          label="Issue rows again whose credential was revoked"
          checked={includeRevoked}
          onChange={(checked) => onChange({ includeRevoked: checked })}
        />
      )}
      {plan.missing > 0 && (
        <>
          <Funds address={session.identity.address} needed={plan.cost} />
          <p className="hint">
            If this is interrupted, choose the same file again, on any device. Only the missing rows are issued.
          </p>
          <div>
            <Button kind="primary" busy={task.busy || !isCurrent} onClick={send}>
              {task.error === undefined ? `Issue ${count(plan.missing, "credential")}` : "Issue what is missing"}
            </Button>
          </div>
        </>
      )}
      <TaskStatus task={task} onCancel={() => onChange({})} />
    </>
  );
}

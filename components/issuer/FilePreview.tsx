import type { ReactNode } from "react";
import { formatEther } from "viem";
import { looksLikeCard, parseCard } from "../../credentials-src/identity/card.ts";
import type { IssuePlan } from "../../credentials-src/registry/issue.ts";
import type { Schema } from "../../credentials-src/schema/schema.ts";
import type { Table } from "../../credentials-src/table/index.ts";
import { site } from "../site/site.ts";
import { Fact, Facts } from "../ui/Facts.tsx";
import { Notice } from "../ui/Notice.tsx";
import { PagedTable } from "../ui/PagedTable.tsx";
import { count, visible } from "../ui/text.ts";
import { credentialCells, credentialHeaders } from "./credential-cells.tsx";
import { typedClaims } from "./credential-draft.ts";

/** The values as they were read, and what issuing them would take. */
export function FilePreview({ schema, table, plan }: { schema: Schema; table: Table; plan: IssuePlan }): ReactNode {
  const columns = typedClaims(schema);
  const cost = Number(formatEther(plan.cost)).toLocaleString("en", { maximumSignificantDigits: 2 });
  const warnings = [
    plan.expired > 0 && `${count(plan.expired, "row has", "rows have")} an expiry that has already passed.`,
    plan.unreadable > 0 &&
      `You cannot read ${count(plan.unreadable, "entry", "entries")} of this registry, such as an earlier owner's. A row that repeats one would be issued again.`,
  ].filter(Boolean);
  return (
    <>
      <h3>Check the values as they were read</h3>
      {table.notes.length > 0 && (
        <Notice>
          {table.notes.map((note) => (
            <p key={note}>{visible(note)}</p>
          ))}
        </Notice>
      )}
      <PagedTable
        label="Preview"
        headers={["Row", ...credentialHeaders(columns)]}
        rows={table.rows}
        cells={(row) => [
          row.line,
          ...credentialCells(columns, {
            ...row,
            holder: looksLikeCard(row.holder) ? parseCard(row.holder).address : row.holder,
          }),
        ]}
      />
      <Facts>
        <Fact name="To issue">{count(plan.missing, "credential")}</Fact>
        {plan.skipped > 0 && <Fact name="Left out">{count(plan.skipped, "row")} already issued or repeated</Fact>}
        {plan.missing > 0 && (
          <Fact name="Cost">
            {count(plan.transactions, "transaction")}, about {cost} {site().chain.currency} (
            {plan.gas.toLocaleString("en")} gas)
          </Fact>
        )}
      </Facts>
      {warnings.length > 0 && (
        <Notice tone="warning">
          <p>{warnings.join(" ")}</p>
        </Notice>
      )}
    </>
  );
}

import type { ReactNode } from "react";
import type { RosterPlan, RowChange } from "../../credentials-src/issuer/index.ts";
import type { Schema } from "../../credentials-src/schema/index.ts";
import type { Roster } from "../../credentials-src/table/index.ts";
import { expiryWords } from "../claims/words.ts";
import { Notes } from "../ui/Notice.tsx";
import { PagedTable } from "../ui/PagedTable.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { claimCells, claimHeaders } from "./credential-cells.tsx";
import { typedClaims } from "./credential-draft.ts";

/** In the order in which the table lists them. */
const CHANGES: Record<RowChange, { word: string; tone: string }> = {
  changed: { word: "Changed", tone: "expired" },
  new: { word: "New", tone: "valid" },
  skipped: { word: "Left out", tone: "revoked" },
  unchanged: { word: "Unchanged", tone: "plain" },
};

const OUTCOMES = { none: "", issue: "Gets a credential", replace: "Is corrected", invite: "Gets a new link" };

/** Who is new, changed, unchanged and gone, with the values as they were read. */
export function RosterChanges({
  schema,
  roster,
  plan,
}: {
  schema: Schema;
  roster: Roster;
  plan: RosterPlan;
}): ReactNode {
  const columns = typedClaims(schema);
  const byLine = new Map(roster.rows.map((row) => [row.line, row]));
  const groups = Object.entries(CHANGES).map(([change, { word }]) => ({
    word,
    rows: plan.rows.filter((row) => row.change === change),
  }));
  const [changed, added, skipped, unchanged] = groups.map(({ word, rows }) => [word, rows.length] as const);
  const counts = [added, changed, unchanged, ["Gone", plan.missing] as const, ...(plan.skipped > 0 ? [skipped] : [])];
  const hasKey = columns.some(({ name }) => roster.rows.every(({ key, claims }) => claims[name] === key));
  return (
    <>
      <h3>Check the changes</h3>
      <dl className="counts" aria-label="Changes">
        {counts.map(([word, amount]) => (
          <div key={word}>
            <dt>{word}</dt>
            <dd>{amount.toLocaleString("en")}</dd>
          </div>
        ))}
      </dl>
      <Notes notes={roster.notes.filter((note) => !roster.warnings.includes(note))} />
      <PagedTable
        label="Preview"
        headers={["Row", "Change", ...(hasKey ? [] : ["Key"]), ...claimHeaders(columns), "Expires", "What happens"]}
        rows={groups.flatMap(({ rows }) => rows)}
        cells={({ row, key, change, action }) => {
          const { claims = {}, expires = null } = byLine.get(row) ?? {};
          return [
            row,
            <span className={`badge ${CHANGES[change].tone}`}>{CHANGES[change].word}</span>,
            ...(hasKey ? [] : [<Untrusted text={key} />]),
            ...claimCells(columns, { claims }),
            expiryWords(expires),
            OUTCOMES[action],
          ];
        }}
      />
      {plan.gone.length > 0 && (
        <>
          <h3>In the registry, but not in the file</h3>
          <PagedTable
            label="Gone"
            headers={["Has", ...claimHeaders(columns)]}
            rows={plan.gone}
            cells={(gone) => [
              gone.index === undefined ? "An open link" : `Entry ${gone.index}`,
              ...claimCells(columns, gone),
            ]}
          />
        </>
      )}
    </>
  );
}

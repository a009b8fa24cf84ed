import type { ReactNode } from "react";
import type { RosterPlan, RowChange } from "../../credentials-src/issuer/index.ts";
import type { Schema, Value } from "../../credentials-src/schema/index.ts";
import type { Roster, Table } from "../../credentials-src/table/index.ts";
import { ClaimValue } from "../claims/ClaimValue.tsx";
import { Status } from "../claims/Status.tsx";
import { expiryWords } from "../claims/words.ts";
import { Notes } from "../ui/Notice.tsx";
import { PagedTable } from "../ui/PagedTable.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { claimCells, claimHeaders, holderCell } from "./credential-cells.tsx";
import { typedClaims } from "./credential-draft.ts";

/** In the order in which the table lists them. */
const CHANGES: Record<RowChange, { word: string; tone: string }> = {
  changed: { word: "Changed", tone: "expired" },
  new: { word: "New", tone: "valid" },
  skipped: { word: "Left out", tone: "revoked" },
  unchanged: { word: "Unchanged", tone: "plain" },
};

const OUTCOMES = { none: "", issue: "Gets a credential", replace: "Is corrected", invite: "Gets a new link" };

const REASONS = {
  revoked: "Stays revoked",
  expired: "Has expired, so gets no link",
  "earlier-card": "Was issued to an earlier card",
  "in-doubt": "Waits for your answer",
};

/** Who is new, changed, unchanged and gone, with the values as they were read, and the old ones of what changes. */
export function RosterChanges({
  schema,
  list,
  plan,
}: {
  schema: Schema;
  list: Roster | Table;
  plan: RosterPlan;
}): ReactNode {
  const columns = typedClaims(schema);
  const byLine = new Map(list.rows.map((row) => [row.line, row]));
  const isKeyed = "titles" in list;
  const groups = Object.entries(CHANGES).map(([change, { word }]) => ({
    word,
    rows: plan.rows.filter((row) => row.change === change),
  }));
  const [changed, added, skipped, unchanged] = groups.map(({ word, rows }) => [word, rows.length] as const);
  const counts = [
    ...(isKeyed
      ? [added, changed, unchanged, ["Gone", Math.max(plan.gone.length, plan.missing)] as const]
      : [added, unchanged]),
    ...(plan.skipped > 0 ? [skipped] : []),
  ];
  const showsKey = isKeyed && !columns.some(({ name }) => list.rows.every(({ key, claims }) => claims[name] === key));
  const showsHolder = list.rows.some(({ holder }) => holder !== undefined);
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
      <Notes notes={list.notes.filter((note) => !list.warnings.includes(note))} />
      <PagedTable
        label="Preview"
        headers={[
          "Row",
          "Change",
          ...(showsKey ? ["Key"] : []),
          ...claimHeaders(columns),
          "Expires",
          ...(showsHolder ? ["Holder"] : []),
          "What happens",
        ]}
        rows={groups.flatMap(({ rows }) => rows)}
        cells={({ row, key, change, action, reason, changes }) => {
          const { claims = {}, expires = null, holder = null } = byLine.get(row) ?? {};
          const cell = (name: string, value: Value, show: (value: Value) => ReactNode): ReactNode => {
            const changed = changes?.find((one) => one.name === name);
            if (!changed) return show(value);
            return (
              <span className="before-after">
                <del>{show(changed.before)}</del> <ins>{show(changed.after)}</ins>
              </span>
            );
          };
          return [
            row,
            <span className={`badge ${CHANGES[change].tone}`}>{CHANGES[change].word}</span>,
            ...(showsKey ? [<Untrusted text={key} />] : []),
            ...columns.map((claim) =>
              cell(claim.name, claims[claim.name], (value) => <ClaimValue {...{ claim, value }} />),
            ),
            cell("expires", expires, (value) => expiryWords(value as string | null)),
            ...(showsHolder ? [cell("holder", holder, (value) => value && holderCell(String(value)))] : []),
            reason
              ? REASONS[reason]
              : changes?.length === 0 && action === "replace"
                ? "Gets this key"
                : OUTCOMES[action],
          ];
        }}
      />
      {plan.gone.length > 0 && (
        <>
          <h3>In the registry, but not in the file</h3>
          <PagedTable
            label="Gone"
            headers={["Has", "Status", ...claimHeaders(columns), "What happens"]}
            rows={plan.gone}
            cells={(gone) => [
              gone.index === undefined ? "A link" : `Entry ${gone.index}`,
              <Status status={gone.status} />,
              ...claimCells(columns, gone),
              gone.action === "revoke" ? "Is revoked" : "",
            ]}
          />
        </>
      )}
    </>
  );
}

import { Fragment, useState, type ReactNode } from "react";
import { operandsOf, type Condition } from "../../credentials-src/request/index.ts";
import type { Claim, Schema } from "../../credentials-src/schema/index.ts";
import { count } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { claimLabel, claimNamed, operatorWords, valueWords, yearsSince } from "./words.ts";

const SHOWN_VALUES = 8;

export function ConditionList({
  schema,
  conditions,
}: {
  schema: Pick<Schema, "claims">;
  conditions: Condition[];
}): ReactNode {
  return (
    <ul className="conditions">
      {conditions.map((condition, i) => (
        <li key={i}>
          <ConditionText claim={claimNamed(schema, condition.claim)} condition={condition} />
        </li>
      ))}
    </ul>
  );
}

function ConditionText({ claim, condition }: { claim: Claim; condition: Condition }): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  const all = operandsOf(condition);
  const shown = showsAll ? all : all.slice(0, SHOWN_VALUES);
  const years = claim.type === "date" && condition.op === "<=" ? yearsSince(String(condition.value)) : 0;
  return (
    <>
      <bdi>{claimLabel(claim.name)}</bdi> {operatorWords(claim.type, condition.op)}{" "}
      {shown.map((value, i) => (
        <Fragment key={i}>
          {i > 0 && (condition.op === "between" ? " and " : ", ")}
          <strong className={claim.type === "text" ? "value" : undefined}>
            <Untrusted text={valueWords(claim, value)} quoted={claim.type === "text"} />
          </strong>
        </Fragment>
      ))}
      {condition.op === "between" && ", both included"}
      {years > 0 && `, so at least ${count(years, "year")} ago`}
      {all.length > SHOWN_VALUES && (
        <button type="button" className="inline-button" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? "Show fewer" : `and ${count(all.length - SHOWN_VALUES, "other")}`}
        </button>
      )}
    </>
  );
}

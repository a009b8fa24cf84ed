import type { ReactNode } from "react";
import { excludesSpellings, operatorsFor } from "../../credentials-src/request/index.ts";
import type { Claim, Schema } from "../../credentials-src/schema/index.ts";
import { Button } from "../ui/Button.tsx";
import { Choice, Select, TextArea, TextField } from "../ui/fields.tsx";
import { patched, toggled, without } from "../ui/lists.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import type { ConditionDraft, QueryDraft } from "./query-draft.ts";
import { ValueField } from "./ValueField.tsx";
import { claimLabel, claimNamed, operatorWords } from "./words.ts";

interface QueryEditorProps {
  schema: Schema;
  draft: QueryDraft;
  onChange: (draft: QueryDraft) => void;
  legends: { reveal: string; conditions: string };
  /** The holder chooses the conditions, so one that only rules out spellings would show a verifier nothing. */
  isUnasked?: boolean;
}

/** Picks the claims to reveal and the conditions to prove, for a verifier who asks or a holder who offers. */
export function QueryEditor({ schema, draft, onChange, legends, isUnasked = false }: QueryEditorProps): ReactNode {
  const { reveal, conditions } = draft;
  const setConditions = (changed: ConditionDraft[]): void => onChange({ reveal, conditions: changed });
  return (
    <>
      <fieldset>
        <legend>{legends.reveal}</legend>
        <div className="choices">
          {schema.claims.map(({ name }) => (
            <Choice
              key={name}
              label={<bdi className="untrusted">{claimLabel(name)}</bdi>}
              checked={reveal.includes(name)}
              onChange={(checked) => onChange({ conditions, reveal: toggled(reveal, name, checked) })}
            />
          ))}
        </div>
      </fieldset>
      <fieldset>
        <legend>{legends.conditions}</legend>
        {conditions.map((condition, i) => (
          <div key={i} className="editor-row" role="group" aria-label={`Condition ${i + 1}`}>
            <ConditionFields
              schema={schema}
              draft={condition}
              isUnasked={isUnasked}
              onChange={(change) => setConditions(patched(conditions, i, change))}
            />
            <Button
              kind="quiet"
              icon="cross"
              aria-label={`Remove condition ${i + 1}`}
              onClick={() => setConditions(without(conditions, i))}
            />
          </div>
        ))}
        <div>
          <Button icon="plus" onClick={() => setConditions([...conditions, newCondition(schema.claims[0])])}>
            Add a condition
          </Button>
        </div>
      </fieldset>
    </>
  );
}

function newCondition({ name, type }: Claim): ConditionDraft {
  return { claim: name, op: type === "date" ? "age" : "=", value: "", max: "", chosen: [] };
}

function operatorOptions(claim: Claim, isUnasked: boolean): [ConditionDraft["op"], string][] {
  const { type } = claim;
  const operators =
    type === "boolean"
      ? (["="] as const)
      : operatorsFor(type).filter((op) => !(isUnasked && excludesSpellings(claim, op)));
  const options = operators.map((op): [ConditionDraft["op"], string] => [op, operatorWords(type, op)]);
  return type === "date" ? [["age", "age is at least"], ...options] : options;
}

interface ConditionFieldsProps {
  schema: Schema;
  draft: ConditionDraft;
  isUnasked: boolean;
  onChange: (change: Partial<ConditionDraft>) => void;
}

function ConditionFields({ schema, draft, isUnasked, onChange }: ConditionFieldsProps): ReactNode {
  const claim = claimNamed(schema, draft.claim);
  const kindOf = (op: ConditionDraft["op"]): string =>
    op === "in" || op === "not in" ? "set" : op === "age" ? op : "one";
  const kind = kindOf(draft.op);
  const value = { value: draft.value, onChange: (typed: string) => onChange({ value: typed }) };
  const { chosen = [] } = draft;
  const picked = { value: chosen.at(0) ?? "", onChange: (one: string) => onChange({ chosen: one ? [one] : [] }) };
  return (
    <div className="columns compact">
      <Select
        label="Claim"
        value={draft.claim}
        options={schema.claims.map(({ name }) => [name, claimLabel(name)])}
        onChange={(name) => onChange(newCondition(claimNamed(schema, name)))}
      />
      <Select
        label="Test"
        value={draft.op}
        options={operatorOptions(claim, isUnasked)}
        onChange={(op) => onChange(kindOf(op) === kind ? { op } : { op, value: "", chosen: [] })}
      />
      {kind === "age" && <TextField label="Years" inputMode="numeric" {...value} />}
      {kind === "set" && !claim.values && (
        <TextArea label="Values" rows={2} hint="One per line, or with commas." {...value} />
      )}
      {kind === "set" && claim.values && (
        <fieldset className="whole-row">
          <legend>Values</legend>
          <div className="choices">
            {claim.values.map((listed) => (
              <Choice
                key={listed}
                label={<Untrusted text={listed} clipped />}
                checked={chosen.includes(listed)}
                onChange={(checked) => onChange({ chosen: toggled(chosen, listed, checked) })}
              />
            ))}
          </div>
        </fieldset>
      )}
      {kind === "one" && (
        <ValueField
          claim={claim}
          label={draft.op === "between" ? "From" : "Value"}
          {...(claim.values ? picked : value)}
        />
      )}
      {draft.op !== "age" && excludesSpellings(claim, draft.op) && (
        <p className="hint whole-row">Any other spelling passes, so write it exactly as the issuer does.</p>
      )}
      {draft.op === "between" && (
        <ValueField claim={claim} label="To" value={draft.max} onChange={(max) => onChange({ max })} />
      )}
    </div>
  );
}

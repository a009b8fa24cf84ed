import type { ReactNode } from "react";
import { operatorsFor } from "../../credentials-src/request/condition.ts";
import type { Claim, Schema } from "../../credentials-src/schema/schema.ts";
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
}

/** Picks the claims to reveal and the conditions to prove, for a verifier who asks or a holder who offers. */
export function QueryEditor({ schema, draft, onChange, legends }: QueryEditorProps): ReactNode {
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
              label={<Untrusted text={claimLabel(name)} clipped />}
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
  return { claim: name, op: type === "date" ? "age" : "=", value: "", max: "" };
}

function operatorOptions({ type }: Claim): [ConditionDraft["op"], string][] {
  const operators = type === "boolean" ? (["="] as const) : operatorsFor(type);
  const options = operators.map((op): [ConditionDraft["op"], string] => [op, operatorWords(type, op)]);
  return type === "date" ? [["age", "age is at least"], ...options] : options;
}

interface ConditionFieldsProps {
  schema: Schema;
  draft: ConditionDraft;
  onChange: (change: Partial<ConditionDraft>) => void;
}

function ConditionFields({ schema, draft, onChange }: ConditionFieldsProps): ReactNode {
  const claim = claimNamed(schema, draft.claim);
  const kindOf = (op: ConditionDraft["op"]): string =>
    op === "in" || op === "not in" ? "set" : op === "age" ? op : "one";
  const kind = kindOf(draft.op);
  const value = { value: draft.value, onChange: (typed: string) => onChange({ value: typed }) };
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
        options={operatorOptions(claim)}
        onChange={(op) => onChange({ op, value: kindOf(op) === kind ? draft.value : "" })}
      />
      {kind === "age" && <TextField label="Years" inputMode="numeric" {...value} />}
      {kind === "set" && <TextArea label="Values" rows={2} hint="One per line, or with commas." {...value} />}
      {kind === "one" && <ValueField claim={claim} label={draft.op === "between" ? "From" : "Value"} {...value} />}
      {draft.op === "between" && (
        <ValueField claim={claim} label="To" value={draft.max} onChange={(max) => onChange({ max })} />
      )}
    </div>
  );
}

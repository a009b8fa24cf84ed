import type { ReactNode } from "react";
import { CLAIM_TYPES, type Claim } from "../../credentials-src/schema/index.ts";
import { TYPE_NAMES } from "../claims/words.ts";
import { Choice, Select, TextArea, TextField } from "../ui/fields.tsx";

const TYPES = CLAIM_TYPES.map((type) => [type, TYPE_NAMES[type]] as const);
const SCALES = Array.from({ length: 19 }, (_, scale) => [String(scale), String(scale)] as const);

interface ClaimSettingsProps {
  claim: Claim;
  onChange: (change: Partial<Claim>) => void;
  /** Further fields for the same row. */
  children?: ReactNode;
}

export function ClaimSettings({ claim, onChange, children }: ClaimSettingsProps): ReactNode {
  return (
    <div className="columns compact">
      {children}
      <TextField label="Name" value={claim.name} onChange={(name) => onChange({ name })} />
      <Select
        label="Type"
        value={claim.type}
        options={TYPES}
        onChange={(type) =>
          onChange({ type, scale: type === "decimal" ? 2 : undefined, fromHolder: undefined, values: undefined })
        }
      />
      {claim.type === "decimal" && (
        <Select
          label="Decimal places"
          value={String(claim.scale)}
          options={SCALES}
          onChange={(scale) => onChange({ scale: Number(scale) })}
        />
      )}
      {claim.type === "address" && (
        <Choice
          label="The holder's own"
          checked={claim.fromHolder ?? false}
          onChange={(checked) => onChange({ fromHolder: checked || undefined })}
        />
      )}
      <Choice
        label="Optional"
        checked={claim.optional ?? false}
        onChange={(checked) => onChange({ optional: checked || undefined })}
      />
      {claim.type === "text" && (
        <Choice
          label="From a list"
          checked={claim.values !== undefined}
          onChange={(checked) => onChange({ values: checked ? [] : undefined })}
        />
      )}
      {claim.values && (
        <div className="whole-row">
          <TextArea
            label="Allowed values"
            hint="One per line. Verifiers pick from them, and no other can be issued. The list is public and cannot be changed."
            value={claim.values.join("\n")}
            onChange={(typed) => onChange({ values: typed.split("\n") })}
          />
        </div>
      )}
    </div>
  );
}

import type { ReactNode } from "react";
import { CLAIM_TYPES, type Claim } from "../../credentials-src/schema/schema.ts";
import { TYPE_NAMES } from "../claims/words.ts";
import { Choice, Select, TextField } from "../ui/fields.tsx";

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
        onChange={(type) => onChange({ type, scale: type === "decimal" ? 2 : undefined, fromHolder: undefined })}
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
    </div>
  );
}

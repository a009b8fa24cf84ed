import type { ReactNode } from "react";
import type { Claims, Schema } from "../../credentials-src/schema/index.ts";
import { ValueField } from "../claims/ValueField.tsx";
import { claimLabel } from "../claims/words.ts";
import { TextField } from "../ui/fields.tsx";
import { typedClaims, type CredentialDraft } from "./credential-draft.ts";

interface ClaimFieldsProps {
  schema: Schema;
  /** The values to show until the user types others. */
  original?: Claims;
  draft: CredentialDraft;
  onChange: (draft: CredentialDraft) => void;
}

/** A field for each claim of a credential, and one for its expiry. */
export function ClaimFields({ schema, original, draft, onChange }: ClaimFieldsProps): ReactNode {
  return (
    <div className="columns">
      {typedClaims(schema).map((claim) => (
        <ValueField
          key={claim.name}
          claim={claim}
          label={claimLabel(claim.name) + (claim.optional ? " (optional)" : "")}
          value={draft.values.get(claim.name) ?? String(original?.[claim.name] ?? "")}
          onChange={(value) => onChange({ ...draft, values: new Map(draft.values).set(claim.name, value) })}
        />
      ))}
      <TextField
        label="Expires (optional)"
        // A file can give an expiry with a time of day, which a date field would drop.
        type={draft.expires.includes("T") ? "text" : "date"}
        max="9999-12-31"
        value={draft.expires}
        onChange={(expires) => onChange({ ...draft, expires })}
      />
    </div>
  );
}

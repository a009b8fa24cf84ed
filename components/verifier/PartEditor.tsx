import type { ReactNode } from "react";
import { EMPTY_QUERY } from "../claims/query-draft.ts";
import { QueryEditor } from "../claims/QueryEditor.tsx";
import { addressIn } from "../exchange/pasted.ts";
import { RegistryFacts } from "../registry/RegistryFacts.tsx";
import { useRegistry } from "../registry/use-registry.ts";
import { TextField } from "../ui/fields.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import type { PartDraft } from "./request-draft.ts";

const ADDRESS_LENGTH = 42;

interface PartEditorProps {
  draft: PartDraft;
  onChange: (change: Partial<PartDraft>) => void;
}

/** One credential of a request: its registry, and what to ask of it. */
export function PartEditor({ draft, onChange }: PartEditorProps): ReactNode {
  const address = addressIn(draft.registry);
  return (
    <>
      <TextField
        label="Registry"
        placeholder="0x…"
        hint="Its address or link. Get it from the issuer: anyone can create a registry with any name."
        value={draft.registry}
        onChange={(registry) =>
          onChange({ registry, query: addressIn(registry) === address ? draft.query : EMPTY_QUERY })
        }
      />
      {address.length >= ADDRESS_LENGTH && <Questions address={address} draft={draft} onChange={onChange} />}
    </>
  );
}

function Questions({ address, draft, onChange }: PartEditorProps & { address: string }): ReactNode {
  return (
    <Loaded query={useRegistry(address)}>
      {({ registry, state }) => (
        <>
          <RegistryFacts registry={registry} issuer={state.owner} />
          <QueryEditor
            schema={registry.schema}
            draft={draft.query}
            onChange={(query) => onChange({ query })}
            legends={{ reveal: "What you need to see", conditions: "What you only need to know is true" }}
          />
        </>
      )}
    </Loaded>
  );
}

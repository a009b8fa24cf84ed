import type { ReactNode } from "react";
import { MAX_ALTERNATIVES } from "../../credentials-src/request/index.ts";
import { EMPTY_QUERY, type QueryDraft } from "../claims/query-draft.ts";
import { QueryEditor } from "../claims/QueryEditor.tsx";
import { addressIn } from "../exchange/pasted.ts";
import { RegistryFacts } from "../registry/RegistryFacts.tsx";
import { useRegistry } from "../registry/use-registry.ts";
import { Button } from "../ui/Button.tsx";
import { patched, without } from "../ui/lists.ts";
import { Loaded } from "../ui/Loaded.tsx";
import { RegistryPicker } from "./RegistryPicker.tsx";
import type { PartDraft } from "./request-draft.ts";

const ADDRESS_LENGTH = 42;

/** One credential of a request: the registries that it may come from, and what to ask of each. */
export function PartEditor({
  drafts,
  onChange,
}: {
  drafts: PartDraft[];
  onChange: (drafts: PartDraft[]) => void;
}): ReactNode {
  return (
    <>
      {drafts.map(({ registry, query }, i) => {
        const change = (edit: Partial<PartDraft>): void => onChange(patched(drafts, i, edit));
        const address = addressIn(registry);
        return (
          <div key={i} className="stack" role="group" aria-label={`Choice ${i + 1}`}>
            {i > 0 && (
              <div className="row spread alternative">
                <h3>Or else</h3>
                <Button
                  kind="quiet"
                  icon="cross"
                  aria-label={`Remove choice ${i + 1}`}
                  onClick={() => onChange(without(drafts, i))}
                />
              </div>
            )}
            <RegistryPicker
              value={registry}
              onChange={(given) =>
                change({ registry: given, query: addressIn(given) === address ? query : EMPTY_QUERY })
              }
            />
            {address.length >= ADDRESS_LENGTH && (
              <Questions
                address={address}
                draft={query}
                above={drafts[i - 1]?.query}
                onChange={(edited) => change({ query: edited })}
              />
            )}
          </div>
        );
      })}
      {drafts.length < MAX_ALTERNATIVES && (
        <div>
          <Button kind="quiet" icon="plus" onClick={() => onChange([...drafts, { registry: "", query: EMPTY_QUERY }])}>
            Accept another registry in its place
          </Button>
        </div>
      )}
    </>
  );
}

interface QuestionsProps {
  address: string;
  draft: QueryDraft;
  /** What is asked of the choice before. */
  above?: QueryDraft;
  onChange: (draft: QueryDraft) => void;
}

function Questions({ address, draft, above = EMPTY_QUERY, onChange }: QuestionsProps): ReactNode {
  const claimsOf = ({ reveal, conditions }: QueryDraft): string[] => [
    ...reveal,
    ...conditions.map(({ claim }) => claim),
  ];
  const isBehind = claimsOf(above).length > 0 && claimsOf(draft).length === 0;
  return (
    <Loaded query={useRegistry(address)}>
      {({ registry, state }) => (
        <>
          <RegistryFacts registry={registry} issuer={state.owner} />
          {isBehind && (
            <div className="row">
              <p className="caution">So far anyone with this credential passes.</p>
              {claimsOf(above).every((name) => registry.schema.claims.some((claim) => claim.name === name)) && (
                <Button icon="copy" onClick={() => onChange(above)}>
                  Ask the same as above
                </Button>
              )}
            </div>
          )}
          <QueryEditor
            schema={registry.schema}
            draft={draft}
            onChange={onChange}
            legends={{ reveal: "What you need to see", conditions: "What you only need to know is true" }}
          />
        </>
      )}
    </Loaded>
  );
}

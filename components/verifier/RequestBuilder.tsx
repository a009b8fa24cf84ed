import { useState, type ReactNode } from "react";
import { MAX_CREDENTIALS, MAX_LABEL_LENGTH } from "../../credentials-src/request/request.ts";
import { EMPTY_QUERY } from "../claims/query-draft.ts";
import { Action } from "../ui/Action.tsx";
import { Button } from "../ui/Button.tsx";
import { Details } from "../ui/Details.tsx";
import { Choice, Select, TextArea, TextField } from "../ui/fields.tsx";
import { Form } from "../ui/Form.tsx";
import { patched, without } from "../ui/lists.ts";
import { Panel } from "../ui/Panel.tsx";
import { useTask, type Task } from "../ui/use-task.ts";
import { PartEditor } from "./PartEditor.tsx";
import type { PartDraft, RequestDraft } from "./request-draft.ts";
import type { OwnRequest } from "./requests.ts";

const DURATIONS = [
  ["600", "10 minutes"],
  ["3600", "1 hour"],
  ["86400", "1 day"],
  ["604800", "1 week"],
  ["2592000", "30 days"],
] as const;

interface RequestBuilderProps {
  draft: RequestDraft;
  onChange: (draft: RequestDraft) => void;
  onMade: (own: OwnRequest) => void;
}

export function RequestBuilder({ draft, onChange, onMade }: RequestBuilderProps): ReactNode {
  const { audience, parts, scope, validFor } = draft;
  const change = (part: Partial<RequestDraft>): void => onChange({ ...draft, ...part });
  const setParts = (changed: PartDraft[]): void => change({ parts: changed });
  const [dcql, setDcql] = useState("");
  const creating = useTask();
  const importing = useTask();

  function make(task: Task<void>, query?: string): void {
    task.run(async () => onMade(await (await import("./make-request.ts")).makeRequest(draft, query)));
  }

  return (
    <Panel title="Make a request" intro="Ask for as little as you need. Each request is good for one answer.">
      <Form onSubmit={() => make(creating)}>
        <TextField
          label="Your name"
          hint="The holder sees it as who asks."
          maxLength={MAX_LABEL_LENGTH}
          value={audience}
          onChange={(typed) => change({ audience: typed })}
        />
        {parts.map((part, i) => (
          <div key={i} className="inset stack" role="group" aria-label={`Credential ${i + 1}`}>
            <PartEditor draft={part} onChange={(edit) => setParts(patched(parts, i, edit))} />
            {parts.length > 1 && (
              <div>
                <Button kind="quiet" icon="cross" onClick={() => setParts(without(parts, i))}>
                  Remove this credential
                </Button>
              </div>
            )}
          </div>
        ))}
        {parts.length < MAX_CREDENTIALS && (
          <div>
            <Button kind="quiet" icon="plus" onClick={() => setParts([...parts, { registry: "", query: EMPTY_QUERY }])}>
              Ask the same holder for another credential
            </Button>
          </div>
        )}
        <div className="columns">
          <Select
            label="An answer counts for"
            value={String(validFor)}
            options={DURATIONS}
            onChange={(seconds) => change({ validFor: Number(seconds) })}
          />
        </div>
        <Choice
          label="Accept each holder only once."
          hint="You get a pseudonym for them, and they are told so."
          checked={scope !== null}
          onChange={(checked) => change({ scope: checked ? "" : null })}
        />
        {scope !== null && (
          <TextField
            label="Once for what?"
            hint="Such as “Welcome drink 2027”. It holds across your requests with this text and the same name."
            maxLength={MAX_LABEL_LENGTH}
            value={scope}
            onChange={(typed) => change({ scope: typed })}
          />
        )}
        <Action kind="primary" type="submit" task={creating}>
          Create request
        </Action>
      </Form>
      <Details title="Import a DCQL query">
        <Form onSubmit={() => make(importing, dcql)}>
          <TextArea
            label="DCQL query"
            hint="It says which credentials to ask for. Your name and the other settings come from the form above."
            rows={6}
            value={dcql}
            onChange={setDcql}
          />
          <Action type="submit" task={importing}>
            Import as a request
          </Action>
        </Form>
      </Details>
    </Panel>
  );
}

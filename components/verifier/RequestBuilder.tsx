import { useState, type ReactNode } from "react";
import { MAX_CREDENTIALS, MAX_LABEL_LENGTH } from "../../credentials-src/request/index.ts";
import { EMPTY_QUERY } from "../claims/query-draft.ts";
import { Action } from "../ui/Action.tsx";
import { Button } from "../ui/Button.tsx";
import { Details } from "../ui/Details.tsx";
import { Choice, Select, TextArea, TextField } from "../ui/fields.tsx";
import { Form } from "../ui/Form.tsx";
import { without } from "../ui/lists.ts";
import { Panel } from "../ui/Panel.tsx";
import { useTask, type Task } from "../ui/use-task.ts";
import { PartEditor } from "./PartEditor.tsx";
import type { PartDraft, RequestDraft } from "./request-draft.ts";
import type { OwnRequest } from "./requests.ts";

const DURATIONS = [
  ["600", "10 minutes"],
  ["3600", "1 hour"],
  ["43200", "12 hours"],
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
  const { audience, standing, parts, scope, validFor } = draft;
  const change = (part: Partial<RequestDraft>): void => onChange({ ...draft, ...part });
  const setParts = (changed: PartDraft[][]): void => change({ parts: changed });
  const [dcql, setDcql] = useState("");
  const creating = useTask();
  const importing = useTask();

  function make(task: Task<void>, query?: string): void {
    task.run(async () => onMade(await (await import("./make-request.ts")).makeRequest(draft, query)));
  }

  return (
    <Panel title="Make a request" intro="Ask for as little as you need.">
      <Form onSubmit={() => make(creating)}>
        <TextField
          label="Your name"
          hint="The holder sees it as who asks."
          maxLength={MAX_LABEL_LENGTH}
          value={audience}
          onChange={(typed) => change({ audience: typed })}
        />
        <fieldset>
          <legend>Who will answer?</legend>
          <Choice
            group="who"
            label="One person"
            checked={!standing}
            onChange={() => change({ standing: false, validFor: 3600 })}
          />
          <Choice
            group="who"
            label="A queue at a door."
            hint="Everyone scans one code, and your camera checks their answers."
            checked={standing}
            onChange={() => change({ standing: true, validFor: 43_200 })}
          />
        </fieldset>
        {parts.map((part, i) => (
          <div key={i} className="inset stack" role="group" aria-label={`Credential ${i + 1}`}>
            <PartEditor drafts={part} onChange={(edited) => setParts(parts.with(i, edited))} />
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
            <Button
              kind="quiet"
              icon="plus"
              onClick={() => setParts([...parts, [{ registry: "", query: EMPTY_QUERY }]])}
            >
              Ask the same holder for another credential
            </Button>
          </div>
        )}
        <div className="columns">
          <Select
            label={standing ? "The door is open for" : "An answer counts for"}
            value={String(validFor)}
            options={DURATIONS}
            onChange={(seconds) => change({ validFor: Number(seconds) })}
          />
        </div>
        <Choice
          label="Accept each holder only once."
          hint={`You get a pseudonym for them, and they are told so.${standing ? " Without it, one holder can make answers for their friends." : ""}`}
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
          {standing ? "Open the door" : "Create request"}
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

import { useState, type ReactNode } from "react";
import { createRegistry } from "../../credentials-src/registry/factory.ts";
import { CLAIM_TYPES, MAX_CLAIMS, parseSchema, type Claim } from "../../credentials-src/schema/schema.ts";
import type { Session } from "../account/session.ts";
import { TYPE_NAMES } from "../claims/words.ts";
import { getConnection } from "../site/connection.ts";
import { go } from "../site/routes.ts";
import { Action } from "../ui/Action.tsx";
import { Button } from "../ui/Button.tsx";
import { Choice, Select, TextField } from "../ui/fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { readTextFile } from "../ui/files.ts";
import { Form } from "../ui/Form.tsx";
import { patched, without } from "../ui/lists.ts";
import { Panel } from "../ui/Panel.tsx";
import { IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import { TEMPLATES } from "./templates.ts";

const NEW_CLAIM: Claim = { name: "", type: "text" };
const TYPES = CLAIM_TYPES.map((type) => [type, TYPE_NAMES[type]] as const);
const SCALES = Array.from({ length: 19 }, (_, scale) => [String(scale), String(scale)] as const);

export function SchemaBuilder({ session }: { session: Session }): ReactNode {
  const [{ name, claims }, setSchema] = useState({ name: "", claims: [NEW_CLAIM] });
  const setClaims = (changed: Claim[]): void => setSchema({ name, claims: changed });
  const importing = useTask();
  const task = useTask();

  async function create(job: Job): Promise<void> {
    const schema = { name, claims: claims.map((claim) => ({ ...claim, name: claim.name.trim() })) };
    const registry = await createRegistry(await getConnection(), await session.wallet(), session.identity, schema, job);
    job.signal.throwIfAborted();
    await go({ path: "/registry/", query: { address: registry.address } });
  }

  return (
    <Panel
      title="Create a registry"
      intro="A registry holds one kind of credential. Its schema lists what each one says."
    >
      <div className="row" role="group" aria-label="Start from">
        <span className="muted">Start from</span>
        {TEMPLATES.map((template) => (
          <Button key={template.name} onClick={() => setSchema(template)}>
            {template.name}
          </Button>
        ))}
        <FileButton
          accept=".json"
          onFile={(file) => importing.run(async () => setSchema(parseSchema(await readTextFile(file))))}
        >
          A JSON schema
        </FileButton>
      </div>
      <TaskStatus task={importing} />
      <Form onSubmit={() => task.run(create)}>
        <TextField
          label="Name of the credential"
          value={name}
          onChange={(typed) => setSchema({ name: typed, claims })}
        />
        <fieldset>
          <legend>Claims</legend>
          {claims.map((claim, i) => (
            <div key={i} className="editor-row" role="group" aria-label={`Claim ${i + 1}`}>
              <ClaimSettings claim={claim} onChange={(change) => setClaims(patched(claims, i, change))} />
              <Button
                kind="quiet"
                icon="cross"
                aria-label={`Remove claim ${i + 1}`}
                onClick={() => setClaims(without(claims, i))}
              />
            </div>
          ))}
          <div>
            <Button icon="plus" busy={claims.length >= MAX_CLAIMS} onClick={() => setClaims([...claims, NEW_CLAIM])}>
              Add a claim
            </Button>
          </div>
        </fieldset>
        <p className="hint">
          The name and the list of claims are public and cannot be changed later. Each credential's values are
          encrypted, and each can have an expiry date.
        </p>
        <Action kind="primary" type="submit" task={task} waiting={IN_WALLET}>
          Create registry
        </Action>
      </Form>
    </Panel>
  );
}

function ClaimSettings({ claim, onChange }: { claim: Claim; onChange: (change: Partial<Claim>) => void }): ReactNode {
  return (
    <div className="columns compact">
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

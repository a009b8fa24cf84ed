import { lazy, useEffect, useEffectEvent, useState, type ReactNode } from "react";
import { createRegistry, REGISTRY_GAS } from "../../credentials-src/registry/index.ts";
import { MAX_CLAIMS, parseSchema } from "../../credentials-src/schema/index.ts";
import type { TableProblem } from "../../credentials-src/table/index.ts";
import type { Session } from "../account/session.ts";
import { isAtStep, tourSheet } from "../home/tour.ts";
import { getConnection } from "../site/connection.ts";
import { go } from "../site/routes.ts";
import { Action } from "../ui/Action.tsx";
import { Button } from "../ui/Button.tsx";
import { Deferred } from "../ui/Deferred.tsx";
import { TextField } from "../ui/fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { readTextFile } from "../ui/files.ts";
import { Form } from "../ui/Form.tsx";
import { Funds } from "../ui/Funds.tsx";
import { patched, without } from "../ui/lists.ts";
import { Notes } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { IN_WALLET, TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import { ClaimSettings } from "./ClaimSettings.tsx";
import { ColumnSelect, SheetChoice } from "./ColumnSelect.tsx";
import { draftOf, NEW_CLAIM, schemaOf, sourceOf, type ClaimDraft, type SchemaDraft } from "./schema-draft.ts";
import { firstSheet, type Source } from "./sheet-source.ts";
import { SheetColumns } from "./SheetColumns.tsx";
import { TEMPLATES } from "./templates.ts";

const FileProblems = lazy(async () => ({ default: (await import("./FileProblems.tsx")).FileProblems }));

/** What is wrong with a spreadsheet: in itself, or under the schema that `draft` had. */
interface Trouble {
  source: Source;
  problems: TableProblem[];
  draft?: SchemaDraft;
}

export function SchemaBuilder({ session }: { session: Session }): ReactNode {
  const [draft, setDraft] = useState<SchemaDraft>({ name: "", claims: [NEW_CLAIM] });
  const { name, claims, sheet } = draft;
  const setClaims = (changed: ClaimDraft[]): void => setDraft({ ...draft, claims: changed });
  const importing = useTask<Trouble | undefined>();
  const task = useTask<Trouble | undefined>();
  const wasWarned = task.result?.draft === draft;

  async function propose(source: Source): Promise<Trouble | undefined> {
    const proposed = await (await import("./read-sheet.ts")).proposeFor(source);
    if ("problems" in proposed) return { source, ...proposed };
    setDraft(draftOf(source, proposed));
  }

  const startTour = useEffectEvent(() => importing.run(async () => propose({ file: await tourSheet(), options: {} })));
  useEffect(() => void (isAtStep("invite") && startTour()), []);

  async function create(job: Job): Promise<Trouble | undefined> {
    const [schema, source] = [schemaOf(draft), sourceOf(draft)];
    // A wrong type can be mended only now.
    const problems = source && !wasWarned ? await (await import("./read-sheet.ts")).problemsUnder(schema, source) : [];
    if (source && problems.length > 0) return { source, problems, draft };
    const registry = await createRegistry(await getConnection(), await session.wallet(), session.identity, schema, job);
    job.signal.throwIfAborted();
    firstSheet.set(source && { registry: registry.address, source });
    await go({ path: "/registry/", query: { address: registry.address }, fragment: source && "file" });
  }

  const show = ({ source, problems }: Trouble): ReactNode => (
    <Deferred>
      <FileProblems
        problems={problems}
        onAnswer={(answer) => importing.run(() => propose({ ...source, options: { ...source.options, ...answer } }))}
      />
    </Deferred>
  );
  const titles = sheet?.found.map(({ title }) => title);
  return (
    <Panel
      title="Create a registry"
      intro="A registry holds one kind of credential. Start from your list of people, and correct what the page proposes."
    >
      <div className="row" role="group" aria-label="Start from">
        <span className="muted">Start from</span>
        <FileButton kind="primary" onFile={(file) => importing.run(() => propose({ file, options: {} }))}>
          Your spreadsheet
        </FileButton>
        {TEMPLATES.map((template) => (
          <Button key={template.name} onClick={() => setDraft(template)}>
            {template.name}
          </Button>
        ))}
        <FileButton
          accept=".json"
          onFile={(file) => importing.run(async () => void setDraft(parseSchema(await readTextFile(file))))}
        >
          A JSON schema
        </FileButton>
      </div>
      <TaskStatus task={importing} waiting="Reading the file…" />
      {importing.result && show(importing.result)}
      {sheet && (
        <>
          <SheetChoice {...sheet} onChange={(options) => importing.run(() => propose({ ...sheet.source, options }))} />
          <Notes notes={sheet.notes.filter((note) => !sheet.warnings.includes(note))} />
          <Notes tone="warning" notes={sheet.warnings} />
        </>
      )}
      <Form onSubmit={() => importing.busy || task.run(create)}>
        <TextField
          label="Name of the credential"
          value={name}
          onChange={(typed) => setDraft({ ...draft, name: typed })}
        />
        <fieldset>
          <legend>Claims: what each credential says</legend>
          {claims.map((claim, i) => {
            const change = (changes: Partial<ClaimDraft>): void => setClaims(patched(claims, i, changes));
            return (
              <div key={i} className="editor-row" role="group" aria-label={`Claim ${i + 1}`}>
                <ClaimSettings claim={claim} onChange={change}>
                  {titles && (
                    <ColumnSelect
                      label="From column"
                      titles={titles}
                      value={claim.column}
                      onChange={(column) => change({ column })}
                    />
                  )}
                </ClaimSettings>
                <Button
                  kind="quiet"
                  icon="cross"
                  aria-label={`Remove claim ${i + 1}`}
                  onClick={() => setClaims(without(claims, i))}
                />
              </div>
            );
          })}
          <div>
            <Button icon="plus" busy={claims.length >= MAX_CLAIMS} onClick={() => setClaims([...claims, NEW_CLAIM])}>
              Add a claim
            </Button>
          </div>
        </fieldset>
        <SheetColumns draft={draft} onChange={setDraft} />
        <p className="hint">
          The name and the claims are public. More claims can be added later, but none changed or removed. Each
          credential's values are encrypted, and each can have an expiry date.
        </p>
        {task.result && wasWarned && show(task.result)}
        <Funds address={session.identity.address} needs={{ gas: REGISTRY_GAS }} error={task.error} />
        <Action kind="primary" type="submit" task={task} waiting={IN_WALLET}>
          {wasWarned ? "Create it anyway, and mend the file later" : "Create registry"}
        </Action>
      </Form>
    </Panel>
  );
}

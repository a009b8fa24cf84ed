import { useEffect, useEffectEvent, useState, type ReactNode } from "react";
import type { Schema } from "../../credentials-src/schema/index.ts";
import { TABLE_LIMITS, writeTemplate } from "../../credentials-src/table/index.ts";
import { claimLabel } from "../claims/words.ts";
import { isAtStep, tourSheet } from "../home/tour.ts";
import { Button } from "../ui/Button.tsx";
import { Details } from "../ui/Details.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { download } from "../ui/files.ts";
import { Panel } from "../ui/Panel.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { count } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import { ColumnSelect, KeySelect, SheetChoice } from "./ColumnSelect.tsx";
import { planFile, type FilePlan } from "./file-plan.ts";
import { FileProblems } from "./FileProblems.tsx";
import type { IssuerProps } from "./issuer-props.ts";
import { RosterRun } from "./RosterRun.tsx";
import { firstSheet, type Source } from "./sheet-source.ts";

export default function IssueFile({ first, ...issuer }: IssuerProps & { first?: Source }): ReactNode {
  const { schema } = issuer.registry;
  const [source, setSource] = useState(first);
  // The last plan stays on the screen while the next is made, so that the control in use keeps the focus.
  const [planned, setPlanned] = useState<FilePlan & { given: Source }>();
  const [isSending, setSending] = useState(false);
  const { run, ...planning } = useTask();

  const makePlan = useEffectEvent(async (wanted: Source, job: Job) => {
    const plan = await planFile(issuer, wanted, job);
    job.signal.throwIfAborted();
    setPlanned({ ...plan, given: wanted });
  });
  useEffect(() => {
    firstSheet.set(undefined);
    if (source) run((job) => makePlan(source, job));
    // A page cannot open a file again after a reload, but the tour's comes from the site.
    else if (isAtStep("invite")) run(async () => setSource({ file: await tourSheet(), options: {} }));
  }, [run, source]);

  const isCurrent = planned !== undefined && planned.given === source;
  const current = isCurrent ? planned.source : source;
  function change(changes: Partial<Source>): void {
    // An answer is about one row as it was read.
    const isReadAnew = "key" in changes || "options" in changes;
    setSource(current && { ...current, ...(isReadAnew && { answers: undefined }), ...changes });
  }
  return (
    <Panel
      title="Issue from a spreadsheet"
      intro="One row per person. A row with a card gets its credential at once, and every other row a link. Choose the file again whenever your list changes. It never leaves this device."
    >
      <div className="row">
        <FileButton disabled={isSending} onFile={(file) => (setPlanned(undefined), setSource({ file, options: {} }))}>
          Choose a spreadsheet
        </FileButton>
        <Button kind="quiet" icon="download" onClick={() => download("template.csv", writeTemplate(schema))}>
          Empty template
        </Button>
      </div>
      <p className="hint">
        {source ? (
          <Untrusted text={source.file.name} />
        ) : (
          `CSV, TSV, XLSX, ODS or JSON, up to ${count(TABLE_LIMITS.rows, "row")} and ${TABLE_LIMITS.fileBytes / 2 ** 20} MiB.`
        )}
      </p>
      {current && planned && planned.titles.length > 0 && (
        <fieldset disabled={isSending}>
          <Columns schema={schema} planned={planned} source={current} onChange={change} />
        </fieldset>
      )}
      <TaskStatus task={planning} waiting="Reading the file…" onCancel={planning.reset} />
      {current && planned && "problems" in planned && (
        <FileProblems
          problems={planned.problems}
          onAnswer={(answer) => change({ options: { ...current.options, ...answer } })}
        />
      )}
      {current && planned && "list" in planned && (
        <RosterRun
          {...issuer}
          list={planned.list}
          plan={planned.plan}
          source={current}
          isCurrent={isCurrent}
          onChange={change}
          onBusy={setSending}
        />
      )}
    </Panel>
  );
}

interface ColumnsProps {
  schema: Schema;
  planned: FilePlan;
  source: Source;
  onChange: (changes: Partial<Source>) => void;
}

/** Says which column is what, with no need to edit the file. */
function Columns({ schema, planned, source, onChange }: ColumnsProps): ReactNode {
  const [{ key, options }, { titles, sheets }] = [source, planned];
  const [wasNeeded, setNeeded] = useState(false);
  const isNeeded = "problems" in planned && planned.problems.some(({ option }) => option === "columns");
  if (isNeeded && !wasNeeded) setNeeded(true);
  const labels = [
    ...schema.claims.map(({ name }) => [name, claimLabel(name)]),
    ["expires", "Expires"],
    ["holder", "Card"],
  ];

  function map(name: string, title: string | null | undefined): void {
    const others = Object.entries(options.columns ?? {}).filter(([other]) => other !== name);
    onChange({
      options: { ...options, columns: Object.fromEntries(title === undefined ? others : [...others, [name, title]]) },
    });
  }

  return (
    <>
      <SheetChoice {...{ sheets, source }} onChange={(changed) => onChange({ options: changed })} />
      <KeySelect titles={titles} value={key} onChange={(title) => onChange({ key: title })} />
      <Details title="Which column is what" open={wasNeeded}>
        <div className="columns">
          {labels.map(([name, label]) => {
            const mapped = new Map(Object.entries(options.columns ?? {})).get(name);
            const found =
              mapped === undefined && "list" in planned && "columns" in planned.list
                ? planned.list.columns[name]
                : undefined;
            const automatic = found === undefined ? "By its title" : `By its title: ${found ?? "none"}`;
            return (
              <ColumnSelect
                key={name}
                {...{ label, titles, automatic }}
                value={mapped}
                onChange={(title) => map(name, title)}
              />
            );
          })}
        </div>
        <p className="hint">Other columns never reach the chain.</p>
      </Details>
    </>
  );
}

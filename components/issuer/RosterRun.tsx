import { useEffect, useState, type ReactNode } from "react";
import { applyList, DEFAULT_VALID_FOR } from "../../credentials-src/issuer/index.ts";
import type { RosterCounts, RosterPlan, RosterResult } from "../../credentials-src/issuer/index.ts";
import { DAY } from "../../credentials-src/schema/index.ts";
import type { Roster, Table } from "../../credentials-src/table/index.ts";
import { printable } from "../../credentials-src/core/index.ts";
import { finishStep } from "../home/tour.ts";
import { refresh } from "../site/queries.ts";
import { Button } from "../ui/Button.tsx";
import { Choice, Select } from "../ui/fields.tsx";
import { amountWords, Funds } from "../ui/Funds.tsx";
import { Notes, Notice } from "../ui/Notice.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { count } from "../ui/text.ts";
import { useTask, type Job } from "../ui/use-task.ts";
import { EndsAnswers } from "./EndsAnswers.tsx";
import { runOf } from "./file-plan.ts";
import type { IssuerProps } from "./issuer-props.ts";
import { RosterChanges } from "./RosterChanges.tsx";
import { RosterLinks } from "./RosterLinks.tsx";
import { RosterQuestions } from "./RosterQuestions.tsx";
import { rosterMemory, type Source } from "./sheet-source.ts";

const DURATIONS = [7, 30, 90, 365].map((days) => [String(days * DAY), `${days} days`] as const);

interface RunProps extends IssuerProps {
  list: Roster | Table;
  plan: RosterPlan;
  source: Source;
  /** The plan is that of `source`, and no newer one is being made. */
  isCurrent: boolean;
  onChange: (changes: Partial<Source>) => void;
  onBusy: (isBusy: boolean) => void;
}

/** A list, with a key or with none: who is new, changed, unchanged and gone, what that costs, and the button that makes it so. */
export function RosterRun({ session, registry, list, plan, source, isCurrent, onChange, onBusy }: RunProps): ReactNode {
  const { key, options, answers, includeRevoked = false, revokeMissing = false, validFor = DEFAULT_VALID_FOR } = source;
  const roster = "titles" in list ? list : undefined;
  const [confirmed, setConfirmed] = useState<RosterPlan>();
  const task = useTask<RosterResult>();
  const { busy, reset } = task;
  useEffect(() => reset, [plan, reset]);
  useEffect(() => onBusy(busy), [busy, onBusy]);

  async function send(job: Job): Promise<RosterResult> {
    if (key && roster) {
      // That a column is lacking is not remembered, since next year's list may have it.
      const columns = Object.fromEntries(Object.entries(roster.columns).filter(([, title]) => title !== null));
      rosterMemory(registry.address).set({ key, columns, sheet: options.sheet });
    }
    const [rows, choices] = runOf(registry, list, source, job);
    const force = confirmed === plan;
    const sending = applyList(registry, await session.wallet(), session.identity, rows, { ...choices, force });
    const result = await sending.finally(() => void refresh());
    // In the tour's list, the third member is an adult.
    finishStep("invite", result.links.at(2)?.code, registry.address);
    return result;
  }

  if (task.result) {
    return (
      <>
        <Notice tone="good">
          <p>
            The registry now follows your list:{" "}
            {describe(task.result, ["invited", "issued", "replaced", "revoked"]).join(", ") || "nothing had to change"}.
            {task.result.skipped > 0 && ` ${count(task.result.skipped, "row was", "rows were")} left out.`}
          </p>
        </Notice>
        {roster && <RosterLinks registry={registry} roster={roster} links={task.result.links} />}
      </>
    );
  }

  const hasInvitations = plan.rows.some(({ action }) => action === "invite");
  const actions = roster
    ? describe(plan, ["invite", "issue", "replace", "revoke"], true).join(", ")
    : `issue ${count(plan.issued, "credential")}`;
  const questions = plan.questions.length > 0 && (
    <fieldset key="questions" disabled={task.busy}>
      <RosterQuestions
        schema={registry.schema}
        questions={plan.questions}
        answers={answers}
        onAnswer={(given) => onChange({ answers: given })}
      />
    </fieldset>
  );
  // Until every row is someone, there is no plan to show.
  if (plan.questions.some(({ answer }) => answer === null)) return <>{questions}</>;
  return (
    <>
      {questions}
      <RosterChanges schema={registry.schema} list={list} plan={plan} />
      <Notes tone="warning" notes={[...list.warnings, ...plan.warnings]} />
      <fieldset disabled={task.busy}>
        {(plan.missing > plan.gone.filter(({ action }) => action === "revoke").length || revokeMissing) && (
          <Choice
            label={`Revoke those who are gone (${plan.missing.toLocaleString("en")}).`}
            hint="Otherwise they keep their credentials and links, unless someone new has their key."
            checked={revokeMissing}
            onChange={(checked) => onChange({ revokeMissing: checked })}
          />
        )}
        {(plan.rows.some(({ reason }) => reason === "revoked") || includeRevoked) && (
          <Choice
            label="Issue or invite again where I revoked or withdrew by hand"
            checked={includeRevoked}
            onChange={(checked) => onChange({ includeRevoked: checked })}
          />
        )}
        {hasInvitations && (
          <div className="columns">
            <Select
              label="New links last for"
              value={String(validFor)}
              options={DURATIONS}
              onChange={(seconds) => onChange({ validFor: Number(seconds) })}
            />
          </div>
        )}
        {plan.obstacle && (
          <Notice tone="bad">
            <p>{printable(plan.obstacle.message)}</p>
            <Choice
              label="I have checked, and this is what I want"
              checked={confirmed === plan}
              onChange={(checked) => setConfirmed(checked ? plan : undefined)}
            />
          </Notice>
        )}
      </fieldset>
      {plan.transactions === 0 ? (
        <>
          <p className="lead">There is nothing to send.</p>
          {roster && <RosterLinks registry={registry} roster={roster} links={plan.links} />}
        </>
      ) : (
        <>
          {plan.endsAnswers && <EndsAnswers />}
          <div className="inset stack tight">
            <p className="lead">Total cost: about {amountWords(plan.cost)}</p>
            <p className="hint">
              In {count(plan.transactions, "transaction")}.{" "}
              {plan.funding > 0n &&
                `Of that, ${amountWords(plan.funding)} goes with the links to pay their fees, and what they do not use comes back to you. `}
              If this is interrupted, choose the same file again, on any device.
            </p>
          </div>
          <Funds address={session.identity.address} needs={plan.cost} error={task.error} />
          <div>
            <Button
              kind="primary"
              busy={task.busy || !isCurrent || (plan.obstacle !== null && confirmed !== plan)}
              onClick={() => task.run(send)}
            >
              {task.error === undefined && actions
                ? actions.replace(/^./, (letter) => letter.toUpperCase())
                : "Send what is missing"}
            </Button>
          </div>
        </>
      )}
      <TaskStatus task={task} waiting="Checking the rows…" onCancel={() => onChange({})} />
    </>
  );
}

/** Those of the four counts that are not 0, each with its word. */
function describe(
  { invited, issued, replaced, revoked }: RosterCounts,
  words: string[],
  isVerbFirst = false,
): string[] {
  return [invited, issued, replaced, revoked].flatMap((amount, i) => {
    const parts = [amount.toLocaleString("en"), words[i]];
    return amount > 0 ? (isVerbFirst ? parts.reverse() : parts).join(" ") : [];
  });
}

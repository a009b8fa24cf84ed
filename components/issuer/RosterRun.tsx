import { useState, type ReactNode } from "react";
import { applyRoster, DEFAULT_VALID_FOR } from "../../credentials-src/issuer/index.ts";
import type { RosterCounts, RosterPlan, RosterResult } from "../../credentials-src/issuer/index.ts";
import { DAY } from "../../credentials-src/schema/index.ts";
import type { Roster } from "../../credentials-src/table/index.ts";
import { printable } from "../../credentials-src/core/index.ts";
import { amountWords, Funds } from "../account/Funds.tsx";
import { finishStep } from "../home/tour.ts";
import { Button } from "../ui/Button.tsx";
import { Choice, Select } from "../ui/fields.tsx";
import { Notes, Notice } from "../ui/Notice.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { count } from "../ui/text.ts";
import type { Job } from "../ui/use-task.ts";
import { useSending, type RunProps } from "./file-run.ts";
import { RosterChanges } from "./RosterChanges.tsx";
import { RosterLinks } from "./RosterLinks.tsx";
import { rosterMemory } from "./sheet-source.ts";

const DURATIONS = [7, 30, 90, 365].map((days) => [String(days * DAY), `${days} days`] as const);

/** A roster: who is new, changed, unchanged and gone, what that costs, and the button that makes it so. */
export function RosterRun({ roster, plan, ...props }: RunProps & { roster: Roster; plan: RosterPlan }): ReactNode {
  const { session, registry, source, isCurrent, onChange } = props;
  const { key, includeRevoked = false, revokeMissing = false, validFor = DEFAULT_VALID_FOR } = source;
  const [confirmed, setConfirmed] = useState<RosterPlan>();
  const task = useSending<RosterResult>(plan, props);

  async function send(job: Job): Promise<RosterResult> {
    const columns = Object.entries(roster.columns).flatMap(([name, title]) =>
      title === null ? [] : [[name, title] as const],
    );
    rosterMemory(registry.address).set({ key: key ?? "", columns: Object.fromEntries(columns) });
    const options = { ...job, includeRevoked, revokeMissing, validFor, force: confirmed === plan };
    const result = await applyRoster(registry, await session.wallet(), session.identity, roster.rows, options);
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
          </p>
        </Notice>
        <RosterLinks registry={registry} roster={roster} links={task.result.links} />
      </>
    );
  }

  const hasInvitations = plan.rows.some(({ action }) => action === "invite");
  const actions = describe(plan, ["invite", "issue", "replace", "revoke"], true).join(", ");
  return (
    <>
      <RosterChanges schema={registry.schema} roster={roster} plan={plan} />
      <Notes tone="warning" notes={[...roster.warnings, ...plan.warnings]} />
      <fieldset disabled={task.busy}>
        {plan.missing > 0 && (
          <Choice
            label={`Revoke those who are gone (${plan.missing.toLocaleString("en")}).`}
            hint="Otherwise they keep their credentials and links."
            checked={revokeMissing}
            onChange={(checked) => onChange({ revokeMissing: checked })}
          />
        )}
        {(plan.skipped > 0 || includeRevoked) && (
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
          <RosterLinks registry={registry} roster={roster} links={plan.links} />
        </>
      ) : (
        <>
          <div className="inset stack tight">
            <p className="lead">Total cost: about {amountWords(plan.cost)}</p>
            <p className="hint">
              In {count(plan.transactions, "transaction")}.{" "}
              {plan.funding > 0n &&
                `Of that, ${amountWords(plan.funding)} goes with the links to pay their fees, and what they do not use comes back to you. `}
              If this is interrupted, choose the same file again, on any device.
            </p>
          </div>
          <Funds address={session.identity.address} needed={plan.cost} />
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

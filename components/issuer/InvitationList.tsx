import { useQuery } from "@tanstack/react-query";
import { useMemo, useState, type ReactNode } from "react";
import type { InvitationStatus } from "../../credentials-src/invitation/index.ts";
import { listInvitations, reclaimGas, type Invitation } from "../../credentials-src/issuer/index.ts";
import type { Claim } from "../../credentials-src/schema/index.ts";
import { Share } from "../exchange/Share.tsx";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { amountWords } from "../ui/Funds.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { SelectableTable, type RowKind, type Selection } from "../ui/SelectableTable.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { count, longDate } from "../ui/text.ts";
import { useTask } from "../ui/use-task.ts";
import { claimCells, claimHeaders, claimTexts } from "./credential-cells.tsx";
import { InvitationDialog, type InvitationAction } from "./InvitationDialog.tsx";
import type { IssuerProps } from "./issuer-props.ts";

const STATUSES: Record<InvitationStatus, { word: string; tone: string }> = {
  open: { word: "Open", tone: "" },
  redeemed: { word: "Redeemed", tone: "valid" },
  expired: { word: "Expired", tone: "expired" },
  withdrawn: { word: "Withdrawn", tone: "revoked" },
  superseded: { word: "Superseded", tone: "plain" },
};

function invitationKind(columns: Claim[]): RowKind<Invitation> {
  return {
    noun: "invitation",
    unit: "invitation",
    numberOf: ({ number }) => number,
    isSelectable: () => true,
    searchable: (row) => ({
      texts: [...claimTexts(columns, row), row.status, deadlineWords(row)],
      words: [String(row.number)],
    }),
  };
}

function deadlineWords({ status, deadline }: Invitation): string {
  return status === "open" || status === "expired" ? longDate(deadline) : "";
}

export default function InvitationList(issuer: IssuerProps): ReactNode {
  const { session, registry } = issuer;
  const { claims } = registry.schema;
  const kind = useMemo(() => invitationKind(claims), [claims]);
  const query = useQuery({
    queryKey: ["invitations", session.id, registry.address],
    queryFn: ({ signal }) => listInvitations(registry, session.identity, { signal }),
  });
  const summary = (all: Invitation[]): string =>
    Object.keys(STATUSES)
      .map((status) => [all.filter((one) => one.status === status).length, status] as const)
      .flatMap(([amount, status]) => (amount > 0 ? `${amount.toLocaleString("en")} ${status}` : []))
      .join(", ");
  return (
    <Panel
      title="Invitations"
      intro="Each row of your list that has no card gets a link. To get all open links again, choose the list under “Issue from a file”."
    >
      <Loaded query={query} waiting="Reading the invitations…">
        {(all) =>
          all.length === 0 ? (
            <p className="muted">You have invited nobody to this registry yet.</p>
          ) : (
            <>
              <p className="lead">{summary(all)}</p>
              <SelectableTable
                label="Invitations"
                kind={kind}
                rows={all}
                headers={["Number", "Status", ...claimHeaders(claims), "Link lasts until"]}
                cells={(invitation) => [
                  invitation.number,
                  <span className={`badge ${STATUSES[invitation.status].tone}`}>
                    {STATUSES[invitation.status].word}
                  </span>,
                  ...claimCells(claims, invitation),
                  deadlineWords(invitation),
                ]}
              >
                {(selection) => <Actions {...issuer} {...selection} />}
              </SelectableTable>
            </>
          )
        }
      </Loaded>
    </Panel>
  );
}

function Actions({ selected, clear, session, registry }: IssuerProps & Selection<Invitation>): ReactNode {
  const [dialog, setDialog] = useState<{ action: InvitationAction; numbers?: number[] }>();
  const [shown, setShown] = useState<string>();
  const [done, setDone] = useState<string>();
  const task = useTask();
  const numbers = selected.length > 0 ? selected.map(({ number }) => number) : undefined;
  const code = selected.length === 1 ? selected[0].code : undefined;

  function finish(message: string): void {
    setDialog(undefined);
    clear();
    setDone(message);
  }

  function takeBack(): void {
    setDone(undefined);
    task.run(async (job) => {
      const { amount, numbers: emptied } = await reclaimGas(registry, session.identity, numbers, job);
      finish(`Took back ${amountWords(amount)} from ${count(emptied.length, "link")}.`);
    });
  }

  return (
    <>
      <div className="row">
        <Button busy={!code} onClick={() => setShown(code)}>
          Show link
        </Button>
        <Button busy={!numbers} onClick={() => setDialog({ action: "renew", numbers })}>
          Renew
        </Button>
        <Button busy={!numbers} onClick={() => setDialog({ action: "withdraw", numbers })}>
          Withdraw
        </Button>
        <Button kind="quiet" onClick={() => setDialog({ action: "topUp", numbers })}>
          Top up {numbers ? "their gas" : "all open links"}
        </Button>
        <Button kind="quiet" busy={task.busy} onClick={takeBack}>
          Take back {numbers ? "their gas" : "unused gas"}
        </Button>
      </div>
      <p className="hint">
        Gas is the money that a link carries to pay the network's fee, so that its holder needs none. With nothing
        ticked, it is taken back only from links that are no longer open.
      </p>
      <TaskStatus task={task} onCancel={task.reset} />
      {done && !dialog && (
        <Notice tone="good">
          <p>{done}</p>
        </Notice>
      )}
      {dialog && (
        <InvitationDialog {...{ session, registry, ...dialog }} onDone={finish} onClose={() => setDialog(undefined)} />
      )}
      {shown && (
        <Dialog title="One person's link" onClose={() => setShown(undefined)}>
          <Share noun="invitation" route={{ path: "/redeem/", fragment: shown }}>
            <p>Whoever opens it first can take the credential, so give it to this person alone.</p>
          </Share>
        </Dialog>
      )}
    </>
  );
}

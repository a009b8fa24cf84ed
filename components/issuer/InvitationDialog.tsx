import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { renewInvitations, topUpInvitations, withdrawInvitations } from "../../credentials-src/issuer/index.ts";
import { refresh } from "../site/queries.ts";
import { Action } from "../ui/Action.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { amountWords, Funds } from "../ui/Funds.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { IN_WALLET } from "../ui/TaskStatus.tsx";
import { count } from "../ui/text.ts";
import { useTask, type Job } from "../ui/use-task.ts";
import type { IssuerDialogProps } from "./issuer-props.ts";

const ACTIONS = {
  renew: {
    verb: "Renew",
    done: "Renewed",
    text: "Each gets a new link that lasts 30 days, and its old link stops working. You then send the new one. Whoever has the old one can still work out its values.",
    call: renewInvitations,
  },
  withdraw: {
    verb: "Withdraw",
    done: "Withdrew",
    text: "The links stop working, and their gas comes back. Whoever has one can still work out its values. Your list leaves these people out until you renew them.",
    call: withdrawInvitations,
  },
  topUp: {
    verb: "Top up",
    done: "Topped up",
    text: "Each open link is brought up to what a new one would get at today's fees.",
    call: topUpInvitations,
  },
};

export type InvitationAction = keyof typeof ACTIONS;

/** Says what an action does and costs, and then does it. Only topping up can do without `numbers`. */
export function InvitationDialog(
  props: IssuerDialogProps & { action: InvitationAction; numbers?: number[] },
): ReactNode {
  const { session, registry, action, numbers, onDone, onClose } = props;
  const { verb, done, text, call } = ACTIONS[action];
  const run = async (options: Partial<Job> & { dryRun?: boolean }): Promise<{ numbers: number[]; cost?: bigint }> =>
    call(registry, await session.wallet(), session.identity, numbers as number[], options);
  const cost = useQuery({
    queryKey: ["cost", session.id, action, numbers],
    queryFn: async ({ signal }) =>
      action === "withdraw" ? null : ((await run({ signal, dryRun: true })).cost ?? null),
    staleTime: "static",
  });
  const task = useTask();

  async function submit(job: Job): Promise<void> {
    const result = await run(job).finally(() => void refresh());
    onDone(`${done} ${count(result.numbers.length, "invitation")}.`);
  }

  return (
    <Dialog title={`${verb} ${numbers ? count(numbers.length, "invitation") : "all open links"}?`} onClose={onClose}>
      <p>{text}</p>
      <Loaded query={cost} waiting="Working out the cost…">
        {(wei) => (
          <>
            {wei !== null && <p className="lead">It costs about {amountWords(wei)} in all.</p>}
            {wei !== null && <Funds address={session.identity.address} needs={wei} error={task.error} />}
            <Action
              kind={action === "withdraw" ? "danger" : "primary"}
              task={task}
              waiting={IN_WALLET}
              onClick={() => task.run(submit)}
            >
              {verb} now
            </Action>
          </>
        )}
      </Loaded>
    </Dialog>
  );
}

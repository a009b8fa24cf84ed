import { useState, type ReactNode } from "react";
import { parseEther, type LocalAccount } from "viem";
import { sendFunds, type Payment } from "../../credentials-src/chain/index.ts";
import { InputError } from "../../credentials-src/core/index.ts";
import { parseAddress } from "../../credentials-src/schema/index.ts";
import { getConnection } from "../site/connection.ts";
import { site } from "../site/site.ts";
import { Action } from "../ui/Action.tsx";
import { TextField } from "../ui/fields.tsx";
import { Form } from "../ui/Form.tsx";
import { amountWords, useBalance } from "../ui/Funds.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { IN_WALLET } from "../ui/TaskStatus.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import type { Account } from "./account.ts";

/** The balance of an account that no wallet shows, and the way to move it. */
export default function SendFunds({ account }: { account: Account }): ReactNode {
  const query = useBalance(account.address);
  const [recipient, setRecipient] = useState("");
  const [typed, setTyped] = useState("");
  const task = useTask<Payment>();
  const { name, currency } = site().chain;

  async function send(job: Job): Promise<Payment> {
    const payment = { to: parseAddress(recipient.trim(), "The address to send to"), amount: readAmount(typed) };
    const wallet = (await account.wallet()) as LocalAccount;
    return sendFunds(await getConnection(), wallet, payment, job).finally(() => void query.refetch());
  }

  return (
    <Loaded query={query} waiting="Reading the balance…">
      {(balance) => (
        <>
          <p className="lead">Balance: {amountWords(balance)}</p>
          {task.result && (
            <Notice tone="good">
              <p>Sent {amountWords(task.result.amount)}.</p>
            </Notice>
          )}
          {balance > 0n && (
            <Form onSubmit={() => task.run(send)}>
              <TextField
                label="Send to"
                placeholder="0x…"
                hint={`An address of yours on ${name}. This cannot be undone, and everyone can see both accounts.`}
                value={recipient}
                onChange={setRecipient}
              />
              <TextField
                label={`Amount in ${currency}`}
                inputMode="decimal"
                hint="Leave it empty to send everything."
                value={typed}
                onChange={setTyped}
              />
              <Action type="submit" task={task} waiting={IN_WALLET}>
                {typed.trim() ? "Send" : "Send everything"}
              </Action>
            </Form>
          )}
        </>
      )}
    </Loaded>
  );
}

function readAmount(typed: string): bigint | undefined {
  const text = typed.trim();
  if (text === "") return undefined;
  // A comma may stand for a point or separate thousands, so it counts only where it cannot be the second.
  const amount = text.replace(/^0,/, "0.");
  if (/^\d{1,12}(\.\d{1,18})?$/.test(amount)) return parseEther(amount);
  throw new InputError("bad-value", "The amount must be a number such as 0.05.");
}

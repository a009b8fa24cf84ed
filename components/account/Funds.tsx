import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { Address } from "viem";
import { formatAmount, fundLocally, readBalance } from "../../credentials-src/chain/index.ts";
import { getConnection } from "../site/connection.ts";
import { isLocalChain, site } from "../site/site.ts";
import { Action } from "../ui/Action.tsx";
import { Notice } from "../ui/Notice.tsx";
import { useTask } from "../ui/use-task.ts";

export function amountWords(wei: bigint): string {
  return `${formatAmount(wei)} ${site().chain.currency}`;
}

/** Says so when an account cannot pay, as a new passkey's cannot, and where to send funds. */
export function Funds({ address, needed }: { address: Address; needed?: bigint }): ReactNode {
  const task = useTask();
  const query = useQuery({
    queryKey: ["balance", address],
    queryFn: async () => readBalance(await getConnection(), address),
  });
  if (query.data === undefined || query.data >= (needed ?? 1n)) return null;

  async function addTestFunds(): Promise<void> {
    await fundLocally(await getConnection(), address, needed);
    await query.refetch();
  }

  return (
    <Notice tone="warning">
      <p>
        {needed === undefined
          ? "This account has no funds, and the network charges a fee for each transaction."
          : `This account has ${amountWords(query.data)}, and needs about ${amountWords(needed)}.`}{" "}
        Send {site().chain.currency} on {site().chain.name} to <code>{address}</code>.
      </p>
      {isLocalChain() && (
        <Action task={task} onClick={() => task.run(addTestFunds)}>
          Add test funds
        </Action>
      )}
    </Notice>
  );
}

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { Address } from "viem";
import { callNode } from "../../credentials-src/chain/failure.ts";
import { getBalance } from "../../credentials-src/chain/read.ts";
import { getConnection } from "../site/connection.ts";
import { isLocalChain, site } from "../site/site.ts";
import { Action } from "../ui/Action.tsx";
import { Notice } from "../ui/Notice.tsx";
import { useTask } from "../ui/use-task.ts";

/** Wei in the chain's currency, to three digits. */
export function amountWords(wei: bigint): string {
  return `${(Number(wei) / 1e18).toLocaleString("en", { maximumSignificantDigits: 3 })} ${site().chain.currency}`;
}

/** Says so when an account cannot pay, as a new passkey's cannot, and where to send funds. */
export function Funds({ address, needed }: { address: Address; needed?: bigint }): ReactNode {
  const task = useTask();
  const query = useQuery({
    queryKey: ["balance", address],
    queryFn: async () => callNode(getBalance((await getConnection()).client, { address })),
  });
  if (query.data === undefined || query.data >= (needed ?? 1n)) return null;

  async function addTestFunds(): Promise<void> {
    const params = [address, `0x${((needed ?? 0n) + 100n * 10n ** 18n).toString(16)}`];
    await callNode((await getConnection()).client.request({ method: "hardhat_setBalance", params } as never));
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

/** An account's lack of funds: how much to send, and where. It is gone as soon as they have arrived. */
import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { Address } from "viem";
import { amountToSend, feeFor, formatAmount, fundLocally, readBalance } from "../../credentials-src/chain/index.ts";
import { hasErrorCode } from "../../credentials-src/core/index.ts";
import { getConnection } from "../site/connection.ts";
import { isLocalChain, site } from "../site/site.ts";
import { Button } from "./Button.tsx";
import { Notice } from "./Notice.tsx";

const WATCH_INTERVAL = 3000;

export function amountWords(wei: bigint): string {
  return `${formatAmount(wei)} ${site().chain.currency}`;
}

/** It tells the node the address. It is read again and again for as long as it is below `needed`. */
export function useBalance(address: Address, needed?: bigint): UseQueryResult<bigint> {
  return useQuery({
    queryKey: ["balance", address, String(needed)],
    queryFn: async () => readBalance(await getConnection(), address),
    refetchInterval: ({ state: { data = 0n } }) => (needed === undefined || data < needed) && WATCH_INTERVAL,
  });
}

interface FundsProps {
  address: Address;
  /** In wei, or as the gas that the work takes. */
  needs: bigint | { gas: bigint };
  /** That of the task which the funds are for. If it is a lack of funds, it has the exact amount, and shows instead. */
  error: unknown;
}

/** Warns ahead of work that an account cannot pay for, as a new passkey's cannot. */
export function Funds({ address, needs, error }: FundsProps): ReactNode {
  const { data: needed } = useQuery({
    queryKey: ["fee", typeof needs === "bigint" ? String(needs) : `${needs.gas} gas`],
    queryFn: async () => (typeof needs === "bigint" ? needs : feeFor(await getConnection(), { ...needs, bytes: 1000 })),
  });
  return needed !== undefined && !hasErrorCode(error, "insufficient-funds") && <Shortage {...{ address, needed }} />;
}

/** @param props `children` show once the account has enough. */
export function Shortage(props: { address: Address; needed: bigint; children?: ReactNode }): ReactNode {
  const { address, needed, children } = props;
  const { data: balance, refetch } = useBalance(address, needed);
  if (balance === undefined) return null;
  if (balance >= needed) return children;

  async function addTestFunds(): Promise<void> {
    await fundLocally(await getConnection(), address, needed).finally(refetch);
  }

  return (
    <Notice tone="warning">
      <p role="status">
        This account has {balance === 0n ? "no funds" : amountWords(balance)}, and needs about {amountWords(needed)}.
        Send <strong>{amountWords(amountToSend({ address, balance, needed }))}</strong> on {site().chain.name} to{" "}
        <code>{address}</code>.
      </p>
      {isLocalChain() && (
        <div>
          <Button onClick={() => void addTestFunds().catch(() => undefined)}>Add test funds</Button>
        </div>
      )}
    </Notice>
  );
}

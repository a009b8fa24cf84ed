import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Problem } from "./Problem.tsx";
import { Waiting } from "./Waiting.tsx";

interface LoadedProps<T> {
  query: UseQueryResult<T>;
  waiting?: ReactNode;
  children: (data: T) => ReactNode;
}

/** Shows a query's data. When a later read fails it says so, and leaves any form inside as it is. */
export function Loaded<T>({ query, waiting = "Reading the chain…", children }: LoadedProps<T>): ReactNode {
  return (
    <>
      {query.isError && <Problem error={query.error} onRetry={() => void query.refetch()} />}
      {query.isPending && <Waiting>{waiting}</Waiting>}
      {query.data !== undefined && children(query.data)}
    </>
  );
}

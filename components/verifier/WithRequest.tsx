import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Link } from "../site/Link.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { findRequest, type OwnRequest } from "./requests.ts";

/** Opens the request of this browser's that the page's address names. */
export function WithRequest({
  nonce,
  children,
}: {
  nonce: string;
  children: (own: OwnRequest) => ReactNode;
}): ReactNode {
  const query = useQuery({
    queryKey: ["request", nonce],
    queryFn: async () => (await findRequest(nonce)) ?? null,
    staleTime: Infinity,
  });
  return (
    <Loaded query={query} waiting="Opening the request…">
      {(own) =>
        own ? (
          children(own)
        ) : (
          <Notice tone="warning">
            <p>
              This browser has no such request. It was deleted, or made somewhere else.{" "}
              <Link to={{ path: "/verifier/" }}>Make a new one</Link>
            </p>
          </Notice>
        )
      }
    </Loaded>
  );
}

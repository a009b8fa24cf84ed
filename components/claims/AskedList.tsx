import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { openRegistry, readState } from "../../credentials-src/registry/index.ts";
import { alternativesOf, type CredentialRequest } from "../../credentials-src/request/index.ts";
import { orOffline } from "../offline/or-offline.ts";
import { IssuerName } from "../registry/IssuerName.tsx";
import { shortAddress } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { ConditionList } from "./ConditionList.tsx";
import { claimLabel } from "./words.ts";

/** What a request asks of each credential. */
export function AskedList({ credentials }: { credentials: CredentialRequest[] }): ReactNode {
  return credentials.map((part) =>
    part.or ? (
      <div key={part.registry} className="stack tight">
        <p>Any one of these {part.or.length + 1}. The verifier learns which.</p>
        <div className="inset stack tight">
          {alternativesOf(part).map((asked) => (
            <Asked key={asked.registry} {...asked} />
          ))}
        </div>
      </div>
    ) : (
      <Asked key={part.registry} {...part} />
    ),
  );
}

/** It shows at once, and with no node too. The registry's name, its issuer and the claims' types follow if they can be read. */
function Asked({ registry: address, reveal, where }: CredentialRequest): ReactNode {
  const { data } = useQuery({
    queryKey: ["asked", address],
    queryFn: () =>
      orOffline(async (connection) => {
        const registry = await openRegistry(connection, address);
        return { schema: registry.schema, issuer: connection.offline ? undefined : (await readState(registry)).owner };
      }),
  });
  return (
    <div className="stack tight">
      <p>
        {data ? <Untrusted text={data.schema.name} quoted /> : "A credential"} from{" "}
        {data?.issuer ? (
          <IssuerName registry={address} issuer={data.issuer} />
        ) : (
          <>
            the registry <code>{shortAddress(address)}</code>
          </>
        )}
        {reveal.length > 0 && (
          <>
            , showing <bdi className="untrusted">{reveal.map(claimLabel).join(", ")}</bdi>
          </>
        )}
        {where.length > 0 && ", where:"}
      </p>
      {where.length > 0 && <ConditionList schema={data?.schema ?? { claims: [] }} conditions={where} />}
    </div>
  );
}

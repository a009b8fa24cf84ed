import type { ReactNode } from "react";
import type { Claims, Schema } from "../../credentials-src/schema/index.ts";
import { Fact, Facts } from "../ui/Facts.tsx";
import { ClaimValue } from "./ClaimValue.tsx";
import { claimLabel, claimNamed } from "./words.ts";

interface ClaimListProps {
  schema: Schema;
  claims: Claims;
}

export function ClaimList({ schema, claims }: ClaimListProps): ReactNode {
  return (
    <Facts>
      {Object.keys(claims).map((name) => (
        <Fact key={name} name={<bdi className="untrusted">{claimLabel(name)}</bdi>}>
          <ClaimValue claim={claimNamed(schema, name)} value={claims[name]} />
        </Fact>
      ))}
    </Facts>
  );
}

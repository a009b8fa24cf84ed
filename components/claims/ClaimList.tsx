import type { ReactNode } from "react";
import type { Schema } from "../../credentials-src/schema/schema.ts";
import type { Claims } from "../../credentials-src/schema/value.ts";
import { Fact, Facts } from "../ui/Facts.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { ClaimValue } from "./ClaimValue.tsx";
import { claimLabel, claimNamed } from "./words.ts";

interface ClaimListProps {
  schema: Schema;
  claims: Claims;
  /** The claims to show. By default, all that are given. */
  names?: string[];
}

export function ClaimList({ schema, claims, names = Object.keys(claims) }: ClaimListProps): ReactNode {
  return (
    <Facts>
      {names.map((name) => (
        <Fact key={name} name={<Untrusted text={claimLabel(name)} />}>
          <ClaimValue claim={claimNamed(schema, name)} value={claims[name]} />
        </Fact>
      ))}
    </Facts>
  );
}

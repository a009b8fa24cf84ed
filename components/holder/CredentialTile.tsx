import type { ReactNode } from "react";
import type { Credential } from "../../credentials-src/registry/index.ts";
import { ClaimList } from "../claims/ClaimList.tsx";
import { Status } from "../claims/Status.tsx";
import { expiryWords } from "../claims/words.ts";
import { IssuerName } from "../registry/IssuerName.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import type { ListedCredential } from "./list-credentials.ts";

const TINTS = 5;

type Shown = Pick<Credential, "claims" | "expires"> & Partial<Pick<Credential, "status">>;

interface CredentialTileProps {
  /** A credential with no status is one on offer. */
  item: Pick<ListedCredential, "registry" | "issuer"> & { credential: Shown };
  children?: ReactNode;
}

export function CredentialTile({ item, children }: CredentialTileProps): ReactNode {
  const { registry, issuer, credential } = item;
  const { status } = credential;
  const tint = !status || status === "valid" ? `tint-${Number(BigInt(registry.address) % BigInt(TINTS))}` : "ended";
  return (
    <article className={`credential ${tint}`}>
      <header>
        <div>
          <h3>
            <Untrusted text={registry.schema.name} clipped />
          </h3>
          <p>
            From <IssuerName registry={registry.address} issuer={issuer} />
          </p>
        </div>
        {status && <Status status={status} />}
      </header>
      <ClaimList schema={registry.schema} claims={credential.claims} />
      <footer>
        <p>{ending(credential)}</p>
        {children}
      </footer>
    </article>
  );
}

function ending({ status, expires }: Shown): string {
  if (status === "revoked") return "Withdrawn by its issuer";
  if (expires === null) return "Does not expire";
  return `${status === "expired" ? "Expired" : "Expires"} ${expiryWords(expires)}`;
}

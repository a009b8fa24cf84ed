import { lazy, Suspense, type ReactNode } from "react";
import type { Address } from "viem";
import { hasEmailSchema, type Registry } from "../../credentials-src/registry/index.ts";
import { pinnedDomain, site } from "../site/site.ts";
import { Fact, Facts } from "../ui/Facts.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { CheckedDomain } from "./IssuerName.tsx";

const EmailFacts = lazy(() => import("./EmailFacts.tsx"));

/** Which registry this is. Anyone can give a registry any name, so the name never stands without the addresses. */
export function RegistryFacts({ registry, issuer }: { registry: Registry; issuer: Address }): ReactNode {
  const isSample = registry.address === site().samples?.registry;
  const domain = pinnedDomain(registry.address, issuer);
  return (
    <Facts>
      <Fact name="Calls itself">
        <strong>
          <Untrusted text={registry.schema.name} quoted />
        </strong>{" "}
        <span className="hint">
          {isSample ? "a made-up sample" : `the issuer's own name for it${domain ? "" : ", unchecked"}`}
        </span>
      </Fact>
      <Fact name="Issuer">
        {domain && (
          <p>
            <CheckedDomain domain={domain} />
          </p>
        )}
        <code>{issuer}</code>
      </Fact>
      <Fact name="Registry">
        <code>{registry.address}</code>
      </Fact>
      {hasEmailSchema(registry) && (
        <Suspense>
          <EmailFacts registry={registry} />
        </Suspense>
      )}
    </Facts>
  );
}

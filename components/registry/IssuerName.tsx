import type { ReactNode } from "react";
import type { Address } from "viem";
import { visible } from "../../credentials-src/core/index.ts";
import { pinnedDomain, site } from "../site/site.ts";
import { Icon } from "../ui/Icon.tsx";
import { shortAddress, shorten } from "../ui/text.ts";

/** A domain that has been checked. No text of anyone's choosing gets its mark. */
export function CheckedDomain({ domain }: { domain: string }): ReactNode {
  return (
    <>
      <strong className="domain">{domain}</strong>{" "}
      <span className="badge valid checked">
        <Icon name="check" />
        checked
      </span>
    </>
  );
}

/** Who issues from a registry: a domain if the site has pinned one, and otherwise an address. */
export function IssuerName({ registry, issuer }: { registry: Address; issuer: Address }): ReactNode {
  const domain = pinnedDomain(registry, issuer);
  if (domain) return <CheckedDomain domain={domain} />;
  return (
    <>
      <code title={issuer}>{shortAddress(issuer)}</code>,{" "}
      {registry === site().samples?.registry ? "a made-up sample" : "unchecked"}
    </>
  );
}

/** The same as plain text, for a list to choose from. The issuer comes first, so that no name can pass for one. */
export function describeRegistry({
  registry,
  issuer,
  name = "",
}: {
  registry: Address;
  issuer?: Address;
  name?: string;
}): string {
  const from =
    pinnedDomain(registry, issuer) ?? (registry === site().samples?.registry ? "Made-up sample" : "Unchecked");
  return `${from}: “${shorten(visible(name, true), 60)}” (${shortAddress(registry)})`;
}

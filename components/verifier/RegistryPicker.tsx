import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { Address } from "viem";
import { listRegistries, openRegistry } from "../../credentials-src/registry/index.ts";
import { alternativesOf } from "../../credentials-src/request/index.ts";
import { addressIn } from "../exchange/pasted.ts";
import { describeRegistry } from "../registry/IssuerName.tsx";
import { getConnection } from "../site/connection.ts";
import { pinnedDomain, site } from "../site/site.ts";
import { Select, TextField } from "../ui/fields.tsx";
import { listRequests } from "./requests.ts";

/** The registries of pinned issuers, and then those that this verifier has asked for before. A stranger's is never offered. */
async function listChoices(): Promise<[Address, string][]> {
  const { issuers = [], samples } = site();
  const asked = (await listRequests()).flatMap(({ request }) => request.credentials.flatMap(alternativesOf));
  const known = new Set([samples?.registry, ...asked.map(({ registry }) => registry)]);
  if (issuers.length === 0 && asked.length === 0) return [];

  const connection = await getConnection();
  const listed = (await listRegistries(connection)).filter(
    ({ registry, owner }) => pinnedDomain(registry, owner) ?? known.has(registry),
  );
  const described = await Promise.allSettled(
    listed.map(async ({ registry, owner: issuer }) => {
      const { name } = (await openRegistry(connection, registry)).schema;
      return {
        registry,
        rank: pinnedDomain(registry, issuer) ? 0 : 1,
        label: describeRegistry({ registry, issuer, name }),
      };
    }),
  );
  return described
    .flatMap((one) => ("value" in one ? one.value : []))
    .sort((a, b) => a.rank - b.rank || a.label.localeCompare(b.label))
    .map(({ registry, label }) => [registry, label]);
}

export function RegistryPicker({ value, onChange }: { value: string; onChange: (value: string) => void }): ReactNode {
  const { data: choices = [] } = useQuery({ queryKey: ["choices"], queryFn: listChoices, staleTime: 60_000 });
  const [chosen = ""] = choices.find(([address]) => address.toLowerCase() === addressIn(value).toLowerCase()) ?? [];
  return (
    <>
      {choices.length > 0 && (
        <Select
          label="Issuer and credential"
          value={chosen}
          options={[...choices, ["", "Another, by its address"]]}
          onChange={onChange}
        />
      )}
      <TextField
        label="Registry"
        placeholder="0x…"
        hint="Its address or link. Get it from the issuer: anyone can create a registry with any name."
        value={value}
        onChange={onChange}
      />
    </>
  );
}

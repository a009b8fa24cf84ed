import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import { openRegistry, readState, type Registry, type RegistryState } from "../../credentials-src/registry/index.ts";
import { getConnection } from "../site/connection.ts";

export interface OpenRegistry {
  registry: Registry;
  state: RegistryState;
}

export function useRegistry(address: string): UseQueryResult<OpenRegistry> {
  return useQuery({
    queryKey: ["registry", address],
    async queryFn() {
      const registry = await openRegistry(await getConnection(), address);
      return { registry, state: await readState(registry) };
    },
  });
}

import type { Address } from "viem";
import { requireDeployments, type Connection } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readPages } from "../chain/pages.ts";
import { readContract } from "../chain/read.ts";
import { factoryAbi } from "../generated/abi.ts";
import { parseAddress } from "../schema/value.ts";
import { abilitiesOf } from "./abilities.ts";
import { ROLES, type Role } from "./registry.ts";

export interface RegistryListing {
  registry: Address;
  owner: Address;
  /** The zero address, unless ownership is on offer. */
  pendingOwner: Address;
  /** That of the account which was asked about, if it has one. Anyone can give anyone a role in a registry of their own. */
  role?: Role;
}

/**
 * Every registry of the connection's factories, oldest first. Anyone can create one, so a listing vouches for none.
 *
 * @param options `account` is one whose `role` in each is wanted.
 */
export async function listRegistries(
  connection: Connection,
  options: { account?: string } = {},
): Promise<RegistryListing[]> {
  const { client } = connection;
  const account = options.account === undefined ? undefined : parseAddress(options.account, "account");
  const pages: (readonly RegistryListing[])[][] = [];
  for (const { contracts, version } of requireDeployments(connection).toReversed()) {
    const factory = { address: contracts.factory, abi: factoryAbi };
    const total = await callNode(readContract(client, { ...factory, functionName: "count" }));
    const readPage = async (from: number, count: number): Promise<readonly RegistryListing[]> => {
      const args = [BigInt(from), BigInt(count)] as const;
      const page = await readContract(client, { ...factory, functionName: "list", args });
      if (!account) return page;
      const roles = abilitiesOf(version).staff
        ? (await readContract(client, { ...factory, functionName: "rolesOf", args: [account, ...args] })).map(
            (role) => ROLES[role],
          )
        : page.map(({ owner }) => (owner === account ? "admin" : undefined));
      return page.map((listing, i) => ({ ...listing, role: roles[i] }));
    };
    pages.push(await readPages(connection, { kind: "registries", from: 0, to: Number(total) }, readPage));
  }
  return pages.flat(2);
}

/** viem's functions of these names, without the multicall and the bytecode that they bring into a page: 17 KB. */
import { decodeFunctionResult, encodeFunctionData, numberToHex } from "viem";
import type { Abi, Address, Client, ContractFunctionArgs, ContractFunctionName } from "viem";
import type { EncodeFunctionDataParameters, ReadContractParameters, ReadContractReturnType } from "viem";

type View = "pure" | "view";

export async function readContract<
  const Contract extends Abi,
  Name extends ContractFunctionName<Contract, View>,
  const Args extends ContractFunctionArgs<Contract, View, Name>,
>(
  client: Client,
  call: ReadContractParameters<Contract, Name, Args>,
): Promise<ReadContractReturnType<Contract, Name, Args>> {
  const { address: to, blockNumber, abi, functionName, args } = call as ReadContractParameters;
  const data = encodeFunctionData({ abi, functionName, args } as EncodeFunctionDataParameters);
  const answer = await client.request({ method: "eth_call", params: [{ to, data }, blockTag(blockNumber)] });
  return decodeFunctionResult({ abi, functionName, args, data: answer }) as ReadContractReturnType<
    Contract,
    Name,
    Args
  >;
}

export async function getBalance(
  client: Client,
  { address, blockNumber }: { address: Address; blockNumber?: bigint },
): Promise<bigint> {
  return BigInt(await client.request({ method: "eth_getBalance", params: [address, blockTag(blockNumber)] }));
}

function blockTag(blockNumber: bigint | null | undefined): "latest" | `0x${string}` {
  return typeof blockNumber === "bigint" ? numberToHex(blockNumber) : "latest";
}

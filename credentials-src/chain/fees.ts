import { estimateFeesPerGas, getGasPrice } from "viem/actions";
import type { Connection } from "./connection.ts";
import { callNode } from "./failure.ts";

export type Fees = { maxFeePerGas: bigint; maxPriorityFeePerGas: bigint } | { gasPrice: bigint };

/** The fees that the node suggests for a transaction sent now. */
export function estimateFees({ client }: Connection): Promise<Fees> {
  return callNode(
    estimateFeesPerGas(client, { chain: null }).catch(async (error: Error) => {
      if (error.name !== "Eip1559FeesNotSupportedError") throw error;
      return { gasPrice: await getGasPrice(client) };
    }),
  );
}

/** The most that a unit of gas can cost under some fees. */
export function priceOf(fees: Fees): bigint {
  return "gasPrice" in fees ? fees.gasPrice : fees.maxFeePerGas;
}

/** Fees that can take the place of earlier ones: at least those suggested, and a quarter more, as pools want a tenth. */
export function outbid(earlier: Fees, suggested: Fees): Fees {
  const above = (old: bigint, wanted: bigint): bigint => (wanted > old + old / 4n ? wanted : old + old / 4n + 1n);
  const price = above(priceOf(earlier), priceOf(suggested));
  if ("gasPrice" in earlier || "gasPrice" in suggested) return { gasPrice: price };
  return {
    maxFeePerGas: price,
    maxPriorityFeePerGas: above(earlier.maxPriorityFeePerGas, suggested.maxPriorityFeePerGas),
  };
}

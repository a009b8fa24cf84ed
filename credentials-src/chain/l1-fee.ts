import type { Connection } from "./connection.ts";
import { hasErrorCode } from "../core/errors.ts";
import { callNode, isRevert } from "./failure.ts";
import { readContract } from "./read.ts";

/** What a transaction uses: gas, and bytes of calldata. */
export interface Usage {
  gas: bigint;
  bytes: number;
}

/** The OP Stack's `GasPriceOracle`, which has this address on every such chain. */
const ORACLE = "0x420000000000000000000000000000000000000F";
/** A transaction's fields besides its calldata and its signature. */
const ENVELOPE_BYTES = 60;

const word = [{ type: "uint256" }] as const;
const abi = (["getL1FeeUpperBound", "getOperatorFee"] as const).map(
  (name) => ({ type: "function", name, stateMutability: "view", inputs: word, outputs: word }) as const,
);

/** The most that a chain of the OP Stack charges beside the gas: for posting to L1, and for its operator. Elsewhere, 0. */
export async function l1FeeOf({ client }: Connection, { gas, bytes }: Usage): Promise<bigint> {
  const ask = (functionName: (typeof abi)[number]["name"], amount: bigint): Promise<bigint> =>
    callNode(readContract(client, { address: ORACLE, abi, functionName, args: [amount] })).catch((error: unknown) => {
      if (hasErrorCode(error, "no-contract") || isRevert(error)) return 0n;
      throw error;
    });
  const posting = await ask("getL1FeeUpperBound", BigInt(ENVELOPE_BYTES + bytes));
  return posting && posting + (await ask("getOperatorFee", gas));
}

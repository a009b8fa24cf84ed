import { decodeErrorResult, isHex, type Abi, type Address, type Hex } from "viem";
import { ChainError, hasErrorCode, InputError, ZkcredError } from "../core/errors.ts";
import type { ChainErrorCode } from "../core/error-codes.ts";
import { causesOf, detailsOf, type Failure } from "./causes.ts";

/** A node's refusal of one call. */
export class NodeError extends ChainError {
  constructor(
    code: ChainErrorCode,
    message: string,
    /** What a contract reverted with. It is `0x` if that gave no reason, and undefined if the node itself failed. */
    readonly revertData?: Hex,
  ) {
    super(code, message);
  }
}

/** A contract refused a call. */
export class RevertError extends ChainError {
  override name = "RevertError";

  /** @param reason The name of the contract's custom error. */
  constructor(
    readonly reason: string,
    readonly args: readonly unknown[],
  ) {
    super("reverted", `The contract refused: ${reason}(${args.join(", ")}).`);
  }
}

export function revertDataOf(error: unknown): Hex | undefined {
  const causes = causesOf(error);
  const given = causes.flatMap(({ data }) => [data, (data as Failure | undefined)?.data]).find((data) => isHex(data));
  const saysSo = /revert|invalid (opcode|jump)|VM (exception|execution)|EVM error/i.test(detailsOf(error));
  return given ?? (saysSo || causes.some(({ code }) => code === 3) ? "0x" : undefined);
}

/**
 * Turns whatever a call to the node throws into one of our errors. The original is left out on purpose:
 * viem's errors spell out the node's URL, and with it any access key.
 */
export async function callNode<T>(work: Promise<T>, abi: Abi = []): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const causes = causesOf(error);
    const ours = causes.find((cause) => cause instanceof ZkcredError);
    if (ours) throw (ours instanceof NodeError && decodeRevert(ours.revertData, abi)) || ours;
    if (causes.some(({ name }) => name === "AbiDecodingZeroDataError")) {
      throw new ChainError("no-contract", "A contract is missing from this chain. Was the chain restarted?");
    }
    throw new ChainError("node-error", `The node's answer cannot be used: ${detailsOf(error)}.`);
  }
}

/** Whether a call ran and a contract refused it, which is an answer and no failure of the node. */
export function isRevert(error: unknown): boolean {
  return error instanceof RevertError || (error instanceof NodeError && error.revertData !== undefined);
}

/** Names the cause when a gate's functions are not at an address; any other error stays as it is. */
export function notAGate(error: unknown, address: Address): unknown {
  const isMissing = hasErrorCode(error, "no-contract") || isRevert(error);
  return isMissing ? new InputError("not-a-gate", `${address} is not a contract that asks for credentials.`) : error;
}

function decodeRevert(data: Hex | undefined, abi: Abi): RevertError | undefined {
  try {
    const decoded = data && decodeErrorResult({ abi, data });
    return decoded && new RevertError(decoded.errorName, decoded.args ?? []);
  } catch {
    return undefined;
  }
}

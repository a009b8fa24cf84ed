import { encodeAbiParameters, keccak256, parseAbiParameters, stringToBytes, zeroHash } from "viem";
import type { Address, Hex } from "viem";
import * as z from "zod/mini";
import type { Connection } from "../chain/connection.ts";
import { callNode, notAGate } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { addressShape, bytesShape, malformed, readDocument, readShape, requireVersion } from "../core/document.ts";
import { InputError, quote } from "../core/errors.ts";
import { gateAbi } from "../generated/abi.ts";
import { parseAddress } from "../schema/value.ts";
import { compileRequest, contextOf, type ContractQuery } from "./compile.ts";
import { describeCondition, type ConditionOptions } from "./condition-text.ts";
import type { Condition } from "./condition.ts";
import { parseOrigin } from "./origin.ts";
import { contractAudience, credentialsShape, namesRoot, parseRequest, type PresentationRequest } from "./request.ts";

/** The Solidity struct `CredentialGate.Policy`. */
export interface Policy {
  queries: ContractQuery[];
  scope: string;
  terms: string;
}

/** The terms are stored as the code of one contract. */
const MAX_TERMS_BYTES = 24_575;

const termsShape = z.strictObject({
  type: z.literal("zkcred/policy"),
  version: z.literal([1, 3]),
  /** From version 3 on: the only website whose pages a holder's app answers for this gate. */
  origin: z.optional(z.string()),
  credentials: credentialsShape,
});

/** What a gate's page tells the holder's app, which builds the request from the gate itself. */
export interface GateCall {
  gate: string;
  recipient: string;
  action?: Hex;
  /** That of the page. */
  origin: string;
}

const callShape = z.strictObject({
  gate: addressShape,
  recipient: addressShape,
  action: bytesShape(32),
  origin: z.string(),
});

/**
 * The constructor argument of a gate that asks what a request asks. Audience, nonce and deadline are the gate's own.
 * If the request has an `origin`, holders' apps answer for the gate only to pages of that website.
 */
export async function toPolicy(
  connection: Connection,
  request: unknown,
  { onWarning = console.warn }: Pick<ConditionOptions, "onWarning"> = {},
): Promise<Policy> {
  const compiled = await compileRequest(connection, parseRequest(request));
  const { origin, credentials } = compiled.request;
  if (credentials.some(({ or }) => or)) throw malformed("policy", "a gate cannot offer a choice of registries");
  if (namesRoot(compiled.request)) throw malformed("policy", "a gate takes every current root, and cannot name one");
  for (const { registry, query } of compiled.parts) {
    const isDate = ({ claim }: Condition): boolean =>
      registry.schema.claims.some(({ name, type }) => name === claim && type === "date");
    // A request has only the date that an age stood for on the day when it was made.
    for (const condition of query.conditions.filter((one) => isDate(one) && /^[<>]|between/.test(one.op))) {
      const outcome = "If it stands for an age, whoever reaches that age later is never admitted.";
      onWarning(`A gate keeps the condition ${describeCondition(condition)} for good. ${outcome}`);
    }
  }
  const terms = JSON.stringify({ type: "zkcred/policy", version: origin ? 3 : 1, origin, credentials });
  if (stringToBytes(terms).length > MAX_TERMS_BYTES) {
    throw malformed("policy", `its conditions take more than ${MAX_TERMS_BYTES} bytes to write down`);
  }
  return { queries: compiled.onChain.queries, scope: compiled.request.scope ?? "", terms };
}

/**
 * The request that a holder answers to pass a gate as `recipient`, which is usually the account that will send the
 * transaction. It is built from the gate's readable terms, and refused if the gate would check anything else.
 *
 * @example
 * const request = await readGateRequest(connection, gate, { recipient: wallet.address });
 * const [, argument] = await toContractArguments(connection, await present(connection, identity, request));
 */
export async function readGateRequest(
  connection: Connection,
  gate: string,
  { recipient, action }: { recipient: string; action?: Hex },
): Promise<PresentationRequest> {
  return (await readGate(connection, { gate, recipient, action })).request;
}

/** The request for a page's call. `isOwnSite` is false if the gate names no website, and one that names another is refused. */
export async function readGateFor(
  connection: Connection,
  call: GateCall,
): Promise<{ request: PresentationRequest; isOwnSite: boolean }> {
  const { request, origin } = await readGate(connection, call);
  if (origin === undefined || origin === call.origin) return { request, isOwnSite: origin !== undefined };
  const cause = `This contract takes answers only from ${quote(origin)}, and ${call.origin} has asked for one.`;
  throw new InputError("origin-request", `${cause} Nothing was shared.`);
}

export function formatGateCall({ gate, recipient, action = zeroHash, origin }: GateCall): string {
  return `zkgate3.${String(new URLSearchParams({ gate, recipient, action: action.toLowerCase(), origin }))}`;
}

/** Reads what `formatGateCall` wrote. */
export function gateCallIn(fragment: string): GateCall & { gate: Address; recipient: Address } {
  const [, version, parameters] = /^zkgate(\d+)\.(.*)/.exec(fragment) ?? [];
  requireVersion("request", Number(version), [3]);
  const call = readShape("request", callShape, Object.fromEntries(new URLSearchParams(parameters)));
  return { ...call, origin: parseOrigin(call.origin) };
}

async function readGate(
  connection: Connection,
  { gate, recipient, action = zeroHash }: Omit<GateCall, "origin">,
): Promise<{ request: PresentationRequest; origin?: string }> {
  const { client, chainId } = connection;
  const contract = { address: parseAddress(gate, "gate"), abi: gateAbi };
  const args = [parseAddress(recipient, "recipient"), action] as const;
  const [policy, expected] = await Promise.all([
    callNode(readContract(client, { ...contract, functionName: "policy" })),
    callNode(readContract(client, { ...contract, functionName: "requestFor", args })),
  ]).catch((error: unknown) => {
    throw notAGate(error, contract.address);
  });

  const { origin, credentials } = readDocument("policy", termsShape, policy.terms, [1, 3]);
  const request = parseRequest({
    type: "zkcred/request",
    version: 1,
    chainId,
    audience: contractAudience(chainId, contract.address),
    nonce: gateNonce(...args),
    scope: policy.scope || null,
    deadline: null,
    credentials,
  });
  const { parts } = await compileRequest(connection, request);
  if (parts[0].context !== contextOf(chainId, { ...expected, queries: [...expected.queries] }, 0)) {
    throw malformed("policy", "the contract checks something else than its terms say");
  }
  return { request, origin };
}

export function gateNonce(recipient: Address, action: Hex): Hex {
  return keccak256(encodeAbiParameters(parseAbiParameters("address, bytes32"), [recipient, action]));
}

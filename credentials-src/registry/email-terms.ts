/** What anyone can read of a registry's enrolment by e-mail. It loads only for a registry that has another enroller. */
import { keccak256, numberToHex, type Address, type Hex } from "viem";
import type { Connection } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { emailEnrollerAbi, emailEnrollerHash } from "../generated/email-enroller.ts";
import { readVerifier } from "../keys/bundle.ts";
import { hashVerificationKey } from "../keys/manifest.ts";

/** That of the enroller's code in format 2, which knows only a registry's owner. */
const FORMAT_2_HASH = "0x899ff6c5ed0e42337b90ce28835b9bc900b473309dd475bf6ec39090a03cdfaa";

/** The terms on which a mail becomes a credential. The registry's owner pins the keys that have to have signed it. */
export interface EmailTerms {
  domain: string;
  /** This enroller gives an address one unexpired credential at a time. Anyone who guesses an address can tell whether it has one. */
  oncePerAddress: boolean;
  lifetimeDays: number;
  /** Names the verification key of the circuit for enrolling. */
  keyHash: Hex;
  /**
   * Whose keys its verifier has, by the code on the chain. It is `unknown` unless they are among the connection's
   * `emailKeys`: the owner chose that verifier, and it may take proofs that no mail stands behind.
   */
  proofKeys: "ceremony" | "development" | "unknown";
}

/** It is undefined unless the contract at `address` is our `EmailEnroller`, for this registry. */
export async function readEmailTerms(
  connection: Connection,
  address: Address,
  forRegistry: Address,
  blockNumber: bigint,
): Promise<EmailTerms | undefined> {
  const { client } = connection;
  const codeAt = (account: Address): Promise<Hex> =>
    callNode(client.request({ method: "eth_getCode", params: [account, numberToHex(blockNumber)] }));
  if (![emailEnrollerHash, FORMAT_2_HASH].includes(keccak256(await codeAt(address)))) return undefined;
  const contract = { address, abi: emailEnrollerAbi, blockNumber };
  const { registry, ...terms } = await callNode(readContract(client, { ...contract, functionName: "terms" }));
  if (registry !== forRegistry) return undefined;

  for (const bundle of connection.emailKeys ?? []) {
    const keys = bundle.manifest.enrolment?.find((one) => hashVerificationKey(one.verificationKey) === terms.keyHash);
    if (!keys || !bundle.read) continue;
    const verifier = await callNode(readContract(client, { ...contract, functionName: "verifier" }));
    if ((await codeAt(verifier)) !== (await readVerifier(bundle, keys, connection.cache)).deployedBytecode) continue;
    return { ...terms, proofKeys: bundle.manifest.development ? "development" : "ceremony" };
  }
  return { ...terms, proofKeys: "unknown" };
}

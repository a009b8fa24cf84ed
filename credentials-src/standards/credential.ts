import { bytesToHex, hexToBytes, isHex, numberToHex, type Hex } from "viem";
import * as z from "zod/mini";
import { requireChain, timeAt, type Connection } from "../chain/connection.ts";
import { addressShape, bytesShape, malformed, readShape, requireVersion } from "../core/document.ts";
import { InputError } from "../core/errors.ts";
import { FIELD_ORDER } from "../core/field.ts";
import type { Identity } from "../identity/identity.ts";
import { accepted, rejected, type Verdict } from "../presentation/verdict.ts";
import { findProvable } from "../registry/held.ts";
import { hasForgeableEnrolment } from "../registry/enrollers.ts";
import { hashLeaf } from "../registry/leaf.ts";
import { decodePlaintext, encodePlaintext, type Plaintext } from "../registry/plaintext.ts";
import { keyIndexOf, openRegistry, type Registry, type RegistryState } from "../registry/registry.ts";
import { Snapshot } from "../registry/snapshot.ts";
import { formatTime, NEVER } from "../schema/time.ts";
import { describeCredential, isSameJson, type Version, type W3cDocument } from "./document.ts";

export const LEAF_PROOF = "ZkcredLeafProof";

/** A credential that holds through 9999-12-31 ends in the year 10000, which readers of a time do not take. */
const LAST_TIME = Date.UTC(9999, 11, 31, 23, 59, 59) / 1000;

const proofShape = z.object({
  chainId: z.int(),
  registry: addressShape,
  index: z.int().check(z.minimum(0)),
  commitment: bytesShape(32),
  plaintext: z.custom<Hex>((value) => isHex(value)),
  version: z.unknown(),
});

/**
 * One of the holder's credentials as a W3C Verifiable Credential. Its proof opens the leaf, so the document shows
 * every claim, the entry and the holder's commitment. It shows that the credential exists, not who is holding it.
 */
export async function toVerifiableCredential(
  registry: Registry,
  identity: Identity,
  index: number,
): Promise<W3cDocument> {
  const { provables, state } = await findProvable(registry, identity, {});
  const provable = provables.find(({ credential }) => credential.index === index);
  if (!provable) throw new InputError("no-such-credential", `You have no credential ${index} in ${registry.address}.`);
  return describe(registry, state, { index, commitment: identity.commitment, version: 2 }, provable);
}

/** Hashes the document's content and compares that with the registry's leaf. */
export async function verifyCredential(connection: Connection, document: { proof: unknown }): Promise<Verdict> {
  const proof = readShape("credential", proofShape, document.proof);
  requireVersion("credential", proof.version, [1, 2]);
  requireChain("The node", connection.chainId, proof.chainId);
  const registry = await openRegistry(connection, proof.registry);
  const entry = { index: proof.index, commitment: BigInt(proof.commitment), version: proof.version as Version };
  if (entry.commitment >= FIELD_ORDER) throw malformed("credential", "its commitment is outside the field");
  const plaintext = readPlaintext(registry, proof.plaintext);

  return Snapshot.read(registry, {}, async (snapshot) => {
    const { state } = snapshot;
    const circumstances = {
      block: state.block,
      replayable: true,
      developmentKeys: await hasForgeableEnrolment(registry),
    };
    const leaf = entry.index < state.size ? await snapshot.leaf(entry.index) : undefined;
    if (leaf === 0n) return rejected(circumstances, "revoked");
    if (leaf !== hashLeaf(registry.schema, entry.commitment, plaintext))
      return rejected(circumstances, "invalid-proof");
    if (!isSameJson(document, describe(registry, state, entry, plaintext))) return rejected(circumstances, "altered");
    if (timeAt(state.block) > plaintext.expiry)
      return rejected(circumstances, "expired", "The credential has expired.");

    const issuer = state.keys[keyIndexOf(state, entry.index)].owner;
    const shown = { registry: registry.address, issuer, name: registry.schema.name, revealed: plaintext.claims };
    const verdict = accepted(circumstances, [{ ...shown, conditions: [] }], null);
    return { ...verdict, message: "The credential is valid. That does not show who is holding it." };
  });
}

function describe(
  registry: Registry,
  state: RegistryState,
  { index, commitment, version }: { index: number; commitment: bigint; version: Version },
  plaintext: Plaintext,
): W3cDocument {
  const validUntil = formatTime(version === 1 ? plaintext.expiry : Math.min(plaintext.expiry, LAST_TIME));
  return {
    ...describeCredential(registry, state.keys[keyIndexOf(state, index)].owner, plaintext.claims, version),
    ...(plaintext.expiry !== NEVER && { validUntil }),
    proof: {
      type: LEAF_PROOF,
      version,
      chainId: registry.connection.chainId,
      registry: registry.address,
      index,
      commitment: numberToHex(commitment, { size: 32 }),
      plaintext: bytesToHex(encodePlaintext(registry.schema, plaintext)),
    },
  };
}

function readPlaintext({ schema }: Registry, hex: Hex): Plaintext {
  try {
    return decodePlaintext(schema, hexToBytes(hex));
  } catch {
    throw malformed("credential", "its proof holds no credential of this registry's schema");
  }
}

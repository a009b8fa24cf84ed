import { poseidon1 } from "poseidon-lite/poseidon1";
import { poseidon2 } from "poseidon-lite/poseidon2";
import { stringToBytes } from "viem";
import { hashToField } from "../credentials-src/core/field.ts";
import { developmentManifest } from "../credentials-src/generated/development-manifest.ts";
import { circuitInput, type CircuitInput } from "../credentials-src/presentation/circuit-input.ts";
import { encodeClaims, hashLeaf } from "../credentials-src/registry/leaf.ts";
import { parseCondition } from "../credentials-src/request/condition-text.ts";
import { compileQuery } from "../credentials-src/request/query.ts";
import { parseSchema } from "../credentials-src/schema/schema.ts";
import { daysToDate, NEVER } from "../credentials-src/schema/time.ts";

const schema = parseSchema({
  name: "Benchmark",
  claims: Object.entries({ id: "text", name: "text", born: "date", credits: "integer", country: "text" }).map(
    ([name, type]) => ({ name, type }),
  ),
});

/**
 * A seeded input of a stock circuit, for a credential in a tree of full height. Each `request` number gives another
 * scope, context, deadline, revealed claim and conditions.
 */
export async function sampleInput(
  size: "small" | "large",
  { credential, request }: { credential: number; request: number },
): Promise<CircuitInput> {
  const circuit = developmentManifest.circuits[size === "small" ? 0 : 1];
  const draw = (label: string): bigint => hashToField(stringToBytes(`${credential}/${label}`));
  const secret = draw("secret");
  const claims = {
    id: `S${credential}`,
    name: `Holder ${credential}`,
    born: daysToDate(Number(draw("born") % 12_000n)),
    credits: String(120n + (draw("credits") % 100n)),
    country: ["DE", "ES", "NA"][credential % 3],
  };
  const plaintext = { claims, expiry: NEVER, salt: draw("salt") >> 120n };
  const index = Number(draw("index") % 2n ** BigInt(circuit.depth));
  const siblings = Array.from({ length: circuit.depth }, (_, level) => draw(`sibling ${level}`));
  const root = siblings.reduce(
    (node, sibling, level) => poseidon2((index >> level) & 1 ? [sibling, node] : [node, sibling]),
    hashLeaf(schema, poseidon1([secret]), plaintext),
  );

  const where = [`born <= ${daysToDate(14_000 + request)}`, `credits >= ${request % 120}`];
  if (size === "large") where.push(`country in DE,ES,NA,X${request}`, `id not in A${request},B${request}`);
  const reveal = [schema.claims[request % schema.claims.length].name];
  const query = await compileQuery(schema, { reveal, where: where.map((text) => parseCondition(schema, text)) });
  return circuitInput(
    circuit,
    { ...plaintext, secret, claims: encodeClaims(schema, claims), index, siblings, root },
    {
      query,
      scope: draw(`scope ${request}`),
      context: draw(`context ${request}`),
      validUntil: 1_800_000_000 + request,
    },
  );
}

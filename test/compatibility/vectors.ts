import { readFileSync } from "node:fs";
import { bytesToHex } from "viem";
import { readContract } from "viem/actions";
import { registryAbi } from "../../credentials-src/generated/abi.ts";
import { findProvable } from "../../credentials-src/registry/held.ts";
import { encodeClaims, hashClaims, hashLeaf } from "../../credentials-src/registry/leaf.ts";
import { encodePlaintext } from "../../credentials-src/registry/plaintext.ts";
import { compileRequest } from "../../credentials-src/request/compile.ts";
import { zkcred } from "../support/cli.ts";

export const PASSPHRASE = "correct horse battery staple";

export const toJson = (value) =>
  JSON.stringify(value, (_key, item) => (typeof item === "bigint" ? String(item) : item), 2);

/** Every number on the way from a holder's credentials and a request to the public signals. */
export async function vectorsOf(connection, identity, request) {
  const { onChain, parts } = await compileRequest(connection, request);
  const describePart = async ({ registry, query, context }) => {
    const { provables, state } = await findProvable(registry, identity, {});
    const provable = provables.at(-1);
    const encoded = encodeClaims(registry.schema, provable.claims);
    const args = [BigInt(provable.credential.index), 1n];
    const read = (functionName) =>
      readContract(connection.client, { address: registry.address, abi: registryAbi, functionName, args });
    return {
      schema: registry.schema,
      registryKey: state.keys.at(-1),
      tag: await read("tags"),
      record: `0x${(await read("records")).slice(6)}`,
      ...provable,
      plaintext: bytesToHex(encodePlaintext(registry.schema, provable)),
      encodedClaims: encoded.slice(0, registry.schema.claims.length),
      claimsHash: hashClaims(encoded),
      leaf: hashLeaf(registry.schema, identity.commitment, provable),
      root: state.root,
      comparisons: query.comparisons,
      setRoots: query.sets.map(({ tree }) => tree.root),
      context,
    };
  };
  return { request: onChain, parts: await Promise.all(parts.map(describePart)) };
}

/** The names that programs may depend on: each entry point's exports, and the commands. */
export async function apiSurface() {
  const { exports } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const names = [];
  for (const [entry, { default: built }] of Object.entries(exports)) {
    if (!built) continue;
    const source = new URL(built.replace("./dist/", "../../").replace(/\.js$/, ".ts"), import.meta.url);
    names.push(...Object.keys(await import(source.href)).map((name) => `${entry} ${name}`));
  }
  const [, commands] = (await zkcred(["--help"])).stdout.split(/Commands:|Environment:/);
  return [...names, ...commands.match(/(?<=^ {2})[a-z][\w-]+/gm).map((name) => `zkcred ${name}`)].sort();
}

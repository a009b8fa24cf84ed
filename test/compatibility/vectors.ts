import { readFileSync } from "node:fs";
import { bytesToHex } from "viem";
import { readContract } from "viem/actions";
import { registryAbi } from "../../credentials-src/generated/abi.ts";
import { findHoldings } from "../../credentials-src/register/holdings.ts";
import { encodeClaims, hashClaims, hashLeaf } from "../../credentials-src/register/leaf.ts";
import { encodePlaintext } from "../../credentials-src/register/plaintext.ts";
import { compileRequest } from "../../credentials-src/request/compile.ts";
import { zkcred } from "../support/cli.ts";

export const PASSPHRASE = "correct horse battery staple";

export const toJson = (value) =>
  JSON.stringify(value, (_key, item) => (typeof item === "bigint" ? String(item) : item), 2);

/** Every number on the way from a holder's credentials and a request to the public signals. */
export async function vectorsOf(connection, identity, request) {
  const { onChain, parts } = await compileRequest(connection, request);
  const describePart = async ({ registry, query, context }) => {
    const { holdings, state } = await findHoldings(registry, identity, {});
    const holding = holdings.at(-1);
    const encoded = encodeClaims(registry.schema, holding.claims);
    const args = [BigInt(holding.credential.index), 1n];
    const read = (functionName) =>
      readContract(connection.client, { address: registry.address, abi: registryAbi, functionName, args });
    return {
      schema: registry.schema,
      registryKey: state.keys.at(-1),
      tag: await read("tags"),
      record: `0x${(await read("records")).slice(6)}`,
      ...holding,
      plaintext: bytesToHex(encodePlaintext(registry.schema, holding)),
      encodedClaims: encoded.slice(0, registry.schema.claims.length),
      claimsHash: hashClaims(encoded),
      leaf: hashLeaf(registry.schema, identity.commitment, holding),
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

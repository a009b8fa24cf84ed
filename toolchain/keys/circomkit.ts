/** The contents of circomkit.json and circuits.json, derived from the config. */
import type { CircomkitConfig, CircuitConfig } from "circomkit";
import type { ProofSystem } from "../../credentials-src/keys/manifest.ts";
import type { NamedSize } from "./config.ts";

const TEMPLATE = "zkVerifiableCredentialsDBCore";
const PUBLIC_INPUTS = ["root", "height", "scope", "pseudonym", "context", "validUntil", "query", "revealed"];

export function circomkitSettings(system: ProofSystem): Partial<CircomkitConfig> {
  return {
    protocol: system,
    prime: "bn128",
    version: "2.2.0",
    circomPath: "circom2",
    // --O2 folds linear constraints into long sums, which are free under Groth16 and cost the others a row per term.
    optimization: system === "groth16" ? 2 : 1,
    include: ["./node_modules"],
    dirInputs: "./circuits/inputs",
    dirPtau: "./.cache",
    inspect: false,
    verbose: false,
  };
}

export function circomkitCircuits(sizes: NamedSize[]): Record<string, CircuitConfig> {
  return Object.fromEntries(
    sizes.map(({ name, depth, claims, comparisons, sets }) => [
      name,
      { file: TEMPLATE, template: TEMPLATE, params: [depth, claims, comparisons, sets], pubs: PUBLIC_INPUTS },
    ]),
  );
}

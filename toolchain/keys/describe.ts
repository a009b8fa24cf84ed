/** What the commands say of a bundle. */
import type { Manifest, ProofSystem } from "../../credentials-src/keys/manifest.ts";
import { hashManifest } from "./bundle.ts";
import { type NamedSize, sizeOf } from "./config.ts";

export const DEVELOPMENT_WARNING = "These are development keys: one party alone knew enough to forge proofs.";

export interface BundleSummary {
  folder: string;
  release: string;
  development: boolean;
  /** SHA-256 of manifest.json. */
  manifestHash: string;
  circuits: (NamedSize & { system: ProofSystem; constraints: number })[];
}

export function summarizeBundle(folder: string, { release, development, circuits }: Manifest): BundleSummary {
  return {
    folder,
    release,
    development,
    manifestHash: hashManifest(folder),
    circuits: circuits.map((entry) => ({ ...sizeOf(entry), system: entry.system, constraints: entry.constraints })),
  };
}

export function describeSize({ name, depth, claims, comparisons, sets }: NamedSize): string {
  return `${name}: depth ${depth}, claims ${claims}, comparisons ${comparisons}, sets ${sets}`;
}

export function describeBundle({ folder, release, development, manifestHash, circuits }: BundleSummary): string[] {
  return [
    `Release ${release} in ${folder}`,
    ...circuits.map((circuit) => `  ${describeSize(circuit)}; ${circuit.system}, ${circuit.constraints} constraints`),
    `SHA-256 of manifest.json: ${manifestHash}`,
    ...(development ? [DEVELOPMENT_WARNING] : []),
  ];
}
